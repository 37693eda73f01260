import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The first of `names` on PATH. */
export function onPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

/** A browser of the Chromium family: `GANGWAY_BROWSER`, or the first that is installed. */
export function findChromium(): string | undefined {
  const { env } = process;
  const installed = [
    ...["Google Chrome", "Chromium", "Microsoft Edge"].map(
      (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
    ),
    ...[env.ProgramFiles, env["ProgramFiles(x86)"], env.LOCALAPPDATA].flatMap((root) =>
      root
        ? [
            join(root, "Google/Chrome/Application/chrome.exe"),
            join(root, "Microsoft/Edge/Application/msedge.exe"),
          ]
        : [],
    ),
  ];
  return (
    env.GANGWAY_BROWSER ||
    (onPath("chromium", "google-chrome", "microsoft-edge", "brave-browser", "chromium-browser") ??
      installed.find((path) => existsSync(path)))
  );
}

/** Keeps a throw-away browser from calling home. Chromium will not start its sandbox as root. */
export function quietChromiumFlags(): string[] {
  const flags = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
  ];
  return process.getuid?.() === 0 ? [...flags, "--no-sandbox"] : flags;
}
