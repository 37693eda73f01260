import { describe, expect, test } from "vitest";
import { DRIVERS } from "../rig/cups.js";
import { isRed, makeImage, Picture, sizesOf, textOf, withOrientation } from "../rig/paper.js";
import { printShop } from "../rig/print-shop.js";

const shop = printShop({ Raw: undefined, Pdf: DRIVERS.pdf });

describe("images", () => {
  /** 200 × 100, blue, with a red top left corner. */
  const flag = (format, ...more) =>
    makeImage(
      "-size",
      "200x100",
      "xc:blue",
      "-fill",
      "red",
      "-draw",
      "rectangle 0,0 49,49",
      ...more,
      `${format}:-`,
    );
  const atActualSize = async (data) =>
    Picture.ofPage(await shop.print("Raw", { type: "image", data, dpi: 72 }));
  const corner = (picture) => [
    picture.width,
    picture.height,
    ...picture.box(isRed).map((value) => Math.round(value / 10) * 10),
  ];

  test.each([
    ["png"],
    ["jpeg"],
    ["jpeg", "-interlace", "Plane"],
    ["jpeg", "-colorspace", "CMYK"],
    ["gif"],
    ["bmp"],
    ["webp"],
  ])("%s %s %s prints", async (...how) => {
    const picture = await atActualSize(await flag(...how));
    expect(corner(picture)).toEqual([200, 100, 0, 0, 50, 50]);
  });

  test.each([
    [1, [200, 100, 0, 0, 50, 50]],
    [2, [200, 100, 150, 0, 200, 50]],
    [3, [200, 100, 150, 50, 200, 100]],
    [4, [200, 100, 0, 50, 50, 100]],
    [5, [100, 200, 0, 0, 50, 50]],
    [6, [100, 200, 50, 0, 100, 50]],
    [7, [100, 200, 50, 150, 100, 200]],
    [8, [100, 200, 0, 150, 50, 200]],
  ])("a photo with EXIF orientation %i is upright", async (orientation, expected) => {
    expect(corner(await atActualSize(withOrientation(await flag("jpeg"), orientation)))).toEqual(expected);
  });

  test("transparent is white", async () => {
    const picture = await atActualSize(
      await makeImage(
        "-size",
        "40x40",
        "xc:none",
        "-fill",
        "rgba(0,0,0,0.5)",
        "-draw",
        "rectangle 20,0 39,39",
        "png32:-",
      ),
    );
    expect(picture.pixel(5, 20)).toEqual([255, 255, 255]);
    expect(Math.abs(picture.pixel(30, 20)[0] - 127)).toBeLessThan(3);
  });

  test("on an office printer, an image is upright, and as wide as the default paper", async () => {
    const job = await shop.print("Pdf", { type: "image", data: await flag("png") });
    const [left, top, right, bottom] = (await Picture.ofPage(job))
      .keep("image-on-a4")
      .box((pixel) => pixel.some((channel) => channel < 200));
    expect(await sizesOf(job)).toEqual([[210, 297]]);
    expect([Math.round((right - left) / 10), Math.round((bottom - top) / 10)]).toEqual([56, 28]);
  });

  test("25 photos make one job, no larger than their files", async () => {
    const data = await makeImage(
      "-seed",
      "1",
      "-size",
      "400x300",
      "plasma:",
      "-resize",
      "4000x3000",
      "jpeg:-",
    );
    const job = await shop.print("Raw", {
      paper: "A4",
      parts: Array(25).fill({ type: "image", data: withOrientation(data, 6) }),
    });
    expect(await sizesOf(job)).toEqual(Array(25).fill([210, 297]));
    expect(job.length).toBeLessThan(26 * data.length);
  });

  test("an image that is cut short, or claims too many pixels, is refused", async () => {
    const photo = await makeImage("-seed", "1", "-size", "400x300", "plasma:", "jpeg:-");
    expect(await shop.refusal("Raw", { type: "image", data: photo.subarray(0, photo.length / 2) })).toContain(
      "cut short",
    );
    const bitmap = Buffer.from(await flag("bmp"));
    for (const offset of [18, 22]) bitmap.writeInt32LE(20_000, offset);
    expect(await shop.refusal("Raw", { type: "image", data: bitmap }, "TOO_LARGE")).toContain("20000×20000");
  });
});

describe("text", () => {
  const CLEAN = "Qty     Étiquette\nПринтер Ελλάδα\n";
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const preview = async (request) =>
    Buffer.from((await shop.printing.preview({ printer: "Pdf", type: "text", ...request }, 60))[0].png);

  test("arrives on the default paper", async () => {
    const job = await shop.print("Pdf", { type: "text", data: CLEAN });
    expect([await sizesOf(job), (await textOf(job)).split(/\s+/).filter(Boolean).sort()]).toEqual([
      [[210, 297]],
      ["Qty", "Étiquette", "Ελλάδα", "Принтер"],
    ]);
  });

  test.each([
    ["UTF-8", Buffer.from(CLEAN)],
    ["a byte-order mark", Buffer.from(`\ufeff${CLEAN}`)],
    ["a byte-order mark in a string", `\ufeff${CLEAN}`],
    ["UTF-16", utf16(`\ufeff${CLEAN}`)],
    ["big-endian UTF-16", utf16(`\ufeff${CLEAN}`).swap16()],
    ["UTF-16 without a mark", utf16(CLEAN)],
    ["big-endian UTF-16 without a mark", utf16(CLEAN).swap16()],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["tabs", CLEAN.replace(/ +/g, "\t")],
  ])("in %s prints as the clean text does", async (_, data) => {
    expect((await preview({ data })).equals(await preview({ data: CLEAN }))).toBe(true);
    expect((await preview({ data })).equals(await preview({ data: CLEAN.replace("É", "E") }))).toBe(false);
  });

  test("a legacy code page is never guessed", async () => {
    const data = Buffer.from("café", "latin1");
    expect(await shop.refusal("Pdf", { type: "text", data })).toContain("windows-1252");
    expect((await preview({ data, encoding: "windows-1252" })).equals(await preview({ data: "café" }))).toBe(
      true,
    );
  });

  test("other scripts find their fonts, and right-to-left lines start on the right", async () => {
    const job = await shop.print("Raw", {
      type: "text",
      paper: "A6",
      fontSize: 14,
      data: "日本語のラベル 中文\nOrder שלום עולם 42\n\fمرحبا بالعالم 123",
    });
    (await Picture.ofPage(job)).keep("scripts");
    expect(await textOf(job)).toMatch(/のラベル[^]*שלום עולם/);
    expect((await Picture.ofPage(job, 2)).keep("scripts-rtl").box()[0]).toBeGreaterThan(120);
  });

  test("long text wraps and runs on, and loses no word", async () => {
    const words = Array.from({ length: 3000 }, (_, number) => `word${number}`);
    const job = await shop.print("Raw", { type: "text", data: words.join(" "), orientation: "landscape" });
    expect((await sizesOf(job)).length).toBeGreaterThan(3);
    expect((await textOf(job, "-raw")).split(/\s+/).filter(Boolean)).toEqual(words);
  });

  test("a control character, or one that no font has, is named", async () => {
    expect(await shop.refusal("Pdf", { type: "text", data: "a\n\x1b@" })).toContain(
      "Line 2 of the text has the control character U+001B",
    );
    expect(await shop.refusal("Pdf", { type: "text", data: "\u{10FFFD}" })).toContain("U+10FFFD");
  });
});
