// The real host, fed by hand: versions, broken frames, and each limit just below and above.

import { once } from "node:events";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { LIMITS, MiB } from "../../protocol/limits.ts";
import { Desk, failure } from "../rig/desk.js";
import { NativePort, SITE } from "../rig/native-port.js";

const desk = new Desk();
const port = new NativePort(desk);
const codeOf = async (promise) => (await failure(promise)).code;
const request = (id, method, params) => ({ jsonrpc: "2.0", id, method, params });
const HELLO = request(0, "hello", { protocol: 1 });

beforeAll(async () => {
  await (await desk.install()).addFixtures("net");
  await desk.gangway("grant", SITE, "net");
});
afterAll(() => port.close().then(() => desk.remove()));

/** Posts frames on a new channel. `replies` fills with messages, and with frames that are none. */
function post(...frames) {
  const replies = [];
  const channel = port.channel((frame) =>
    replies.push(...(typeof frame === "string" ? JSON.parse(frame) : [frame])),
  );
  onTestFinished(() => void channel.close());
  for (const frame of frames) channel.post(Array.isArray(frame) ? JSON.stringify(frame) : frame);
  return replies;
}
async function replyTo(...frames) {
  const replies = post(...frames);
  const isFinal = (reply) => reply.id > 0 || reply.error || reply.close || reply.refuse;
  await expect.poll(() => replies.some(isFinal)).toBe(true);
  const reply = replies.find(isFinal);
  const error = reply.error ?? reply.close;
  return error ? `${error.data.code}: ${error.message}` : (reply.refuse?.code ?? reply.result);
}

describe("the handshake says which part to update", () => {
  test.each([
    [2, "Update the Gangway program on this computer"],
    [0, "Update this page's copy of the Gangway client library"],
  ])("for a client of protocol %i", async (protocol, words) => {
    expect(await replyTo([request(0, "hello", { protocol })])).toMatch(
      new RegExp(`VERSION_MISMATCH.*${words}`),
    );
  });

  test("for an old extension", async () => {
    const old = new NativePort(desk);
    const ended = once(old.host(), "close");
    old.send("hello", { protocol: 0, version: "0" });
    await ended;
    expect(old.problems[0].message).toContain("Update the Gangway browser extension");
  });

  test("and must come first", async () =>
    expect(await replyTo([request(1, "open", { plugin: "net" })])).toContain("must be hello"));
});

describe("native messages", () => {
  const framed = (text, length = Buffer.byteLength(text)) =>
    Buffer.concat([Buffer.from(new Uint32Array([length]).buffer), Buffer.from(text)]);

  test("that are malformed get an error, and the host goes on", async () => {
    const plugin = await port.plugin("net");
    for (const text of ["{", "null", "", '{"jsonrpc":"2.0","method":"exec"}'])
      port.process.stdin.write(framed(text));
    expect(await plugin.add(1, 1)).toBe(2);
    expect(port.problems.splice(0).map(({ data }) => data.code)).toEqual(Array(4).fill("BAD_MESSAGE"));
  });

  test.each([
    ["oversized", framed("", 2 ** 32 - 1), "over the limit"],
    ["truncated", framed("{}", 100), "ended 6 bytes into"],
  ])("that are %s end the host with the reason, and its worker too", async (_, bytes, words) => {
    const before = desk.workers();
    const doomed = new NativePort(desk);
    await doomed.plugin("net");
    const ended = once(doomed.process, "close");
    doomed.process.stdin.end(bytes);
    await ended;
    expect(doomed.problems[0].message).toContain(words);
    await expect.poll(() => desk.workers()).toEqual(before);
  });
});

test.each([
  [["{}"], "not a batch"],
  [[[HELLO, request(1, "call", { plugin: "../x", target: 0, member: "add", args: [] })]], "params.plugin"],
  [[[HELLO, request(1, "load", { directory: "/" })]], "Unknown message"],
  [
    [[HELLO, { jsonrpc: "2.0", method: "connect", params: { context: { isUser: "true" } } }]],
    "Unknown message",
  ],
  [
    [[HELLO, request(1, "call", { plugin: "net", target: 0, member: "bytes", args: [{ $: "part", v: 3 }] })]],
    "part that did not come",
  ],
  [[{ begin: [10] }, { chunk: "AAAA" }, [HELLO]], "cut short"],
  [[{ begin: [2] }, { chunk: "AAAA" }], "longer than announced"],
  [[{ begin: [3] }, { chunk: "A*A*" }], "not base64"],
])("a page's malformed message gets a clear error: %#", async (frames, words) => {
  expect(await replyTo(...frames)).toMatch(new RegExp(`BAD_MESSAGE: .*${words}`));
});

describe("limits", () => {
  const nested = (depth) => JSON.parse(`${"[".repeat(depth)}${"]".repeat(depth)}`);
  const echo = (value) => [
    HELLO,
    request(1, "call", { plugin: "net", target: 0, member: "typeOf", args: [value] }),
  ];

  test("JSON may be 64 levels deep, of which a message takes four", async () => {
    expect([await replyTo(echo(nested(60))), await replyTo(echo(nested(61)))]).toEqual([
      "Object[]",
      expect.stringContaining("TOO_LARGE"),
    ]);
    const plugin = await port.plugin("net");
    expect([await plugin.typeOf(nested(60)), await codeOf(plugin.typeOf(nested(61)))]).toEqual([
      "Object[]",
      "TOO_LARGE",
    ]);
    expect([await plugin.chain(58), await codeOf(plugin.chain(59))]).toEqual([
      expect.any(Object),
      "TOO_LARGE",
    ]);
  });

  test("a value may be 256 MiB, in each direction", async () => {
    const plugin = await port.plugin("net");
    const fast = await port.plugin("net", { origin: "https://large.example" });
    expect(await codeOf(plugin.length(new Uint8Array(LIMITS.valueBytes + 1)))).toBe("TOO_LARGE");
    expect(await replyTo({ begin: [10, LIMITS.valueBytes + 1] })).toBe("TOO_LARGE");
    expect(await codeOf(plugin.zeros(LIMITS.valueBytes + 1))).toBe("TOO_LARGE");
    expect(await fast.length(new Uint8Array(LIMITS.valueBytes))).toBe(LIMITS.valueBytes);
    expect((await fast.zeros(LIMITS.valueBytes)).length).toBe(LIMITS.valueBytes);
  });

  test("a message may have 32 MiB of JSON and 16,384 parts", async () => {
    const announce = async (begin) => {
      const replies = post({ begin });
      await expect.poll(() => replies.length).toBe(1);
      return replies[0].refuse?.code ?? "taken";
    };
    const parts = (count) => [10, ...Array(count).fill(1)];
    expect([await announce([LIMITS.jsonBytes]), await announce([LIMITS.jsonBytes + 1])]).toEqual([
      "taken",
      "TOO_LARGE",
    ]);
    expect([await announce(parts(LIMITS.parts)), await announce(parts(LIMITS.parts + 1))]).toEqual([
      "taken",
      "TOO_LARGE",
    ]);
  });

  test("an origin may have 512 MiB in flight over all its tabs, and others keep theirs", async () => {
    const held = [post({ begin: [1, 256 * MiB - 1] }), post({ begin: [1, 255 * MiB - 1] })];
    await expect.poll(() => held.flat().map(({ ack }) => ack)).toEqual([0, 0]);
    const plugin = await port.plugin("net");
    expect(await plugin.length(new Uint8Array(MiB - 1000))).toBe(MiB - 1000);
    expect(await codeOf(plugin.length(new Uint8Array(MiB)))).toBe("BUSY");
    expect(
      await (await port.plugin("net", { origin: "https://other.example" })).length(new Uint8Array(MiB)),
    ).toBe(MiB);
  });

  test("10,000 calls may be unanswered, by the client's count and by the host's", async () => {
    const computer = await port.connect();
    const plugin = await computer.plugin("net");
    const calls = Array.from({ length: LIMITS.openCalls }, () => plugin.nothing());
    expect(await codeOf(plugin.nothing())).toBe("BUSY");
    await Promise.all(calls);

    const waiting = (id) => request(id, "call", { plugin: "net", target: 0, member: "forever", args: [] });
    const batches = Array.from({ length: 10 }, (_, batch) =>
      Array.from({ length: 1000 }, (_, index) => waiting(1000 * batch + index + 1)),
    );
    const replies = post([HELLO], ...batches, [waiting(10_001)]);
    await expect
      .poll(() => replies.slice(1).map(({ id, error }) => [id, error.data.code]))
      .toEqual([[10_001, "BUSY"]]);
    expect(await plugin.add(1, 1)).toBe(2);
  });
});

test("calls that wait for consent run in order once it is given, but not one that was cancelled", async () => {
  let allow;
  port.answer = () => new Promise((answer) => (allow = answer));
  const record = (id) => request(id, "call", { plugin: "net", target: 0, member: "record", args: [id] });
  const replies = [];
  const channel = port.channel((frame) => replies.push(...JSON.parse(frame)), "https://asking.example");
  const cancel = { jsonrpc: "2.0", method: "cancel", params: { plugin: "net", id: 2 } };
  channel.post(
    JSON.stringify([
      HELLO,
      record(1),
      record(2),
      record(3),
      cancel,
      request(4, "call", { plugin: "net", target: 0, member: "seen", args: [] }),
    ]),
  );
  await expect.poll(() => allow).toBeDefined();
  allow("once");
  await expect.poll(() => replies.find(({ id }) => id === 4)?.result).toEqual([1, 3]);
  channel.close();
});
