// Seeded properties of what we encode and decode.

import { PassThrough } from "node:stream";
import { Input, Output } from "chrome-native-messaging";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { frameReader, frameWriter } from "../../host/browser/framing.ts";
import { pipeReader, writeFrame } from "../../host/workers/pipe.ts";
import { isTooDeep } from "../../protocol/batch.ts";
import { GangwayError } from "../../protocol/errors.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { Link } from "../../protocol/link.ts";
import { frame } from "../../protocol/messages.ts";
import { isSecure, matchesPattern, normalizeOrigin, normalizePattern } from "../../protocol/origin.ts";
import { decode, Encoder } from "../../protocol/values.ts";
import { split } from "../rig/mutations.js";

process.noDeprecation = true;
const seeded = { seed: 20, numRuns: 200 };
const cuts = fc.array(fc.nat(), { maxLength: 20 });
const message = fc.record({ text: fc.string({ unit: "grapheme" }), number: fc.integer() });
const settle = () => new Promise((done) => setImmediate(done));

describe("native messages", () => {
  const framesOf = (messages) => {
    const output = new Output({ highWaterMark: 1e6 });
    const pieces = [];
    output.on("data", (piece) => pieces.push(piece));
    for (const one of messages) output.write(one);
    return new Promise((done) => output.on("end", () => done(Buffer.concat(pieces))).end());
  };
  const read = (chunks) => {
    const messages = [];
    const reader = frameReader({
      message: (one) => messages.push(one),
      fault: (error) => messages.push(error),
    });
    chunks.forEach(reader.push);
    reader.end();
    return messages;
  };

  test("from chrome-native-messaging are read, however they are split", () =>
    fc.assert(
      fc.asyncProperty(fc.array(message), cuts, async (messages, at) => {
        expect(read(split(await framesOf(messages), at))).toEqual(messages);
      }),
      seeded,
    ));

  test("are read 50,000 in one write", async () => {
    expect(read([await framesOf(Array(50_000).fill({}))])).toHaveLength(50_000);
  });

  test("of ours are read by chrome-native-messaging", async () => {
    const messages = fc.sample(message, seeded);
    const wire = new PassThrough();
    const received = [];
    wire.pipe(new Input()).on("data", (one) => received.push(one));
    messages.forEach(frameWriter(wire));
    await expect.poll(() => received).toEqual(messages);
  });
});

test("frames to a worker are read, however they are split", () =>
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(), fc.string({ unit: "grapheme" }), fc.array(fc.uint8Array()))),
      cuts,
      (frames, at) => {
        const written = [];
        for (const one of frames) writeFrame({ write: (bytes) => written.push(bytes) }, ...one);
        const received = [];
        split(Buffer.concat(written), at).forEach(
          pipeReader((channel, json, parts) =>
            received.push([channel, json, parts.map((part) => new Uint8Array(part))]),
          ),
        );
        expect(received).toEqual(frames);
      },
    ),
    seeded,
  ));

test("any value survives encoding", () => {
  const large = fc.nat(3).map((count) => "é🖨".repeat(count * 6000));
  const leaf = fc.oneof(
    fc.constant(null),
    fc.boolean(),
    fc.double(),
    fc.bigInt(),
    fc.string({ unit: "binary" }),
    large,
    fc.uint8Array(),
    fc.date({ noInvalidDate: true }),
  );
  const key = fc.oneof(fc.string(), fc.constantFrom("$", "v", "__proto__"));
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      leaf,
      fc.array(tie("value")),
      fc.array(fc.tuple(key, tie("value"))).map(Object.fromEntries),
      fc.array(fc.tuple(fc.integer(), tie("value"))).map((pairs) => new Map(pairs)),
    ),
  }));
  fc.assert(
    fc.property(value, (original) => {
      const encoder = new Encoder();
      expect(decode(JSON.parse(encoder.encode(original, "value")), encoder.parts)).toEqual(original);
    }),
    seeded,
  );
});

describe("a link", () => {
  /** Two ends, joined through JSON as a browser joins them. */
  function joined(options = {}) {
    const received = [];
    const posted = [];
    const carry = (to) => (sent) => {
      const text = JSON.stringify(sent);
      posted.push(text);
      queueMicrotask(() => to().accept(frame.parse(JSON.parse(text))));
    };
    const sender = new Link({ post: carry(() => receiver), receive() {} });
    const receive = (batch, parts) =>
      received.push(
        ...JSON.parse(batch).map((text) => [text, parts.map((part) => Buffer.from(part).toString("hex"))]),
      );
    const receiver = new Link({ post: carry(() => sender), receive, ...options });
    return { sender, received, posted };
  }

  test("delivers every message in order, in frames that a browser takes, with any window", () => {
    const text = fc
      .tuple(fc.string({ unit: "grapheme", maxLength: 3 }), fc.constantFrom(1, 1, 1, 20_000))
      .map(([unit, times]) => unit.repeat(times));
    const part = fc
      .tuple(fc.nat(100_000), fc.nat(255))
      .map(([size, value]) => new Uint8Array(size).fill(value));
    return fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(text, fc.array(part, { maxLength: 2 }), fc.boolean()), { maxLength: 6 }),
        fc.integer({ min: 5000, max: 2e6 }),
        async (messages, window) => {
          const { sender, received, posted } = joined({ window: () => window });
          for (const [one, parts, asBlobs] of messages)
            sender.send(JSON.stringify(one), asBlobs ? parts.map((bytes) => new Blob([bytes])) : parts);
          while (sender.backlog > 0) await settle();
          await settle();
          expect(received).toEqual(
            messages.map(([one, parts]) => [one, parts.map((bytes) => Buffer.from(bytes).toString("hex"))]),
          );
          expect(Math.max(0, ...posted.map((json) => Buffer.byteLength(json)))).toBeLessThan(
            LIMITS.nativeMessageBytes - 200,
          );
        },
      ),
      { ...seeded, numRuns: 60 },
    );
  });

  test("sends calls that are made together as one frame", async () => {
    const { sender, posted } = joined();
    for (let count = 0; count < 100; count++) sender.send(`"${count}"`);
    await settle();
    expect(posted).toHaveLength(1);
  });

  test("sends no more than the window, and one chunk, until it hears back", async () => {
    const frames = [];
    const sender = new Link({ post: (sent) => frames.push(sent), receive() {} });
    sender.send("1", [new Uint8Array(5_000_000)]);
    await settle();
    sender.accept({ ack: 0, window: 40_000 });
    await settle();
    expect(frames.slice(1).reduce((sum, { chunk }) => sum + Buffer.from(chunk, "base64").length, 0)).toBe(
      40_003,
    );
  });

  test("goes on after a transfer that is refused, or whose file cannot be read", async () => {
    const admit = (bytes) => {
      if (bytes > 1000) throw new GangwayError("BUSY", "No room.");
    };
    const { sender, received } = joined({ admit });
    const unreadable = Object.assign(new Blob(["abc"]), {
      slice: () => ({ size: 3, arrayBuffer: () => Promise.reject(new Error()) }),
    });
    const errors = [];
    for (const part of [new Uint8Array(2000), unreadable])
      sender.send('"lost"', [part], ({ code }) => errors.push(code));
    sender.send('"kept"', [new Uint8Array([1])]);
    await expect.poll(() => [errors, received]).toEqual([["BUSY", "BAD_ARGUMENT"], [["kept", ["01"]]]]);
  });
});

test("brackets inside strings do not count as depth", () => {
  expect([
    isTooDeep(JSON.stringify(['\\"' + "[".repeat(100)])),
    isTooDeep(`["\\\\",${"[".repeat(64)}`),
  ]).toEqual([false, true]);
});

describe("origins", () => {
  test.each(["https://shop.example", "HTTPS://Shop.Example/", " https://shop.example:443 "])(
    "%j is https://shop.example",
    (typed) => {
      expect(normalizeOrigin(typed)).toBe("https://shop.example");
    },
  );

  test.each([
    "shop.example",
    "https://shop.example/app",
    "https://me@shop.example",
    "file:///c",
    "null",
    "https://*.example",
  ])("%j is refused", (typed) => {
    expect(() => normalizeOrigin(typed)).toThrow(GangwayError);
  });

  test("a pattern has one wildcard, at its start", () => {
    expect(() => normalizePattern("https://*.*.example")).toThrow("wildcard");
    expect(matchesPattern("http://anything:81", normalizePattern("*"))).toBe(true);
  });

  test("secure means https or loopback", () => {
    const origins = [
      "https://a.example",
      "http://localhost:3000",
      "http://[::1]",
      "http://127.0.0.1.evil.example",
      "http://notlocalhost",
    ];
    expect(origins.map(isSecure)).toEqual([true, true, true, false, false]);
  });
});
