// Keyed jobs from four tabs, while every part below them is killed at random.

import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { Browser } from "../rig/browser.js";
import { Cups } from "../rig/cups.js";
import { Desk, sleep } from "../rig/desk.js";
import { IS_FULL_SOAK, seededRandom } from "../rig/mutations.js";
import { serve } from "../rig/site.js";

const JOBS_PER_TAB = IS_FULL_SOAK ? 500 : 40;

/** The retry loop is taken from the guide itself, so that the advice is what gets tested. */
const ADVICE = /```js\n(const TRANSIENT[^]*?)```/.exec(readFileSync("docs/printing.md", "utf8"))[1];

function kill(pids) {
  for (const pid of pids) {
    try {
      process.kill(pid, "SIGKILL");
    } catch {
      // It has gone already.
    }
  }
}

test(
  "no job prints twice, every accepted job prints, and each tab's order holds",
  { timeout: 3_000_000 },
  async () => {
    const cups = await Cups.start({ Labels: undefined });
    const desk = await new Desk(cups.env).install();
    const site = await serve();
    await desk.gangway("grant", site.origin, "printing");
    const browser = await Browser.start("chromium", desk);
    onTestFinished(async () => {
      await browser.close();
      site.close();
      await Promise.all([desk.remove(), cups.stop()]);
    });

    const tabs = [];
    while (tabs.length < 4) {
      const page = await browser.openPlugin(site.origin, "printing");
      await page.evaluate(`${ADVICE}; window.printOnce = printOnce;`);
      await page.evaluate(
        (tab, count) => {
          window.jobs = [];
          window.start = async () => {
            for (let number = 0; number < count; number++) {
              const key = `${tab}:${number}`;
              // Every tenth is large enough to travel in chunks.
              const request = {
                printer: "Labels",
                type: "raw",
                data: key.padEnd(number % 10 === 0 ? 200_000 : 0),
                key,
              };
              window.jobs.push(
                await window
                  .printOnce(plugin, request)
                  .catch(({ code }) => ({ key, state: `rejected with ${code}` })),
              );
              await new Promise((done) => setTimeout(done, (number * 37 + tab * 61) % 300));
            }
          };
        },
        tabs.length,
        JOBS_PER_TAB,
      );
      tabs.push(page);
    }

    const victims = {
      worker: () => kill(desk.workers()),
      host: () => kill(desk.hosts()),
      background: () => browser.stopBackground(),
      async cupsd() {
        // cupsd itself sends a job again if it dies while delivering it, whoever submitted it. SOAK_CUPSD=any shows that.
        if (process.env.SOAK_CUPSD !== "any") await cups.freezeBetweenDeliveries();
        await cups.kill("SIGKILL");
        await cups.launch();
      },
    };
    const kills = Object.fromEntries(Object.keys(victims).map((name) => [name, 0]));
    const random = seededRandom();
    const progress = async () =>
      (await Promise.all(tabs.map((page) => page.evaluate(() => window.jobs.length)))).reduce(
        (a, b) => a + b,
      );

    for (const page of tabs) await page.evaluate(() => void window.start());
    for (let done = 0; done < 4 * JOBS_PER_TAB;) {
      // The next blow waits for some progress, so that it falls among running jobs and the run must end.
      const goal = Math.min(done + 1 + Math.floor(random() * 12), 4 * JOBS_PER_TAB);
      while ((done = await progress()) < goal) await sleep(10);
      await sleep(random() * 40);
      const name =
        Object.keys(kills).find((one) => kills[one] === 0) ?? Object.keys(victims)[Math.floor(random() * 4)];
      await victims[name]();
      kills[name]++;
    }

    const ends = [];
    for (const page of tabs) {
      const follow = async () => {
        const states = [];
        for (const { id, key, state } of window.jobs)
          states.push({
            key,
            state: id ? (await plugin.wait(id).catch(() => plugin.wait(id))).state : state,
          });
        return states;
      };
      ends.push(...(await page.evaluate(follow)));
    }
    const printed = cups.queues.Labels.jobs.map((job) => `${job}`.trim());
    // A job that cupsd was just closing when it died has printed, and nobody can tell.
    const doubtful = ends.filter(({ state }) => state !== "completed");
    console.log(
      `Kills: ${JSON.stringify(kills)}. ${printed.length} printed, of ${ends.length}; not completed: ${JSON.stringify(doubtful)}.`,
    );

    expect(Math.min(...Object.values(kills))).toBeGreaterThan(0);
    expect(printed.filter((key, index) => printed.indexOf(key) !== index)).toEqual([]);
    expect(doubtful.filter(({ state }) => state !== "unknown")).toEqual([]);
    expect(doubtful.length).toBeLessThanOrEqual(kills.cupsd);
    for (const tab of tabs.keys()) {
      expect(printed.filter((key) => key.startsWith(`${tab}:`))).toEqual(
        Array.from({ length: JOBS_PER_TAB }, (_, number) => `${tab}:${number}`),
      );
    }
  },
);
