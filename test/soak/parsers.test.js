// Mutated input to each parser of the host ends in a GangwayError. They run in a process with a small heap,
// and the test's limit caps their time. The worker's parsers are in dotnet/tests.

import { expect, test } from "vitest";
import { run } from "../rig/desk.js";

test.each(["frames", "pipe", "chunks", "messages", "packages", "policy", "manifest"])(
  "mutated %s end in a clear error",
  { timeout: 900_000 },
  async (parser) => {
    const { status, stdout, stderr } = await run(process.execPath, [
      "--max-old-space-size=128",
      "--import",
      "tsx",
      "test/soak/mutate.js",
      parser,
    ]);
    expect(status, stderr).toBe(0);
    const { taken, refused, peakMiB } = JSON.parse(stdout);
    expect(taken).toBeGreaterThan(0);
    expect(refused).toBeGreaterThan(0);
    expect(peakMiB).toBeLessThan(400);
  },
);
