import * as z from "zod/mini";
import { pluginId } from "../../protocol/messages.ts";
import type { Home } from "../store/home.ts";
import { StoredFile } from "../store/stored-file.ts";

const grant = z.looseObject({
  origin: z.string(),
  plugin: pluginId,
  publisher: z.string(),
  decision: z.enum(["allow", "block"]),
  source: z.enum(["prompt", "command"]),
});
export type Grant = z.infer<typeof grant>;

const grants = z.looseObject({ version: z.literal(1), grants: z.array(grant) });

/** The user's lasting decisions: one for each origin and plug-in. */
export class Grants {
  readonly file: StoredFile<z.infer<typeof grants>>;

  constructor(home: Home) {
    this.file = new StoredFile(home.grants, grants, { version: 1, grants: [] });
  }

  list(): Grant[] {
    return this.file.read().grants;
  }

  find(origin: string, plugin: string): Grant | undefined {
    return this.list().find(about(origin, plugin));
  }

  async put(added: Grant): Promise<void> {
    const replaced = about(added.origin, added.plugin);
    await this.file.update((file) => ({
      ...file,
      grants: [...file.grants.filter((old) => !replaced(old)), added],
    }));
  }

  /** Removes grants and blocks alike, and returns them. With no plug-in named, it removes all of the origin's. */
  async revoke(origin: string, plugin?: string): Promise<Grant[]> {
    let removed: Grant[] = [];
    await this.file.update((file) => {
      removed = file.grants.filter(about(origin, plugin));
      return { ...file, grants: file.grants.filter((old) => !removed.includes(old)) };
    });
    return removed;
  }
}

function about(origin: string, plugin: string | undefined): (grant: Grant) => boolean {
  return (grant) => grant.origin === origin && (plugin === undefined || grant.plugin === plugin);
}
