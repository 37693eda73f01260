// One page's connection: validates its messages and hands each to the route for its plug-in.

import { parseBatch } from "../../protocol/batch.ts";
import { GangwayError, toWire } from "../../protocol/errors.ts";
import { inMiB, LIMITS } from "../../protocol/limits.ts";
import { type Caller, type PageMessage, pageMessage } from "../../protocol/messages.ts";
import { checkProtocol, PROTOCOL } from "../../protocol/version.ts";
import type { Ask } from "../access/consent.ts";
import { build } from "../build-info.ts";
import type { Host } from "../host.ts";
import { explain } from "../store/json-file.ts";
import { manage } from "./management.ts";
import { type Payload, Route } from "./route.ts";

/** The way back to whoever is calling. */
export interface Peer {
  /** Takes one message, or several joined by commas. */
  send(messages: string, parts?: Uint8Array[]): void;
  /** Bytes that are on their way to or from the caller. */
  buffered(): number;
  ask: Ask;
}

export class Session {
  readonly routes = new Map<string, Route>();
  readonly closing = new AbortController();
  /** Requests that wait for a plug-in, and their size. */
  readonly open = { calls: 0, bytes: 0 };
  private greeted = false;

  constructor(
    readonly host: Host,
    readonly caller: Caller,
    readonly peer: Peer,
  ) {
    host.sessions.add(this);
  }

  /** Throws if the batch as a whole is unreadable. */
  receive(text: string, parts: Uint8Array[]): void {
    const batch = parseBatch(text);
    if (parts.length > 0 && batch.length !== 1) {
      throw new GangwayError("BAD_MESSAGE", "A message with parts must travel alone in its batch.");
    }
    this.host.refresh();
    const bytes = Math.ceil(parts.reduce((sum, { length }) => sum + length, text.length) / batch.length);
    const room = this.room();
    for (const raw of batch) {
      const parsed = pageMessage.safeParse(raw);
      try {
        if (!parsed.success)
          throw new GangwayError("BAD_MESSAGE", `Unknown message: ${explain(parsed.error)}`);
        this.dispatch(parsed.data, { parts, bytes }, room);
      } catch (error) {
        const id = (raw as { id?: unknown } | null)?.id;
        if (!Number.isSafeInteger(id)) throw error;
        this.fail(id as number, error);
      }
    }
  }

  /** Throws BUSY unless this origin may have `bytes` more in flight. */
  admit(bytes: number): void {
    if (bytes > this.room()) throw busy();
  }

  reply(id: number, result: unknown): void {
    this.send(JSON.stringify({ jsonrpc: "2.0", id, result }));
  }

  fail(id: number, error: unknown): void {
    this.send(JSON.stringify({ jsonrpc: "2.0", id, error: toWire(error) }));
  }

  send(messages: string, parts?: Uint8Array[]): void {
    if (!this.closing.signal.aborted) this.peer.send(messages, parts);
  }

  audit(plugin: string, action: string, outcome: string): void {
    this.host.log.audit(this.caller.origin, plugin, action, outcome);
  }

  recheck(): void {
    for (const route of this.routes.values()) route.recheck();
  }

  /** Calls that were handed over still run, and count against the origin until they end. */
  close(): void {
    this.closing.abort();
    for (const route of this.routes.values()) route.close();
    this.leaveIfDone();
  }

  leaveIfDone(): void {
    if (this.closing.signal.aborted && this.open.calls === 0) this.host.sessions.delete(this);
  }

  private room(): number {
    let room: number = LIMITS.bytesInFlight;
    for (const { caller, open, peer } of this.host.sessions) {
      if (caller.origin === this.caller.origin) room -= open.bytes + peer.buffered();
    }
    return room;
  }

  private dispatch(message: PageMessage, payload: Payload, room: number): void {
    if (message.method === "hello") {
      checkProtocol("host", "client", message.params.protocol);
      this.greeted = true;
      return this.reply(message.id, { protocol: PROTOCOL, version: build.version });
    }
    if (!this.greeted) throw new GangwayError("BAD_MESSAGE", "The first message must be hello.");
    if (message.method === "status" || message.method === "revoke" || message.method === "stop") {
      return void manage(this, message).then(
        (result) => this.reply(message.id, result ?? null),
        (error) => this.fail(message.id, error),
      );
    }
    const { plugin } = message.params;
    const route = this.routes.get(plugin);
    if (!("id" in message)) return route?.notify(message, payload);
    if (payload.bytes > room) throw busy();
    if (this.open.calls >= LIMITS.openCalls) {
      throw new GangwayError(
        "BUSY",
        `${LIMITS.openCalls} calls are unanswered. Await some before making more.`,
      );
    }
    (route ?? new Route(this, plugin)).request(message, payload);
  }
}

function busy(): GangwayError {
  const limit = inMiB(LIMITS.bytesInFlight);
  return new GangwayError(
    "BUSY",
    `This site would have over ${limit} in flight. Await its open calls, then try again.`,
  );
}
