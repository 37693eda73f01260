import { statSync } from "node:fs";

/** A file that other processes may change. It is read again only after `refresh` has seen a change. */
export class CachedFile<T> {
  private stamp?: string;
  private outcome?: { value: T } | { error: unknown };

  constructor(
    readonly path: string,
    protected readonly load: (path: string) => T,
  ) {}

  /** Costs one `stat`, so it can run for every batch of calls. Says whether the file has changed. */
  refresh(): boolean {
    const stamp = this.currentStamp();
    if (stamp === this.stamp) return false;
    this.stamp = stamp;
    this.outcome = undefined;
    return true;
  }

  read(): T {
    if (!this.outcome) {
      this.stamp ??= this.currentStamp();
      try {
        this.outcome = { value: this.load(this.path) };
      } catch (error) {
        this.outcome = { error };
      }
    }
    if ("error" in this.outcome) throw this.outcome.error;
    return this.outcome.value;
  }

  /** Drops the cached value, and leaves the change for `refresh` to report. */
  protected invalidate(): void {
    this.outcome = undefined;
  }

  private currentStamp(): string {
    try {
      const stat = statSync(this.path, { throwIfNoEntry: false });
      return stat ? `${stat.ino} ${stat.size} ${stat.mtimeMs} ${stat.ctimeMs}` : "absent";
    } catch {
      return "unreadable";
    }
  }
}
