// The conformance suite, part one: values are exact both ways, or refused by name.

import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Desk, failure } from "../rig/desk.js";
import { RUNTIMES } from "../rig/fixtures.js";
import { NativePort } from "../rig/native-port.js";

const desk = new Desk();
const port = new NativePort(desk);
const GUID = "0f8fad5b-d9cb-469f-a165-70867728950e";
const seeded = { seed: 20, numRuns: 60 };

beforeAll(() => desk.install().then(() => desk.addFixtures(...RUNTIMES)));
afterAll(() => port.close().then(() => desk.remove()));

describe.each(RUNTIMES)("on %s", (runtime) => {
  let plugin;
  beforeAll(async () => void (plugin = await port.plugin(runtime)));

  test.each([
    ["bool", [true, false]],
    ["byte", [0, 255]],
    ["int", [-(2 ** 31), 2 ** 31 - 1]],
    ["uInt", [2 ** 32 - 1]],
    ["long", [2n ** 63n - 1n, -(2n ** 63n)]],
    ["uLong", [2n ** 64n - 1n]],
    ["big", [10n ** 40n, -1n]],
    ["float", [0.1, 1.5, NaN, -Infinity, -0]],
    ["double", [0.1 + 0.2, NaN, Infinity, -0, Number.MIN_VALUE, Number.MAX_VALUE]],
    ["decimal", ["79228162514264337593543950335", "1.10", "-0.0000000000000000000000000001"]],
    [
      "string",
      [
        "",
        null,
        "a\0b",
        "🖨️ Étiquette",
        "\ud800 alone",
        '"\\\n\u2028',
        `\ufeff${"é".repeat(100_000)}`,
        "\udc00".repeat(40_000),
      ],
    ],
    ["char", ["é"]],
    ["guid", [GUID]],
    ["dateTime", ["2030-01-31T08:00:00.1234567Z", "2030-01-31T08:00:00"]],
    ["offset", ["2030-01-31T08:00:00.1234567+05:45"]],
    ["span", ["1.02:03:04.0000005"]],
    ["color", ["lightBlue"]],
    ["access", [["read", "write"], ["none"]]],
    ["maybe", [null, 4]],
    ["bytes", [new Uint8Array(), new Uint8Array([0, 255]), new Uint8Array(100_000).fill(7)]],
    ["stream", [new Uint8Array([1, 2, 3])]],
    ["jagged", [[[1], [], [2, 3]]]],
    ["list", [["a", "b"]]],
    ["set", [[1, 2]]],
    ["dictionary", [{ A: 1, $: 2, "a b": 3 }]],
    ["map", [new Map([[1, "one"]])]],
    ["tuple", [[1, "one"]]],
    ["line", [{ sku: "A", quantity: 2, price: "9.99" }]],
    ["point", [{ x: 1, y: -1 }]],
    [
      "order",
      [
        {
          id: GUID,
          lines: [{ sku: "A", quantity: 1, price: "1" }],
          tags: { big: 2n ** 60n },
          due: null,
          count: 1,
          note: "n",
        },
      ],
    ],
    ["any", [{ list: [1, 1.5, "x", null, true, 5n], bytes: new Uint8Array([1]) }]],
  ])("%s comes back as it went", async (member, values) => {
    for (const value of values) expect(await plugin[member](value)).toEqual(value);
  });

  test.each([
    ["long", 5, 5n],
    ["int", 5n, 5],
    ["decimal", 0.1, "0.1"],
    ["decimal", 12n, "12"],
    ["dateTime", new Date("2030-01-31T08:00:00.123Z"), "2030-01-31T08:00:00.123Z"],
    ["offset", new Date(0), "1970-01-01T00:00:00+00:00"],
    ["color", "light-blue", "lightBlue"],
    ["color", 1, "lightBlue"],
    ["bytes", new Uint8Array([9, 8, 7]).buffer, new Uint8Array([9, 8, 7])],
    ["bytes", new Uint8Array([9, 8, 7]).subarray(1), new Uint8Array([8, 7])],
    ["stream", new Blob(["hi"]), new Uint8Array([104, 105])],
    ["doubles", new Float64Array([0.5]), [0.5]],
    ["set", new Set([3]), [3]],
    ["map", { 1: "one" }, new Map([[1, "one"]])],
    ["line", { sku: "A", quantity: 2, price: undefined }, { sku: "A", quantity: 2, price: "1" }],
    ["typeOf", 2n ** 63n, "UInt64"],
  ])("%s also takes %o", async (member, value, result) => {
    expect(await plugin[member](value)).toEqual(result);
  });

  test.each([
    ["int", 1.5, "value is 1.5"],
    ["int", 2 ** 31, "in its range"],
    ["int", NaN, "value is NaN"],
    ["int", "5", 'value is "5"'],
    ["int", null, "value is null"],
    ["byte", -1, "value is -1"],
    ["long", 2 ** 53, "safe integer"],
    ["long", 2n ** 63n, "in its range"],
    ["uLong", -1n, "value is -1n"],
    ["float", 0.1 + 0.2, "hold exactly"],
    ["float", 1e300, "hold exactly"],
    ["double", 5n, "value is 5n"],
    ["decimal", "0.12345678901234567890123456789012", "28 digits"],
    ["decimal", 1e-40, "28 digits"],
    ["decimal", NaN, "value is NaN"],
    ["char", "🖨", "one UTF-16 unit"],
    ["guid", "nope", "Guid"],
    ["dateTime", "2030-01-31T08:00:00+05:45", "offset"],
    ["dateTime", "31/01/2030", "2030-01-31"],
    ["offset", "2030-01-31T08:00:00", "+02:00"],
    ["offset", "2030-01-31T08:00:00.123456789Z", "value is"],
    ["color", "green", '"red", "lightBlue"'],
    ["color", 7, "value is 7"],
    ["bytes", "aGk=", "Uint8Array"],
    ["jagged", [[1], [2, "x"]], "value[1][1]"],
    ["line", { sku: "A" }, "value.quantity is missing"],
    ["line", { sku: "A", quantity: 1, colour: "red" }, "It has: sku, quantity, price"],
    ["order", { lines: [{ sku: "A", quantity: 0.5 }] }, "value.lines[0].quantity"],
    ["order", { secret: "x" }, '"secret"'],
    ["tuple", [1], "an array of 2"],
    ["any", Symbol("s"), "a symbol"],
    ["any", new Date(NaN), "invalid Date"],
  ])("%s refuses %o", async (member, value, words) => {
    expect(await failure(plugin[member](value))).toMatchObject({
      code: "BAD_ARGUMENT",
      message: expect.stringContaining(words),
    });
  });

  test("every double reaches .NET, and returns, bit for bit", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.double({ noNaN: true }), { minLength: 100, maxLength: 100 }),
        async (values) => {
          expect(await plugin.bitsOf(values)).toEqual([
            ...new BigInt64Array(new Float64Array(values).buffer),
          ]);
          expect(await plugin.doubles(values)).toEqual(values);
        },
      ),
      seeded,
    ));

  test("any UTF-16 reaches .NET unit for unit", () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.integer({ min: 0, max: 0xffff }), { maxLength: 200 }), async (units) => {
        const text = String.fromCharCode(...units);
        expect(await plugin.unitsOf(text)).toEqual(units);
        expect(await plugin.string(text)).toBe(text);
      }),
      seeded,
    ));

  test("any JSON returns from an object parameter", () =>
    fc.assert(
      fc.asyncProperty(fc.jsonValue({ maxDepth: 6 }), async (value) => {
        expect(JSON.stringify(await plugin.any(value))).toBe(JSON.stringify(value));
      }),
      seeded,
    ));

  test("a cycle is named, in either direction", async () => {
    const loop = { next: {} };
    loop.next.next = loop;
    expect(await failure(plugin.any(loop))).toMatchObject({
      code: "BAD_ARGUMENT",
      message: expect.stringContaining("next.next contains itself"),
    });
    expect(await failure(plugin.cycle())).toMatchObject({
      code: "BAD_RESULT",
      message: expect.stringContaining("result.next contains itself"),
    });
  });

  test("a buffer may be reused as soon as the call is made", async () => {
    const buffer = new Uint8Array(200_000).fill(1);
    const echoed = plugin.bytes(buffer);
    buffer.fill(2);
    expect(new Set(await echoed)).toEqual(new Set([1]));
  });

  test("an anonymous object travels as data", async () =>
    expect(await plugin.anonymous()).toEqual({ answer: 42 }));

  test("the command line keeps numbers exact too", async () => {
    expect(await desk.gangway("call", runtime, "long", "-9223372036854775807")).toBe(
      "-9223372036854775807\n",
    );
    expect(await desk.gangway("call", runtime, "decimal", "0.1234567890123456789012")).toBe(
      '"0.1234567890123456789012"\n',
    );
    expect(await desk.call(runtime, "count", 3)).toEqual([1, 2, 3]);
    expect(await desk.refusal("call", runtime, "string", "bare")).toContain("needs its own quotes");
  });
});
