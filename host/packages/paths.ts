import { GangwayError } from "../../protocol/errors.ts";

// eslint-disable-next-line no-control-regex -- control characters are what it looks for
const UNSAFE_NAME = /^$|[. ]$|[\u0000-\u001f\\:*?"<>|]|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** Whether a package's path stays inside its folder, and means the same file on every system. */
export function isSafePath(path: string): boolean {
  return path.length <= 240 && !path.split("/").some((name) => UNSAFE_NAME.test(name));
}

/** Throws unless all of `paths` can be written, side by side, on any file system. */
export function checkPaths(paths: string[]): void {
  const folded = new Set<string>();
  const refuse = (path: string, cause: string): GangwayError =>
    new GangwayError(
      "UNTRUSTED",
      `The package's path ${JSON.stringify(path)} ${cause}. Nothing was installed or run.`,
    );
  for (const path of paths) {
    if (!isSafePath(path)) throw refuse(path, "leaves its folder, or is not a name that every system takes");
    if (folded.size === folded.add(path.normalize().toLowerCase()).size)
      throw refuse(path, "appears twice, ignoring case");
  }
  for (const path of folded) {
    for (let end = path.indexOf("/"); end >= 0; end = path.indexOf("/", end + 1)) {
      if (folded.has(path.slice(0, end))) throw refuse(path, "lies inside a file");
    }
  }
}
