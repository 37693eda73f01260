// At most one worker for each plug-in. Only a call starts one, so a plug-in that crashes cannot loop.

import { asGangwayError, GangwayError } from "../../protocol/errors.ts";
import type { Log } from "../log.ts";
import type { Catalog, InstalledPlugin } from "../packages/catalog.ts";
import type { Home } from "../store/home.ts";
import { makeRunDirectory, sweepRunDirectories } from "./private-copy.ts";
import { Worker, type WorkerOwner } from "./worker.ts";

/** How long a worker outlives its last page. */
const IDLE_MS = 120_000;

export class Supervisor implements WorkerOwner {
  private readonly workers = new Map<string, Worker>();
  private readonly outdated = new WeakSet<Worker>();
  private readonly idleTimers = new Map<Worker, NodeJS.Timeout>();

  constructor(
    private readonly home: Home,
    private readonly catalog: Catalog,
    readonly log: Log,
  ) {}

  workerFor(plugin: InstalledPlugin): Worker {
    let worker = this.workers.get(plugin.id);
    if (!worker) {
      worker = new Worker(plugin, makeRunDirectory(this.home), this);
      this.workers.set(plugin.id, worker);
      sweepRunDirectories(this.home);
    }
    clearTimeout(this.idleTimers.get(worker));
    return worker;
  }

  isRunning(id: string): boolean {
    return this.workers.has(id);
  }

  stop(id: string, error: GangwayError): void {
    this.workers.get(id)?.stop(error);
  }

  /** Stops plug-ins that were removed or are no longer trusted. An upgraded one first finishes its calls. */
  recheck(): void {
    for (const worker of this.workers.values()) {
      try {
        const { id, publisher, directory } = this.catalog.trusted(worker.plugin.id);
        if (publisher.id !== worker.plugin.publisher.id) {
          throw new GangwayError(
            "DENIED",
            `"${id}" now comes from another publisher. Open it to ask for consent.`,
          );
        }
        if (directory !== worker.plugin.directory) this.outdated.add(worker);
        this.progressed(worker);
      } catch (error) {
        worker.stop(asGangwayError(error));
      }
    }
  }

  progressed(worker: Worker): void {
    if (this.outdated.has(worker) && !worker.busy) worker.release(left(worker, "was upgraded"));
    else if (worker.unused && this.workers.get(worker.plugin.id) === worker) {
      clearTimeout(this.idleTimers.get(worker));
      this.idleTimers.set(
        worker,
        setTimeout(() => worker.release(left(worker, "was idle")), IDLE_MS).unref(),
      );
    }
  }

  ended(worker: Worker): void {
    clearTimeout(this.idleTimers.get(worker));
    this.idleTimers.delete(worker);
    this.workers.delete(worker.plugin.id);
  }

  /** A worker that is still finishing a call keeps its files. The next host sweeps them up. */
  close(): void {
    for (const worker of this.workers.values()) {
      const { busy } = worker;
      worker.release(left(worker, "ended with its host"));
      if (!busy) worker.removeFiles();
    }
  }
}

function left({ plugin }: Worker, cause: string): GangwayError {
  return new GangwayError(
    "DISCONNECTED",
    `The plug-in "${plugin.id}" ${cause}. The next call starts it again.`,
  );
}
