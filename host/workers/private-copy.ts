// What was verified is what runs: a worker loads from a folder that holds the verified bytes and nothing else.

import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { GangwayError } from "../../protocol/errors.ts";
import { rid } from "../build-info.ts";
import { type InstalledPlugin, unknownKey } from "../packages/catalog.ts";
import type { Manifest } from "../packages/manifest.ts";
import { verify } from "../packages/signature.ts";
import type { Home } from "../store/home.ts";
import { storageError } from "../store/stored-file.ts";

export function makeRunDirectory(home: Home): string {
  try {
    mkdirSync(home.run, { recursive: true, mode: 0o700 });
    const directory = mkdtempSync(join(home.run, `${process.pid}-`));
    // The loader never looks again at a folder of its search path that was absent when the process started.
    mkdirSync(join(directory, "runtimes", rid, "native"), { recursive: true });
    return directory;
  } catch (error) {
    throw storageError(error, home.run);
  }
}

/** Checks an installed plug-in. Its files appear in `target`, where a worker is starting, only if all are good. */
export async function copyVerified(plugin: InstalledPlugin, target: string): Promise<Manifest> {
  const subject = `The plug-in "${plugin.id}"`;
  const staging = `${target}.staging`;
  const staged: string[] = [];
  try {
    mkdirSync(staging);
    const { manifest } = await verify(subject, {
      read: (path) => readFile(join(plugin.directory, path)).catch(() => undefined),
      checkKey(key) {
        if (key !== plugin.publisher.key) throw unknownKey(subject, key);
      },
      keep: (path, bytes) => writeFile(join(staging, `${staged.push(path) - 1}`), bytes, { mode: 0o700 }),
    });
    if (manifest.id !== plugin.id || manifest.version !== plugin.version) {
      throw new GangwayError(
        "UNTRUSTED",
        `${subject} has been swapped for ${manifest.id} ${manifest.version}. Add it again.`,
      );
    }
    for (const [index, path] of staged.entries()) {
      mkdirSync(dirname(join(target, path)), { recursive: true });
      renameSync(join(staging, `${index}`), join(target, path));
    }
    return manifest;
  } catch (error) {
    throw storageError(error, target);
  } finally {
    removeRunDirectory(staging);
  }
}

export function removeRunDirectory(directory: string): void {
  try {
    rmSync(directory, { recursive: true, force: true });
  } catch {
    // Windows keeps a DLL locked until its process has gone. The next host sweeps it up.
  }
}

/** Removes the copies of hosts that were killed. */
export function sweepRunDirectories(home: Home): void {
  for (const name of existsSync(home.run) ? readdirSync(home.run) : []) {
    try {
      process.kill(Number.parseInt(name), 0);
    } catch {
      removeRunDirectory(join(home.run, name));
    }
  }
}
