import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { Log } from "../../host/log.ts";
import { Home } from "../../host/store/home.ts";
import { Desk, failure } from "../rig/desk.js";
import { NativePort, SITE } from "../rig/native-port.js";

let desk;
beforeEach(() => void (desk = new Desk()));
afterEach(() => desk.remove());

test("stored files carry a version, and are private to the user", async () => {
  await desk.addFixtures("net");
  await desk.gangway("grant", SITE, "net");
  await desk.gangway("roles", "set", "all", "Save to folder");
  for (const name of [
    "grants.json",
    "trust.json",
    "plugins.json",
    "data/printing/settings.json",
    "logs/audit.jsonl",
  ]) {
    const path = join(desk.state, name);
    expect([readFileSync(path, "utf8"), statSync(path).mode & 0o777], name).toEqual([
      expect.stringMatching(/^\{\s*"version": ?1/),
      0o600,
    ]);
  }
  expect(statSync(desk.state).mode & 0o777).toBe(0o700);
});

test("format 1 opens as it was released", async () => {
  const files = {
    "grants.json": {
      version: 1,
      grants: [
        { origin: SITE, plugin: "printing", publisher: "built-in", decision: "allow", source: "prompt" },
      ],
    },
    "trust.json": { version: 1, keys: [{ key: "A".repeat(43), name: "Acme" }] },
    "plugins.json": {
      version: 1,
      plugins: [
        { id: "scale", name: "Scale", version: "1.2.3", publisher: "A".repeat(43), folder: "scale-1.2.3-0" },
      ],
    },
    "data/printing/settings.json": {
      version: 1,
      roles: { labels: "Dock" },
      networkPrinters: [{ name: "Dock", host: "127.0.0.1", port: 9100, language: "zpl", dpi: 300 }],
    },
  };
  mkdirSync(join(desk.state, "data/printing"), { recursive: true });
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(desk.state, name), JSON.stringify(content));
  const port = new NativePort(await desk.install());
  const printing = await port.plugin("printing");
  expect([port.asked, await printing.roles()]).toEqual([
    [],
    [{ name: "labels", printer: "Dock", managed: false }],
  ]);
  expect((await printing.printers())[0]).toMatchObject({ name: "Dock", language: "zpl", resolutions: [300] });
  expect(await desk.gangway("plugin", "list")).toMatch(/scale +1\.2\.3 +Scale +Acme/);
  await port.close();
});

test("two browsers and the command line change one list at once, and lose nothing", async () => {
  await desk.install();
  const ports = [new NativePort(desk), new NativePort(desk)];
  for (const port of ports) port.answer = () => "always";
  const origins = Array.from({ length: 30 }, (_, number) => `https://site${number}.example`);
  await Promise.all(
    origins.map((origin, number) =>
      number % 3 === 2
        ? desk.gangway("grant", origin, "printing")
        : ports[number % 3].plugin("printing", { origin }),
    ),
  );
  expect((await desk.gangway("grants")).match(/https:\S+/g).sort()).toEqual(origins.sort());
  await Promise.all(ports.map((port) => port.close()));
});

test.each([
  ["grants.json", '{ "version": 1, "grants": [', ["grant", SITE, "printing"], "STORAGE_FAILED"],
  ["grants.json", '{ "version": 2, "rules": [] }', ["revoke", SITE], "VERSION_MISMATCH"],
  ["trust.json", "\0\0\0\0", ["trust", "remove", "x"], "STORAGE_FAILED"],
  ["plugins.json", "[]", ["plugin", "list"], "STORAGE_FAILED"],
  ["data/printing/settings.json", '{ "version": 1, "roles": 4 }', ["roles", "remove", "x"], "STORAGE_FAILED"],
])("a damaged %s is reported and kept: %s", async (name, damaged, command, code) => {
  const path = join(desk.state, name);
  mkdirSync(join(path, ".."), { recursive: true });
  writeFileSync(path, damaged);
  expect(await desk.refusal(...command)).toContain(`${code}: ${path}`);
  expect(readFileSync(path, "utf8")).toBe(damaged);
});

test("with damaged grants, a page gets the cause and nobody is asked", async () => {
  const port = new NativePort(await desk.install());
  writeFileSync(join(desk.state, "grants.json"), "{");
  expect([(await failure(port.plugin("printing"))).code, port.asked]).toEqual(["STORAGE_FAILED", []]);
  await port.close();
});

test("the logs rotate apart, and a page's text cannot forge a line", async () => {
  const home = new Home(desk.state);
  const log = new Log(home);
  log.audit(SITE, "net", "x\n2030 forged \x1b[2J", "NOT_FOUND");
  for (let round = 0; round < 30; round++) {
    for (let line = 0; line < 130; line++) log.output("net", "chatter ".repeat(2000));
    log.flush();
  }
  expect(readdirSync(home.logs)).toEqual([
    "audit.jsonl",
    "output.1.jsonl",
    "output.2.jsonl",
    "output.3.jsonl",
    "output.jsonl",
  ]);
  expect((await desk.gangway("log", "-n", "9999")).split("\n")[0]).toContain(
    "x\\u000a2030 forged \\u001b[2J  NOT_FOUND",
  );
});
