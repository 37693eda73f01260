// The way from one page to one plug-in. Nothing passes without a grant, and every request gets one answer.

import { asGangwayError, GangwayError, toWire } from "../../protocol/errors.ts";
import type { HostMessage, PluginMessage } from "../../protocol/messages.ts";
import { obtainConsent } from "../access/consent.ts";
import type { InstalledPlugin } from "../packages/catalog.ts";
import type { Channel, ChannelOwner } from "../workers/worker.ts";
import type { Session } from "./session.ts";

/** What came with a message, and its size with that. */
export interface Payload {
  parts: Uint8Array[];
  bytes: number;
}

type Request = Extract<PluginMessage, { id: number }>;

export class Route implements ChannelOwner {
  /** The key that the user allowed for this connection alone. */
  allowedOnce?: string;
  private granted?: InstalledPlugin;
  /** Set by a refusal. Calls repeat it; only opening the plug-in again may ask the user again. */
  private refusal?: GangwayError;
  private awaitingConsent?: [PluginMessage, Payload][];
  private channel?: Channel;
  private readonly open = new Map<number, { action: string; bytes: number }>();

  constructor(
    private readonly session: Session,
    private readonly plugin: string,
  ) {}

  request(message: Request, payload: Payload): void {
    if (this.open.has(message.id))
      throw new GangwayError("BAD_MESSAGE", `Request ${message.id} is still open.`);
    this.open.set(message.id, { action: actionOf(message), bytes: payload.bytes });
    this.session.open.calls++;
    this.session.open.bytes += payload.bytes;
    try {
      if (!this.granted && !this.awaitingConsent) this.authorize(message.method === "open");
      if (this.awaitingConsent) this.awaitingConsent.push([message, payload]);
      else this.forward(message, payload);
    } catch (error) {
      this.fail(message.id, asGangwayError(error));
    }
  }

  notify(message: Exclude<PluginMessage, Request>, payload: Payload): void {
    if (!this.awaitingConsent) return this.channel?.send(JSON.stringify(message), payload.parts);
    if (message.method !== "cancel") return;
    const { id } = message.params;
    this.awaitingConsent = this.awaitingConsent.filter(
      ([waiting]) => !("id" in waiting && waiting.id === id),
    );
    this.fail(id, new GangwayError("CANCELLED", "The page cancelled the call."));
  }

  fromWorker(messages: HostMessage[], text: string, parts: Uint8Array[]): void {
    for (const message of messages) {
      if ("id" in message && message.id !== null) this.settle(message.id, message.error?.data.code ?? "ok");
    }
    this.session.send(text.slice(1, -1), parts);
  }

  workerEnded(error: GangwayError): void {
    const { plugin } = this;
    if (this.channel) {
      this.session.send(
        JSON.stringify({ jsonrpc: "2.0", method: "reset", params: { plugin, error: toWire(error) } }),
      );
    }
    this.channel = undefined;
    this.granted = undefined;
    for (const id of this.open.keys()) this.fail(id, error);
  }

  get busy(): boolean {
    return this.open.size > 0;
  }

  /** Grants, keys, plug-ins or the policy have changed. */
  recheck(): void {
    this.refusal = this.refusal && this.decidesToAsk() ? this.refusal : undefined;
    if (!this.granted) return;
    try {
      const { plugin, mustAsk } = this.decide();
      if (mustAsk) return this.revoke();
      this.granted = plugin;
      this.channel?.configure(this.context());
    } catch (error) {
      this.revoke(asGangwayError(error));
    }
  }

  revoke(
    error = new GangwayError(
      "DENIED",
      `This site's access to "${this.plugin}" was revoked. Open the plug-in to ask again.`,
    ),
  ): void {
    this.allowedOnce = undefined;
    this.refusal = error.code === "DENIED" ? error : undefined;
    this.channel?.abort();
    this.workerEnded(error);
  }

  close(): void {
    this.channel?.close();
  }

  private decide(): { plugin: InstalledPlugin; mustAsk: boolean } {
    const { host, caller } = this.session;
    // Checked first, so that a site with no way to a grant cannot learn what is installed.
    host.authority.checkEligible(caller, this.plugin);
    const plugin = host.catalog.trusted(this.plugin);
    return {
      plugin,
      mustAsk: !host.authority.allows(caller, plugin, this.allowedOnce === plugin.publisher.id),
    };
  }

  private decidesToAsk(): boolean {
    try {
      return this.decide().mustAsk;
    } catch {
      return false;
    }
  }

  private authorize(mayAskAgain: boolean): void {
    const { plugin, mustAsk } = this.decide();
    this.session.routes.set(this.plugin, this);
    if (!mustAsk) this.granted = plugin;
    else if (this.refusal && !mayAskAgain) throw this.refusal;
    else {
      this.awaitingConsent = [];
      void this.ask(plugin);
    }
  }

  private async ask(plugin: InstalledPlugin): Promise<void> {
    const { host, caller, peer, closing } = this.session;
    try {
      const answer = await obtainConsent(host, caller.origin, plugin, peer.ask, closing.signal);
      if (answer === "once") this.allowedOnce = plugin.publisher.id;
      host.refresh();
      // The plug-in or its publisher may have changed while the window was open.
      const decision = this.decide();
      if (decision.mustAsk || closing.signal.aborted) {
        throw new GangwayError(
          "DENIED",
          `The user did not allow "${this.plugin}". Open the plug-in to ask again.`,
        );
      }
      this.granted = decision.plugin;
      for (const [message, payload] of this.awaitingConsent ?? []) this.forward(message, payload);
    } catch (error) {
      this.revoke(asGangwayError(error));
    } finally {
      this.awaitingConsent = undefined;
    }
  }

  private forward(message: PluginMessage, { parts }: Payload): void {
    this.channel ??= this.session.host.supervisor
      .workerFor(this.granted as InstalledPlugin)
      .connect(this, this.context());
    this.channel.send(JSON.stringify(message), parts);
  }

  /** What an entry object's constructor may ask to know. */
  private context(): Record<string, string> {
    const { host, caller } = this.session;
    return {
      origin: caller.origin,
      isUser: String(caller.kind === "user"),
      dataDirectory: host.home.dataOf(this.plugin),
      settings: JSON.stringify(host.authority.policy.read()?.settings[this.plugin] ?? {}),
    };
  }

  private fail(id: number, error: GangwayError): void {
    if (this.settle(id, error.code)) this.session.fail(id, error);
  }

  private settle(id: number, outcome: string): boolean {
    const request = this.open.get(id);
    if (!request) return false;
    this.open.delete(id);
    this.session.open.calls--;
    this.session.open.bytes -= request.bytes;
    this.session.audit(this.plugin, request.action, outcome);
    this.session.leaveIfDone();
    return true;
  }
}

function actionOf({ method, params }: Request): string {
  if (method === "call") return params.member;
  return method === "subscribe" ? `(subscribe ${params.event})` : `(${method})`;
}
