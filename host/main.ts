// The native-messaging host: what the browser starts.

import { BrowserPort } from "./browser/browser-port.ts";
import { Host } from "./host.ts";
import { userHome } from "./store/home.ts";

const host = new Host(userHome());

process.on("exit", () => host.close());
process.on("uncaughtException", (error) => {
  host.log.output("gangway", error.stack ?? error.message);
  process.exit(1);
});
for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, () => process.exit(0));

new BrowserPort(host, process.stdin, process.stdout, (exitCode) => process.exit(exitCode));
