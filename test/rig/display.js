import { spawn } from "node:child_process";
import { once } from "node:events";

/** A private X server, on the first display that is free. */
export async function startDisplay() {
  const xvfb = spawn("Xvfb", ["-displayfd", "3", "-screen", "0", "900x600x24", "-nolisten", "tcp"], {
    stdio: ["ignore", "ignore", "ignore", "pipe"],
  });
  const [number] = await once(xvfb.stdio[3], "data");
  return { env: { DISPLAY: `:${number.toString().trim()}` }, stop: () => xvfb.kill() };
}
