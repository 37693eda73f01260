import { existsSync } from "node:fs";
import { join } from "node:path";

const SNAPS = ["firefox", "chromium", "brave", "vivaldi"];
const FLATPAKS = [
  "org.mozilla.firefox",
  "org.chromium.Chromium",
  "com.google.Chrome",
  "com.microsoft.Edge",
  "com.brave.Browser",
  "com.vivaldi.Vivaldi",
];

/** The Snap and Flatpak browsers that this user has run. Their sandbox hides the host from them. */
export function sandboxedBrowsers(home: string): string[] {
  return [
    ...SNAPS.filter((name) => existsSync(join(home, "snap", name))).map((name) => `${name} (Snap)`),
    ...FLATPAKS.filter((name) => existsSync(join(home, ".var", "app", name))).map(
      (name) => `${name} (Flatpak)`,
    ),
  ];
}
