// Long use leaves nothing behind, and a greedy page starves no other.

import { readdirSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { CHROMIUM_EXTENSION_ID } from "../../protocol/names.ts";
import { Browser } from "../rig/browser.js";
import { Cups } from "../rig/cups.js";
import { Desk, memoryOf } from "../rig/desk.js";
import { RUNTIMES } from "../rig/fixtures.js";
import { IS_FULL_SOAK } from "../rig/mutations.js";
import { serve } from "../rig/site.js";

const ROUNDS = IS_FULL_SOAK ? 100 : 5;
let cups, desk, site, browser;

beforeAll(async () => {
  cups = await Cups.start({ Labels: undefined });
  desk = await new Desk(cups.env).install();
  await desk.addFixtures(...RUNTIMES);
  site = await serve();
  for (const id of ["printing", ...RUNTIMES]) await desk.gangway("grant", site.origin, id);
  browser = await Browser.start("chromium", desk);
});

afterAll(async () => {
  await browser.close();
  site.close();
  await Promise.all([desk.remove(), cups.stop()]);
});

function openFilesOf(pid) {
  return readdirSync(`/proc/${pid}/fd`).flatMap((fd) => {
    try {
      return [readlinkSync(`/proc/${pid}/fd/${fd}`)];
    } catch {
      return [];
    }
  });
}

function footprint() {
  const pids = [...desk.hosts(), ...desk.workers()];
  const files = (folder) =>
    readdirSync(folder, { recursive: true }).filter((name) => !name.includes("hromium")).length;
  return {
    memory: pids.map((pid) => Math.round(memoryOf(pid))),
    // The runtime keeps each assembly open, and loads some only once a method has run hot.
    descriptors: pids.map((pid) => openFilesOf(pid).filter((target) => !target.endsWith(".dll")).length),
    files: [files(desk.tmp), files(join(desk.state, "run"))],
  };
}

/** Runs `round` until all is warm, and then `ROUNDS` times more. */
async function expectFlat(name, page, round) {
  const repeat = async (times) => {
    for (let count = 0; count < times; count++) await page.evaluate(round);
    return footprint();
  };
  const before = await repeat(IS_FULL_SOAK ? 40 : 2);
  const after = await repeat(ROUNDS);
  console.log(`${name}: ${JSON.stringify({ before, after })}`);
  await expect.poll(() => ({ ...footprint(), memory: [] })).toEqual({ ...before, memory: [] });
  // Heaps take longer to settle than the short form runs.
  if (IS_FULL_SOAK)
    after.memory.forEach((memory, index) => expect(memory - before.memory[index]).toBeLessThan(12));
}

test.each(RUNTIMES)(
  "calls and handles on %s leave memory, descriptors and files flat",
  { timeout: 900_000 },
  async (id) => {
    const page = await browser.openPlugin(site.origin, id);
    await expectFlat(id, page, async () => {
      const times = (count, call) => Promise.all(Array.from({ length: count }, (_, index) => call(index)));
      await times(2000, (index) => plugin.add(index, 1));
      await times(100, async () => {
        const counter = await plugin.newCounter("soak");
        counter.on("changed", () => {});
        await plugin.apply(() => counter.add(), 1);
        await counter.dispose();
      });
      const visitor = await client.connect();
      await (await visitor.plugin(await plugin.id)).newCounter("left behind");
      visitor.close();
    });
    await page.close();
  },
);

test("jobs and previews leave them flat too", { timeout: 900_000 }, async () => {
  const page = await browser.openPlugin(site.origin, "printing");
  await expectFlat("printing", page, async () => {
    const text = { printer: "Labels", type: "text", data: "Soak", paper: "2x1in", language: "zpl" };
    await plugin.preview(text);
    await plugin.print({ printer: "Labels", type: "raw", data: new Uint8Array(20_000), copies: 60 });
    await plugin.wait((await plugin.print({ ...text, key: crypto.randomUUID() })).id);
  });
  await page.close();
});

test("a page that floods the host starves no other", async () => {
  const [greedy, modest] = [
    await browser.openPlugin(site.origin, "net"),
    await browser.openPlugin(site.origin, "net"),
  ];
  await greedy.evaluate((id) => {
    window.flooded = 0;
    // One flood respects the client's limit; the other goes around the client, and never waits for an answer.
    const port = window.chrome.runtime.connect(id, { name: "gangway" });
    port.postMessage('[{"jsonrpc":"2.0","id":0,"method":"hello","params":{"protocol":1}}]');
    const call = (id) => ({
      jsonrpc: "2.0",
      id,
      method: "call",
      params: { plugin: "net", target: 0, member: "hang", args: [] },
    });
    void (async () => {
      for (let id = 1; !window.enough && window.flooded < 5_000_000; window.flooded += 20_000) {
        for (let batch = 0; batch < 10; batch++)
          port.postMessage(JSON.stringify(Array.from({ length: 1000 }, () => call(id++))));
        await Promise.all(Array.from({ length: 10_000 }, () => plugin.nothing()));
      }
    })();
  }, CHROMIUM_EXTENSION_ID);
  await expect.poll(() => greedy.evaluate(() => window.flooded)).toBeGreaterThan(0);

  const times = await modest.evaluate(async () => {
    const all = [];
    for (let start; all.length < 30; all.push(performance.now() - start))
      await plugin.add(1, (start = performance.now()) | 0);
    return all.sort((a, b) => a - b);
  });
  const flooded = await greedy.evaluate(() => ((window.enough = true), window.flooded));
  console.log(
    `Beside ${flooded} calls of a flood, another tab's took ${times[15].toFixed(0)} ms, and ${times[29].toFixed(0)} ms at worst.`,
  );
  // The flood was still going when the last of them was answered.
  expect(flooded).toBeLessThan(5_000_000);
});
