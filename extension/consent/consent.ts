import browser from "webextension-polyfill";
import type { ConsentQuestion } from "../../protocol/messages.ts";
import { byId } from "../ui/dom.ts";

/** A page can time this window to open under a click or a key that was meant for something else. */
const ARMING_MS = 600;

const port = browser.runtime.connect({ name: location.hash.slice(1) });
port.onDisconnect.addListener(() => window.close());

port.onMessage.addListener((message) => {
  const { origin, name, plugin, publisher } = message as ConsentQuestion;
  byId("site").textContent = origin;
  byId("plugin").textContent = `${name} (${plugin})`;
  byId("publisher").textContent = publisher;
  arm();
  window.addEventListener("focus", arm);
});

const allowing = ["once", "always"].map((id) => byId<HTMLButtonElement>(id));
let timer: ReturnType<typeof setTimeout> | undefined;

function arm(): void {
  const enable = (enabled: boolean): void => allowing.forEach((button) => (button.disabled = !enabled));
  enable(false);
  clearTimeout(timer);
  timer = setTimeout(enable, ARMING_MS, true);
}

for (const answer of ["once", "always", "block"]) byId(answer).onclick = () => port.postMessage(answer);
window.addEventListener("keydown", ({ key }) => key === "Escape" && port.postMessage("dismiss"));
