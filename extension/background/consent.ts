// Asks the user in a window that the extension owns. The window gets its question, and gives its
// answer, over a port whose name is the random ID in its address.

import browser, { type Runtime } from "webextension-polyfill";
import { type ConsentAnswer, consentAnswer, type ConsentQuestion } from "../../protocol/messages.ts";

const open = new Map<string, { about: ConsentQuestion; answer(answer: ConsentAnswer): void }>();

export async function askConsent(about: ConsentQuestion, withdrawn: AbortSignal): Promise<ConsentAnswer> {
  const id = crypto.randomUUID();
  const answered = new Promise<ConsentAnswer>((answer) => open.set(id, { about, answer }));
  const dismiss = (): void => open.get(id)?.answer("dismiss");
  withdrawn.addEventListener("abort", dismiss);

  const url = browser.runtime.getURL(`consent.html#${id}`);
  const window = await browser.windows.create({ url, type: "popup", width: 480, height: 440 }).catch(dismiss);
  const onRemoved = (removed: number): void => (removed === window?.id ? dismiss() : undefined);
  browser.windows.onRemoved.addListener(onRemoved);

  const answer = await answered;
  open.delete(id);
  browser.windows.onRemoved.removeListener(onRemoved);
  // This fails when the user has closed the window already.
  if (window?.id !== undefined) browser.windows.remove(window.id).catch(() => {});
  return answer;
}

export function attachConsentWindow(port: Runtime.Port): void {
  const question = open.get(port.name);
  if (!question) return port.disconnect();
  port.onMessage.addListener((answer) => question.answer(consentAnswer.safeParse(answer).data ?? "dismiss"));
  port.onDisconnect.addListener(() => question.answer("dismiss"));
  port.postMessage(question.about);
}
