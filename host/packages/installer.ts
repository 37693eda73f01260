// Adds, upgrades and removes plug-ins.

import { randomBytes } from "node:crypto";
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import isOlder from "semver/functions/lt.js";
import { GangwayError } from "../../protocol/errors.ts";
import { storageError } from "../store/stored-file.ts";
import { unzip, writeFolder } from "./archive.ts";
import { type Catalog, unknownKey } from "./catalog.ts";
import type { Manifest } from "./manifest.ts";
import { type Files, sha256, SIGNATURE_FILE, verify } from "./signature.ts";

export async function addPlugin(catalog: Catalog, path: string, force: boolean): Promise<Manifest> {
  const archive = unzip(readFileSync(path), path);
  const verified: Files = new Map();
  const { manifest, key } = await verify(path, {
    read: (file) => archive.get(file),
    checkKey(signer) {
      if (!catalog.authority.publisher(signer)) throw unknownKey(path, signer);
    },
    async take(file) {
      const bytes = archive.get(file);
      if (bytes) verified.set(file, bytes);
      return bytes && sha256(bytes);
    },
  });
  verified.set(SIGNATURE_FILE, archive.get(SIGNATURE_FILE) as Uint8Array);
  const unlisted = [...archive.keys()].find((file) => !verified.has(file));
  if (unlisted) {
    throw new GangwayError(
      "UNTRUSTED",
      `${path} holds ${unlisted}, which its signature does not list. Get it again from its publisher.`,
    );
  }
  const { id, name, version } = manifest;
  if (catalog.builtIn().some((entry) => entry.id === id)) {
    throw new GangwayError("DENIED", `"${id}" is the ID of a built-in plug-in. Give yours another.`);
  }

  const folder = `${id}-${version}-${randomBytes(4).toString("hex")}`;
  let replaced: string | undefined;
  try {
    mkdirSync(catalog.home.plugins, { recursive: true, mode: 0o700 });
    writeFolder(join(catalog.home.plugins, folder), verified, { flush: true });
    await catalog.file.update((file) => {
      const old = file.plugins.find((entry) => entry.id === id);
      if (old && !force) checkUpgrade(old, manifest, key);
      replaced = old?.folder;
      const others = file.plugins.filter((entry) => entry !== old);
      return { ...file, plugins: [...others, { id, name, version, publisher: key, folder }] };
    });
  } catch (error) {
    removeFolder(catalog, folder);
    throw storageError(error, catalog.home.plugins);
  }
  removeFolder(catalog, replaced);
  return manifest;
}

function checkUpgrade(
  old: { version: string; publisher: string },
  { id, version }: Manifest,
  key: string,
): void {
  if (old.publisher !== key) {
    const cause = `"${id}" is installed from another publisher`;
    throw new GangwayError(
      "DENIED",
      `${cause}. Add --force to replace it; the new publisher inherits no grant.`,
    );
  }
  if (isOlder(version, old.version, { loose: true })) {
    throw new GangwayError(
      "DENIED",
      `"${id}" ${old.version} is installed, and ${version} is older. Add --force to downgrade.`,
    );
  }
}

/** Its grants and its data stay, for the day that it is added again. */
export async function removePlugin(catalog: Catalog, id: string): Promise<void> {
  if (catalog.builtIn().includes(catalog.find(id))) {
    throw new GangwayError("DENIED", `"${id}" is built in. To keep sites from it, revoke their grants.`);
  }
  let removed: string | undefined;
  await catalog.file.update((file) => {
    removed = file.plugins.find((entry) => entry.id === id)?.folder;
    return { ...file, plugins: file.plugins.filter((entry) => entry.id !== id) };
  });
  removeFolder(catalog, removed);
}

function removeFolder({ home }: Catalog, folder: string | undefined): void {
  if (folder) rmSync(join(home.plugins, folder), { recursive: true, force: true });
}
