// From a page's button to a printer, and the rest of the calling API, in real browsers.

import { createHash, randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Browser, BROWSERS } from "../rig/browser.js";
import { Cups, DRIVERS } from "../rig/cups.js";
import { Desk } from "../rig/desk.js";
import { RUNTIMES } from "../rig/fixtures.js";
import { textOf } from "../rig/paper.js";
import { serve } from "../rig/site.js";

describe.each(BROWSERS)("in %s", (name) => {
  let cups, desk, site, browser;

  beforeAll(async () => {
    cups = await Cups.start({ Labels: undefined, Office: DRIVERS.pdf });
    desk = await new Desk(cups.env).install();
    await desk.addFixtures(...RUNTIMES);
    site = await serve("dist/demo", desk.folder);
    for (const id of ["printing", ...RUNTIMES]) await desk.gangway("grant", site.origin, id);
    browser = await Browser.start(name, desk);
  });

  afterAll(async () => {
    await browser?.close();
    site.close();
    await Promise.all([desk.remove(), cups.stop()]);
  });

  test("a click on the demo's button prints the invoice", async () => {
    const page = await browser.open(`${site.origin}/index.html`);
    await page.waitForSelector("#print:enabled");
    await page.select("#printer", "Office");
    await page.click("#print");
    expect(await textOf(await cups.queues.Office.next())).toMatch(/Invoice 1042[^]*€ 582\.40/);
    await page.waitForSelector('#jobs [data-state="completed"]');
    await page.close();
  });

  test("a label's bytes arrive unchanged, from each kind of data", async () => {
    const page = await browser.openPlugin(site.origin, "printing");
    const states = await page.evaluate(async () => {
      const bytes = Uint8Array.from({ length: 256 }, (_, value) => value);
      const all = ["^XA^FDÉtiquette^FS^XZ", bytes, bytes.buffer, new Blob([bytes])];
      const jobs = await Promise.all(
        all.map((data) => plugin.print({ printer: "Labels", type: "raw", data })),
      );
      return Promise.all(jobs.map(async ({ id }) => (await plugin.wait(id)).state));
    });
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, value) => value));
    expect(await cups.queues.Labels.take(4)).toEqual([
      Buffer.from("^XA^FDÉtiquette^FS^XZ"),
      bytes,
      bytes,
      bytes,
    ]);
    expect(states).toEqual(Array(4).fill("completed"));
  });

  test("jobs that were handed over print once, though the tab closes", async () => {
    const page = await browser.openPlugin(site.origin, "printing");
    await page.evaluate(async () => {
      for (let number = 0; number < 20; number++)
        void plugin.print({ printer: "Labels", type: "raw", data: `job ${number}` });
      // Calls start in order, so its answer means that .NET has all twenty.
      await plugin.roles();
    });
    await page.close();
    expect((await cups.queues.Labels.take(20)).map(String)).toEqual(
      Array.from({ length: 20 }, (_, number) => `job ${number}`),
    );
    expect(await cups.jobCount()).toBe(25);
  });

  test("20 MiB cross intact in each direction", async () => {
    const payload = randomBytes(20 * 1024 * 1024);
    writeFileSync(desk.path("payload.bin"), payload);
    const page = await browser.openPlugin(site.origin, "net");
    const hashes = await page.evaluate(async () => {
      const blob = await (await fetch("payload.bin")).blob();
      const digest = await crypto.subtle.digest(
        "SHA-256",
        await plugin.bytes(new Uint8Array(await blob.arrayBuffer())),
      );
      return [await plugin.sha256(blob), new Uint8Array(digest).toHex()];
    });
    expect(hashes).toEqual(Array(2).fill(createHash("sha256").update(payload).digest("hex")));
  });

  test.each(RUNTIMES)(
    "values, handles, events, functions, sequences and errors work on %s",
    async (runtime) => {
      const page = await browser.openPlugin(site.origin, runtime);
      const results = await page.evaluate(async () => {
        const heard = [];
        const counter = await plugin.newCounter("in a tab");
        counter.on("changed", (value) => heard.push(value));
        await counter.add(3);
        for await (const number of plugin.count(2)) heard.push(number);
        const error = await plugin.throw().catch((thrown) => thrown);
        return {
          heard,
          long: `${await plugin.long(2n ** 63n - 1n)}`,
          text: (await plugin.string("\ud800\0🖨️".repeat(30_000))) === "\ud800\0🖨️".repeat(30_000),
          applied: await plugin.apply((value) => value * 2, 21),
          timeout: (await outcome(client.withTimeout(plugin, 50).forever())).code,
          error: [error instanceof client.GangwayError, error.code, error.exception.inner[0].type],
          burst: (await Promise.all(Array.from({ length: 5000 }, (_, number) => plugin.int(number)))).every(
            (value, index) => value === index,
          ),
        };
      });
      const error = [true, "DOTNET_EXCEPTION", "System.FormatException"];
      expect(results).toEqual({
        heard: [3, 1, 2],
        long: "9223372036854775807",
        text: true,
        applied: 42,
        timeout: "TIMEOUT",
        error,
        burst: true,
      });

      const witness = await browser.openPlugin(site.origin, runtime);
      await page.close();
      await expect.poll(() => witness.evaluate(() => plugin.disposalsOf("in a tab"))).toBe(1);
    },
  );

  test("await using disposes a handle", async () => {
    const page = await browser.openPlugin(site.origin, "net");
    const script =
      '(async () => { { await using counter = await plugin.newCounter("scoped"); } return plugin.disposalsOf("scoped"); })()';
    expect(await page.evaluate(script)).toBe(1);
  });

  test("the audit log has who called what, and nothing of the documents", async () => {
    const log = await desk.gangway("log", "-n", "100000");
    expect(log).toContain(`${site.origin}  printing  print  ok`);
    expect(log).toContain(`${site.origin}  net  throw  DOTNET_EXCEPTION`);
    expect(log).not.toMatch(/Étiquette|job 7/);
  });
});
