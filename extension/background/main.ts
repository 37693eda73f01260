import browser, { type Runtime } from "webextension-polyfill";
import { GangwayError } from "../../protocol/errors.ts";
import { PORT_NAME } from "../../protocol/names.ts";
import { identify } from "./caller.ts";
import { attachConsentWindow } from "./consent.ts";
import { closeWith, HostPort } from "./host-port.ts";

let host: HostPort | undefined;

function onConnect(port: Runtime.Port): void {
  const caller = identify(port.sender);
  if (!caller) {
    const message =
      "Only http and https pages can use Gangway. This one has an opaque origin, as files and sandboxed frames do.";
    closeWith(port, new GangwayError("DENIED", message));
  } else if (port.name === PORT_NAME) {
    host ??= new HostPort(() => (host = undefined));
    host.attach(port, caller);
  } else if (caller.kind === "user") attachConsentWindow(port);
  else port.disconnect();
}

browser.runtime.onConnect.addListener(onConnect);
browser.runtime.onConnectExternal.addListener((port) => {
  // An ID marks another extension, which could claim to speak for any page that it runs in.
  if (port.sender?.id) port.disconnect();
  else onConnect(port);
});
