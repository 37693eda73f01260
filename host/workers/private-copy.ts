// What was verified is what runs: a worker loads from a folder that holds the verified bytes and nothing else.

import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { GangwayError } from "../../protocol/errors.ts";
import { type InstalledPlugin, unknownKey } from "../packages/catalog.ts";
import type { Manifest } from "../packages/manifest.ts";
import { verify } from "../packages/signature.ts";
import type { Home } from "../store/home.ts";
import { storageError } from "../store/stored-file.ts";

export function makeRunDirectory(home: Home): string {
  try {
    mkdirSync(home.run, { recursive: true, mode: 0o700 });
    return mkdtempSync(join(home.run, `${process.pid}-`));
  } catch (error) {
    throw storageError(error, home.run);
  }
}

/** Checks an installed plug-in's signature and files, and copies them to `target` if one is given. */
export async function verifyInstalled(plugin: InstalledPlugin, target?: string): Promise<Manifest> {
  const subject = `The plug-in "${plugin.id}"`;
  const { manifest } = await verify(subject, {
    read: (path) => readFile(join(plugin.directory, path)).catch(() => undefined),
    checkKey(key) {
      if (key !== plugin.publisher.key) throw unknownKey(subject, key);
    },
    async keep(path, bytes) {
      if (!target) return;
      try {
        if (path.includes("/")) await mkdir(dirname(join(target, path)), { recursive: true });
        await writeFile(join(target, path), bytes, { mode: 0o700 });
      } catch (error) {
        throw storageError(error, target);
      }
    },
  });
  if (manifest.id !== plugin.id || manifest.version !== plugin.version) {
    throw new GangwayError(
      "UNTRUSTED",
      `${subject} has been swapped for ${manifest.id} ${manifest.version}. Add it again.`,
    );
  }
  return manifest;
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
