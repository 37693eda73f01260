import { spawnSync, type SpawnSyncOptions } from "node:child_process";

/** Runs a program in plain sight, and throws if it fails. */
export function exec(command: string, args: string[], options: SpawnSyncOptions = {}): void {
  const { status, error } = spawnSync(command, args, { stdio: "inherit", ...options });
  if (status !== 0)
    throw new Error(`${command} ${args.join(" ")} failed${error ? `: ${error.message}` : "."}`);
}

/** Progress goes to standard error, since `npm pack --json` owns standard output. */
export function say(text: string): void {
  console.error(text);
}
