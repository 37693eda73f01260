// The Windows installer and all that it installs, under Wine. The tests are steps of one story, and run in order.

import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { join, resolve } from "node:path";
import { PassThrough } from "node:stream";
import { rgb } from "pdf-lib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { version } from "../../package.json";
import { Cups, DRIVERS } from "../rig/cups.js";
import { Desk, failure, run } from "../rig/desk.js";
import { startDisplay } from "../rig/display.js";
import { fixture } from "../rig/fixtures.js";
import { NativePort } from "../rig/native-port.js";
import { decodeZpl, isRed, makePdf, Picture, sizesOf } from "../rig/paper.js";
import { shippingLabel, TRACKING_NUMBER } from "../../examples/demo/samples.ts";

const FOLDER = "Gängway für Zoë";
const APP = `C:\\${FOLDER}`;
const KEYS = ["Google\\Chrome", "Chromium", "Microsoft\\Edge", "Mozilla"].map(
  (vendor) => `Software\\${vendor}\\NativeMessagingHosts\\dev.gangway.host`,
);
const MSI = windowsPath(`release/gangway-${version}-x64.msi`);

const desk = new Desk();
const inDriveC = (...names) => desk.path("wine/drive_c", ...names);
let cups, display, env, port, printing;
let outputs = 0;

function windowsPath(path) {
  return `Z:${resolve(path).replaceAll("/", "\\")}`;
}

/** Output goes through a file: Wine's Node cannot write to a Unix pipe. */
async function wine(args, more = {}) {
  const path = desk.path(`output-${++outputs}`);
  const file = openSync(path, "w");
  const [status] = await once(
    spawn("wine", args, { env: { ...env, ...more }, stdio: ["ignore", file, file] }),
    "exit",
  );
  closeSync(file);
  return { status, output: readFileSync(path, "utf8") };
}

async function gangway(args, more) {
  const { status, output } = await wine([`${APP}\\node.exe`, `${APP}\\cli.js`, ...args], more);
  expect(status, output).toBe(0);
  return output;
}

/** The default value of a registry key, or undefined. */
async function registry(key) {
  if ((await wine(["reg", "export", key, "C:\\key.reg", "/y"])).status !== 0) return undefined;
  return /^@="(.*)"/m.exec(readFileSync(inDriveC("key.reg"), "utf16le"))?.[1].replaceAll("\\\\", "\\");
}

async function browserFor(key) {
  const manifest = await registry(key);
  const [stdin, stdout] = [new PassThrough(), new PassThrough()];
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    stdin.pipe(socket).pipe(stdout);
    server.close();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  void wine([
    `${APP}\\node.exe`,
    windowsPath("test/windows/browser.cjs"),
    manifest,
    `${server.address().port}`,
  ]).then(({ output }) => output && console.error(output));
  return new NativePort(desk, () => ({ stdin, stdout }));
}

const running = async () => (await wine(["tasklist"])).output.match(/Gangway\.Worker\.exe|node\.exe/g) ?? [];

beforeAll(async () => {
  cups = await Cups.start({ Labels: undefined, Office: DRIVERS.postscript });
  await cups.tool("lpadmin", "-d", "Office");
  display = await startDisplay();
  const { PATH, LANG, HOME, TMPDIR } = desk.env;
  env = {
    PATH,
    LANG,
    HOME,
    TMPDIR,
    ...cups.env,
    ...display.env,
    WINEPREFIX: desk.path("wine"),
    WINEDEBUG: "-all",
    // Under Wine 8, .NET crashes when it frees generated code with its write-xor-execute protection on.
    DOTNET_EnableWriteXorExecute: "0",
    WINEDLLOVERRIDES: "mshtml=;winemenubuilder.exe=",
  };
  // Without this override, Wine would offer to download its own Mono.
  await wine(["wineboot", "--init"], { WINEDLLOVERRIDES: "mscoree,mshtml=;winemenubuilder.exe=" });
  await wine(["winecfg", "-v", "win10"]);
});

afterAll(async () => {
  await run("wineserver", ["-k"], { env });
  await run("wineserver", ["-w"], { env });
  display.stop();
  await Promise.all([desk.remove(), cups.stop()]);
});

test("the installer runs silently, into a path with spaces and accents, and registers every browser", async () => {
  expect((await wine(["msiexec", "/i", MSI, "/qn", `INSTALLDIR=${APP}\\`])).status).toBe(0);
  expect(readdirSync(inDriveC(FOLDER))).toEqual(
    expect.arrayContaining(["node.exe", "dotnet", "gangway-host.cmd", "THIRD-PARTY-NOTICES.txt"]),
  );
  const manifests = [];
  for (const key of KEYS) manifests.push(await registry(`HKLM\\${key}`));
  expect(manifests).toEqual([...Array(3).fill(`${APP}\\chromium.json`), `${APP}\\firefox.json`]);
  expect((await wine(["cmd", "/c", `${APP}\\gangway.cmd`, "--version"])).output.trim()).toBe(version);
});

test("the launcher starts the host, which lists winspool's printers", async () => {
  port = await browserFor(`HKLM\\${KEYS[0]}`);
  printing = await port.plugin("printing");
  const office = (await printing.printers()).find(({ name }) => name === "Office");
  expect(office).toMatchObject({ isDefault: true, state: "idle", hasDriver: true, duplex: true });
  expect(office.papers).toContainEqual({
    name: "A4",
    width: expect.closeTo(210, 0),
    height: expect.closeTo(297, 0),
  });
  expect(office.trays.length).toBeGreaterThan(0);
  expect((await failure(printing.print({ printer: "\\\\server\\share", type: "raw", data: "x" }))).code).toBe(
    "NOT_FOUND",
  );
});

test("a raw job arrives unchanged, and once for its key", async () => {
  const data = Uint8Array.from({ length: 100_000 }, (_, index) => index);
  const request = { printer: "Labels", type: "raw", data, key: "raw" };
  const job = await printing.print(request);
  expect((await cups.queues.Labels.next()).equals(data)).toBe(true);
  expect([
    (await printing.wait(job.id)).state,
    (await printing.print(request)).duplicate,
    await cups.jobCount(),
  ]).toEqual(["completed", true, 1]);
});

test("a PDF is drawn on the printer's device context, in place, with its copies", async () => {
  await printing.print({
    printer: "Office",
    type: "pdf",
    data: await makePdf({ pages: 2, color: rgb(0, 0, 0) }),
    copies: 2,
    paper: "A4",
  });
  const job = await cups.queues.Office.next();
  expect(await sizesOf(job)).toEqual(Array(4).fill([210, 297]));
  const [left, top] = (await Picture.ofPage(job)).keep("wine-pdf").box();
  expect([Math.round(left / 4), Math.round(top / 4)]).toEqual([5, 5]);
});

test("PDFium and Skia convert and preview", async () => {
  await printing.print({ printer: "Labels", type: "pdf", data: await shippingLabel(), language: "zpl" });
  expect(await decodeZpl(await cups.queues.Labels.next())[0].barcode()).toBe(TRACKING_NUMBER);
  const [{ png }] = await printing.preview(
    { printer: "Save to folder", type: "pdf", data: await makePdf({ color: rgb(1, 0, 0) }) },
    72,
  );
  expect(
    Picture.fromPng(png)
      .box(isRed)
      .map((edge) => Math.round(edge / 10)),
  ).toEqual([2, 2, 4, 4]);
});

test("a ui plug-in has an STA thread and a message loop, and calls COM", async () => {
  await gangway(["trust", "add", windowsPath(fixture("publisher.key.pub")), "--name", "Test"]);
  await gangway(["plugin", "add", windowsPath(fixture("com.gangway"))]);
  const com = await port.plugin("com");
  expect([await com.apartment, await com.pumpsMessages()]).toEqual(["STA", true]);
  expect([
    await com.call("BuildPath", "C:\\a", "é.txt"),
    await com.call("FileExists", `${APP}\\node.exe`),
  ]).toEqual(["C:\\a\\é.txt", true]);
});

test("frames stay whole: 5 MiB of every byte, while the plug-in writes to its console", async () => {
  const bytes = randomBytes(5 * 1024 * 1024);
  expect(bytes.equals(await (await port.plugin("com")).noisy(bytes))).toBe(true);
  await expect.poll(() => gangway(["log"])).toMatch(/com \| managed noise[^]*com \| native noise/);
});

test("the machine's policy, as PowerShell saves it, blocks an open connection", async () => {
  const folder = inDriveC("Program Files/Common Files/Gangway");
  const policy = JSON.stringify({ version: 1, blocks: [{ origin: "*" }] }, undefined, 2);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "policy.json"), `\ufeff${policy.replaceAll("\n", "\r\n")}`, "utf16le");
  expect((await failure(printing.printers())).message).toContain("policy blocks");
  rmSync(folder, { recursive: true });
});

test("doctor walks the chain, and no process outlives the browser", async () => {
  expect(await gangway(["doctor"])).toMatch(/ok +launcher[^]*ok +spooler: .*Office/);
  await port.close();
  await expect.poll(running).toEqual([]);
});

test("gangway install and uninstall do the same for one user", async () => {
  mkdirSync(inDriveC("Hôme of Zoë"));
  const home = { GANGWAY_HOME: "C:\\Hôme of Zoë" };
  await gangway(["install"], home);
  expect(await registry(`HKCU\\${KEYS[3]}`)).toBe("C:\\Hôme of Zoë\\host\\firefox.json");
  const personal = await browserFor(`HKCU\\${KEYS[0]}`);
  await (
    await personal.plugin("printing")
  ).print({ printer: "Save to folder", type: "text", data: "Étiquette" });
  expect(readdirSync(inDriveC("Hôme of Zoë/data/printing/saved"))).toHaveLength(1);
  await personal.close();
  await expect.poll(running).toEqual([]);
  await gangway(["uninstall"], home);
  expect([await registry(`HKCU\\${KEYS[0]}`), existsSync(inDriveC("Hôme of Zoë/host"))]).toEqual([
    undefined,
    false,
  ]);
});

test("the installer removes its files and keys", async () => {
  expect((await wine(["msiexec", "/x", MSI, "/qn", `INSTALLDIR=${APP}\\`])).status).toBe(0);
  expect([await registry(`HKLM\\${KEYS[0]}`), existsSync(inDriveC(FOLDER, "node.exe"))]).toEqual([
    undefined,
    false,
  ]);
});
