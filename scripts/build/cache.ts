import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readFolder } from "../../host/packages/archive.ts";

const isOutput = (path: string): boolean => /(^|\/)(bin|obj)$|packages\.lock\.json$/.test(path);

/** Returns `build/<name>`, which `make` fills anew only when one of the input files or folders has changed. */
export function cached(name: string, inputs: string[], make: (folder: string) => void): string {
  const hash = createHash("sha256");
  for (const input of inputs) {
    const files = statSync(input).isDirectory()
      ? readFolder(input, isOutput)
      : new Map([[input, readFileSync(input)]]);
    for (const [path, bytes] of files) hash.update(path).update(bytes);
  }
  const digest = hash.digest("hex");
  const folder = join("build", name);
  const stamp = `${folder}.stamp`;
  if (!existsSync(stamp) || !existsSync(folder) || readFileSync(stamp, "utf8") !== digest) {
    for (const stale of [stamp, folder]) rmSync(stale, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    make(folder);
    writeFileSync(stamp, digest);
  }
  return folder;
}
