import browser, { type Runtime } from "webextension-polyfill";
import type { Caller } from "../../protocol/messages.ts";
import { webOrigin } from "../../protocol/origin.ts";

const ownOrigin = browser.runtime.getURL("").slice(0, -1);

/** Who opened a port, from what the browser says of it alone. Undefined for an opaque origin. */
export function identify(
  sender: (Runtime.MessageSender & { origin?: string }) | undefined,
): Caller | undefined {
  if (sender?.origin === ownOrigin) return { origin: "extension", kind: "user" };
  const origin = webOrigin(sender?.origin);
  if (!origin) return undefined;
  // A frame of the site in the address bar can do nothing that its top page cannot.
  const isSiteOfTab = sender?.frameId === 0 || origin === webOrigin(sender?.tab?.url);
  return { origin, kind: isSiteOfTab ? "page" : "frame" };
}
