// Asks the user, at most one window per origin, and stores the lasting answers.

import { GangwayError } from "../../protocol/errors.ts";
import type { ConsentAnswer, ConsentQuestion } from "../../protocol/messages.ts";
import type { Host } from "../host.ts";
import type { InstalledPlugin } from "../packages/catalog.ts";

export type Ask = (about: ConsentQuestion, withdrawn: AbortSignal) => Promise<ConsentAnswer>;

interface OpenQuestion {
  subject: string;
  answer: Promise<ConsentAnswer>;
  askers: number;
  withdraw: AbortController;
}

const open = new Map<string, OpenQuestion>();

/** Tabs of one site that ask for the same plug-in share a window, which closes when the last one leaves. */
export function obtainConsent(
  host: Host,
  origin: string,
  plugin: InstalledPlugin,
  ask: Ask,
  askerLeft: AbortSignal,
): Promise<ConsentAnswer> {
  const subject = `${plugin.id} ${plugin.publisher.id}`;
  const withdraw = new AbortController();
  const question = open.get(origin) ?? {
    subject,
    askers: 0,
    withdraw,
    answer: askAndStore(host, origin, plugin, ask, withdraw.signal).finally(() => open.delete(origin)),
  };
  open.set(origin, question);
  if (question.subject !== subject) {
    const cause = "The user is being asked about another plug-in for this site. Await that one first.";
    return Promise.reject(new GangwayError("BUSY", cause));
  }
  question.askers++;
  const leave = (): void => (--question.askers === 0 ? question.withdraw.abort() : undefined);
  askerLeft.addEventListener("abort", leave);
  return question.answer.finally(() => askerLeft.removeEventListener("abort", leave));
}

async function askAndStore(
  { authority, log }: Host,
  origin: string,
  { id, name, publisher }: InstalledPlugin,
  ask: Ask,
  withdrawn: AbortSignal,
): Promise<ConsentAnswer> {
  const answer = await ask({ origin, plugin: id, name, publisher: publisher.name }, withdrawn);
  log.audit(origin, id, "(consent)", answer);
  if (answer === "always" || answer === "block") {
    const decision = answer === "always" ? "allow" : "block";
    await authority.grants.put({ origin, plugin: id, publisher: publisher.id, decision, source: "prompt" });
  }
  return answer;
}
