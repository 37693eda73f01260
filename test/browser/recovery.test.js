// Missing and dying parts, in real browsers.

import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { Browser, BROWSERS } from "../rig/browser.js";
import { Desk } from "../rig/desk.js";
import { serve } from "../rig/site.js";

let site;
beforeAll(async () => void (site = await serve()));
afterAll(() => site.close());

const problem = (code, words) => ({ code, message: expect.stringContaining(words) });
const connect = (page, options) =>
  page.evaluate(
    (options) => outcome(client.connect(options).then((computer) => computer.plugin("printing"))),
    options,
  );

async function start(name, desk, options) {
  const browser = await Browser.start(name, desk, options);
  onTestFinished(() => browser.close().then(() => desk.remove()));
  return browser;
}

describe.each(BROWSERS)("in %s", (name) => {
  test("a missing extension is named", async () => {
    const browser = await start(name, await new Desk().install(), { extensions: [] });
    expect(await connect(await browser.open(site.origin))).toEqual(
      problem("EXTENSION_MISSING", "Add or enable it"),
    );
  });

  test("a missing host, a missing runtime and a host that dies at once each have their remedy", async () => {
    const desk = new Desk();
    const browser = await start(name, desk, { env: { GANGWAY_DOTNET: desk.path("absent") } });
    const page = await browser.open(site.origin);
    expect(await connect(page)).toEqual(problem("HOST_MISSING", "gangway install"));

    await desk.install();
    const working = readFileSync(desk.launcher);
    writeFileSync(desk.launcher, `#!/bin/sh\necho started >> "${desk.path("starts")}"\nexit 1\n`);
    expect(await connect(page)).toEqual(problem("DISCONNECTED", "gangway doctor"));
    writeFileSync(desk.launcher, working);

    await desk.gangway("grant", site.origin, "printing");
    expect(await connect(page)).toEqual(problem("RUNTIME_MISSING", "dotnet.microsoft.com"));
    expect(readFileSync(desk.path("starts"), "utf8")).toBe("started\n");
  });

  test("an extension with another ID is not allowed, until it is", async () => {
    const desk = await new Desk().install();
    await desk.gangway("grant", site.origin, "printing");
    const copy = desk.path("store-extension");
    cpSync(`dist/extension/${name}`, copy, { recursive: true });
    const manifest = { ...JSON.parse(readFileSync(join(copy, "manifest.json"), "utf8")), key: undefined };
    writeFileSync(
      join(copy, "manifest.json"),
      JSON.stringify(manifest).replace("extension@gangway.dev", "other@example.com"),
    );
    const browser = await start(name, desk, { extensions: [copy] });
    const page = await browser.open(site.origin);
    const options = { extensionIds: ["a".repeat(32), ...browser.ids] };
    // Firefox does not tell this apart from a missing host.
    expect(await connect(page, options)).toEqual(
      problem(name === "firefox" ? "HOST_MISSING" : "HOST_FORBIDDEN", `--extension-id ${browser.ids[0]}`),
    );
    await desk.install("--extension-id", browser.ids[0]);
    expect(await connect(page, options)).toBe("ok");
  });

  describe("with all parts there", () => {
    const desk = new Desk();
    let browser, page;
    const sum = () => page.evaluate(() => plugin.add(1, 2));

    /** Resolves, once .NET has the call, to a function that gives the call's end. */
    async function leaveCallOpen() {
      await page.evaluate(() => ((window.open = outcome(plugin.forever())), plugin.nothing()));
      return () => page.evaluate(() => window.open);
    }

    beforeAll(async () => {
      await (await desk.install()).addFixtures("net");
      await desk.gangway("grant", site.origin, "net");
      browser = await Browser.start(name, desk);
      page = await browser.openPlugin(site.origin, "net");
    });
    afterEach(async () => expect(await sum()).toBe(3));
    afterAll(() => browser.close().then(() => desk.remove()));

    test("a killed worker rejects its open calls", async () => {
      const end = await leaveCallOpen();
      process.kill(await page.evaluate(() => plugin.pid), "SIGKILL");
      expect(await end()).toEqual(problem("PLUGIN_CRASHED", "SIGKILL"));
    });

    test("a killed host rejects its open calls, and takes even a hung worker with it", async () => {
      const end = await leaveCallOpen();
      await page.evaluate(() => void outcome(plugin.hang()));
      process.kill(desk.hosts()[0], "SIGKILL");
      expect(await end()).toEqual(problem("DISCONNECTED", "next call starts it again"));
      await expect.poll(() => desk.workers()).toEqual([]);
    });

    test("100 reconnects use one host and one worker", async () => {
      await page.evaluate(async () => {
        for (let round = 0; round < 100; round++) {
          const another = await client.connect();
          await (await another.plugin("net")).nothing();
          another.close();
        }
      });
      expect([desk.hosts().length, desk.workers().length]).toEqual([1, 1]);
    });

    test("a page that returns from the back/forward cache can call", async () => {
      const witness = await browser.openPlugin(site.origin, "net");
      await page.bringToFront();
      await page.evaluate(() => plugin.newCounter("cached").then(() => {}));
      await page.evaluate(() =>
        addEventListener("pageshow", ({ persisted }) => (window.wasCached = persisted)),
      );
      await page.evaluate((url) => void setTimeout(() => location.assign(url)), `${site.origin}/elsewhere`);
      await expect
        .poll(() => page.evaluate(() => window.client && location.pathname).catch(() => ""))
        .toBe("/elsewhere");
      await expect.poll(() => witness.evaluate(() => plugin.disposalsOf("cached"))).toBe(1);
      await page.evaluate(() => void setTimeout(() => history.back()));
      await expect.poll(() => page.evaluate(() => window.wasCached).catch(() => false)).toBe(true);
    });

    if (name === "chromium") {
      test("a stopped background rejects open calls, and leaves no process", async () => {
        const end = await leaveCallOpen();
        await browser.stopBackground();
        expect(await end()).toMatchObject({ code: "DISCONNECTED" });
        await expect.poll(() => [...desk.hosts(), ...desk.workers()]).toEqual([]);
      });
    }
  });
});

test("one user's two browsers share grants, another user shares nothing, and closing them leaves no process", async () => {
  const [mine, theirs] = [await new Desk().install(), await new Desk().install()];
  const browsers = [await Browser.start("chromium", mine), await Browser.start("firefox", mine)];
  const stranger = await start("chromium", theirs);
  try {
    const asked = connect(await browsers[0].open(site.origin));
    await browsers[0].answer("always");
    expect([await asked, await connect(await browsers[1].open(site.origin))]).toEqual(["ok", "ok"]);
    const refused = connect(await stranger.open(site.origin));
    await stranger.answer("close");
    expect(await refused).toMatchObject({ code: "DENIED" });
    expect([mine.hosts().length, mine.workers().length, theirs.workers().length]).toEqual([2, 2, 0]);
  } finally {
    await Promise.all(browsers.map((browser) => browser.close()));
  }
  await expect.poll(() => [...mine.hosts(), ...mine.workers()]).toEqual([]);
  rmSync(mine.folder, { recursive: true });
});
