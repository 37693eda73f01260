// Two rotating logs of JSON lines: the audit log, and what plug-ins print. They rotate apart, so that a
// chatty plug-in cannot push calls out of the record. Arguments and results are never written.

import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod/mini";
import { MiB } from "../protocol/limits.ts";
import type { Home } from "./store/home.ts";

const ROTATE_AT = 4 * MiB;
const OLD_FILES = 3;
const FLUSH_MS = 50;
const LONGEST_TEXT = 8192;

const stamp = { version: z.literal(1), time: z.string(), plugin: z.string() };
const entry = z.union([
  z.object({ ...stamp, origin: z.string(), action: z.string(), outcome: z.string(), count: z.int() }),
  z.object({ ...stamp, text: z.string() }),
]);
export type LogEntry = z.infer<typeof entry>;
type AuditEntry = Extract<LogEntry, { action: string }>;

const waiting = (): { audit: AuditEntry[]; output: LogEntry[] } => ({ audit: [], output: [] });

export class Log {
  private waiting = waiting();
  private timer?: NodeJS.Timeout;

  constructor(private readonly home: Home) {}

  /** Records who asked for what, and how it ended. A burst of equal calls becomes one entry with a count. */
  audit(origin: string, plugin: string, action: string, outcome: string): void {
    const last = this.waiting.audit.at(-1);
    if (
      last?.origin === origin &&
      last.plugin === plugin &&
      last.action === action &&
      last.outcome === outcome
    ) {
      last.count++;
    } else this.waiting.audit.push({ ...this.stamp(plugin), origin, action, outcome, count: 1 });
  }

  output(plugin: string, text: string): void {
    this.waiting.output.push({ ...this.stamp(plugin), text: text.slice(0, LONGEST_TEXT) });
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const [name, entries] of Object.entries(this.waiting)) {
      if (entries.length > 0) this.append(name, entries.map((item) => `${JSON.stringify(item)}\n`).join(""));
    }
    this.waiting = waiting();
  }

  /** Every entry that is kept, oldest first. Lines that a crash or a full disk cut short are passed over. */
  read(): LogEntry[] {
    const ages = Array.from({ length: OLD_FILES + 1 }, (_, index) => OLD_FILES - index);
    return ["output", "audit"]
      .flatMap((name) => ages.map((age) => this.path(name, age)))
      .filter((path) => existsSync(path))
      .flatMap((path) => readFileSync(path, "utf8").split("\n"))
      .flatMap((line) => {
        try {
          return [entry.parse(JSON.parse(line))];
        } catch {
          return [];
        }
      })
      .sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  }

  private stamp(plugin: string): { version: 1; time: string; plugin: string } {
    this.timer ??= setTimeout(() => this.flush(), FLUSH_MS).unref();
    return { version: 1, time: new Date().toISOString(), plugin };
  }

  private path(name: string, age: number): string {
    return join(this.home.logs, age === 0 ? `${name}.jsonl` : `${name}.${age}.jsonl`);
  }

  private append(name: string, lines: string): void {
    try {
      const size = statSync(this.path(name, 0), { throwIfNoEntry: false })?.size;
      if (size === undefined) mkdirSync(this.home.logs, { recursive: true, mode: 0o700 });
      else if (size >= ROTATE_AT) {
        for (let age = OLD_FILES - 1; age >= 0; age--) {
          if (existsSync(this.path(name, age))) renameSync(this.path(name, age), this.path(name, age + 1));
        }
      }
      appendFileSync(this.path(name, 0), lines, { mode: 0o600 });
    } catch (error) {
      // A log that cannot be written must not stop the printing. Browsers show this in their own log.
      console.error(`Gangway cannot write its log: ${String(error)}`);
    }
  }
}
