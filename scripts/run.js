// @ts-check
// The entry of every npm script. It is plain JavaScript, because on a fresh clone nothing is installed yet.

import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const installed = "node_modules/.package-lock.json";
if (
  !existsSync(installed) ||
  (existsSync("package-lock.json") &&
    statSync(installed).mtimeMs + 1000 < statSync("package-lock.json").mtimeMs)
) {
  console.error("Installing the npm packages: npm ci");
  // Settings of the npm that called this script, such as --global or --dry-run, are not meant for this one.
  const args = ["ci", "--ignore-scripts", "--include=dev", "--global=false", "--dry-run=false"];
  const { status } = spawnSync("npm", args, { stdio: ["ignore", 2, 2], shell: process.platform === "win32" });
  if (status !== 0) process.exit(status ?? 1);
}

const { status } = spawnSync(
  process.execPath,
  ["--import", "tsx", "scripts/tasks.ts", ...process.argv.slice(2)],
  { stdio: "inherit" },
);
process.exit(status ?? 1);
