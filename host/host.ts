import { Authority } from "./access/authority.ts";
import type { Session } from "./calls/session.ts";
import { Log } from "./log.ts";
import { Catalog } from "./packages/catalog.ts";
import type { Home } from "./store/home.ts";
import { Supervisor } from "./workers/supervisor.ts";

/** How soon a revocation reaches a page that only listens. Calls see it at once. */
const RECHECK_MS = 500;

/** What all the pages of one browser, or one command, share. */
export class Host {
  readonly log: Log;
  readonly authority: Authority;
  readonly catalog: Catalog;
  readonly supervisor: Supervisor;
  readonly sessions = new Set<Session>();
  private readonly timer = setInterval(() => this.refresh(), RECHECK_MS).unref();

  constructor(readonly home: Home) {
    this.log = new Log(home);
    this.authority = new Authority(home);
    this.catalog = new Catalog(home, this.authority);
    this.supervisor = new Supervisor(home, this.catalog, this.log);
  }

  /** Applies what another browser, the command line or an administrator has changed since the last look. */
  refresh(): void {
    const changed = [this.authority.refresh(), this.catalog.refresh()].includes(true);
    if (changed) this.recheck();
  }

  private recheck(): void {
    this.supervisor.recheck();
    for (const session of this.sessions) session.recheck();
  }

  close(): void {
    clearInterval(this.timer);
    for (const session of this.sessions) session.close();
    this.supervisor.close();
    this.log.flush();
  }
}
