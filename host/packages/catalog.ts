// Which plug-ins are installed. An entry only says where to look: the signature is checked at every start.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod/mini";
import { GangwayError, messageOf } from "../../protocol/errors.ts";
import { pluginId } from "../../protocol/messages.ts";
import { type Authority, BUILT_IN, type Publisher } from "../access/authority.ts";
import { appRoot, rid } from "../build-info.ts";
import type { Home } from "../store/home.ts";
import { StoredFile } from "../store/stored-file.ts";
import { publicKey } from "./keys.ts";
import { MANIFEST_FILE, parseManifest } from "./manifest.ts";
import { isSafePath } from "./paths.ts";

const record = z.looseObject({
  id: pluginId,
  name: z.string(),
  version: z.string(),
  publisher: publicKey,
  /** Below `plugins/`. Each version gets a new folder, so one change to this file makes an upgrade. */
  folder: z.string().check(z.refine(isSafePath)),
});
const catalog = z.looseObject({ version: z.literal(1), plugins: z.array(record) });

export interface CatalogEntry {
  id: string;
  name: string;
  version: string;
  publisherId: string;
  directory: string;
}

export interface InstalledPlugin extends CatalogEntry {
  publisher: Publisher;
}

const builtInRoot = join(appRoot, "platforms", rid, "plugins");

export class Catalog {
  readonly file: StoredFile<z.infer<typeof catalog>>;
  private builtInEntries?: CatalogEntry[];

  constructor(
    readonly home: Home,
    readonly authority: Authority,
  ) {
    this.file = new StoredFile(home.catalog, catalog, { version: 1, plugins: [] });
  }

  refresh(): boolean {
    return this.file.refresh();
  }

  builtIn(): CatalogEntry[] {
    return (this.builtInEntries ??= (existsSync(builtInRoot) ? readdirSync(builtInRoot) : []).map((id) => {
      const directory = join(builtInRoot, id);
      try {
        const { name, version } = parseManifest(readFileSync(join(directory, MANIFEST_FILE)));
        return { id, name, version, publisherId: BUILT_IN, directory };
      } catch (error) {
        throw new GangwayError(
          "UNTRUSTED",
          `The built-in plug-in "${id}" is damaged. Install Gangway again. ${messageOf(error)}`,
        );
      }
    }));
  }

  list(): CatalogEntry[] {
    return [...this.builtIn(), ...this.added()];
  }

  find(id: string): CatalogEntry {
    const isIt = (entry: CatalogEntry): boolean => entry.id === id;
    const entry = this.builtIn().find(isIt) ?? this.added().find(isIt);
    if (entry) return entry;
    throw new GangwayError(
      "NOT_FOUND",
      `No plug-in "${id}" is installed. Add it with "gangway plugin add PACKAGE".`,
    );
  }

  trusted(id: string): InstalledPlugin {
    const entry = this.find(id);
    const publisher = this.authority.publisher(entry.publisherId);
    if (!publisher) throw unknownKey(`The plug-in "${id}"`, entry.publisherId);
    return { ...entry, publisher };
  }

  private added(): CatalogEntry[] {
    return this.file.read().plugins.map(({ id, name, version, publisher, folder }) => ({
      id,
      name,
      version,
      publisherId: publisher,
      directory: join(this.home.plugins, folder),
    }));
  }
}

export function unknownKey(subject: string, key: string): GangwayError {
  return new GangwayError(
    "UNTRUSTED",
    `${subject} is signed with the key ${key}, which is not trusted here. If you know its publisher, run ` +
      '"gangway trust add FILE.pub --name NAME"; under a policy, ask your administrator.',
  );
}
