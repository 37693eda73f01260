// Raw data, ZPL and ESC/POS, judged by decoding what reaches the printer.

import { randomBytes } from "node:crypto";
import { describe, expect, test } from "vitest";
import { shippingLabel, TRACKING_NUMBER } from "../../examples/demo/samples.ts";
import { DRIVERS } from "../rig/cups.js";
import { failure } from "../rig/desk.js";
import { decodeEscPos, decodeZpl, makeImage, makePdf, MM, Picture } from "../rig/paper.js";
import { printShop } from "../rig/print-shop.js";

const shop = printShop({ Raw: undefined, Zebra: DRIVERS.zebra, PostScript: DRIVERS.postscript });
const CUT = [0x1d, 0x56, 66, 0];

describe("raw data", () => {
  test.each(["Raw", "Zebra", "PostScript"])("arrives unchanged on the %s queue", async (printer) => {
    const data = randomBytes(300_000);
    expect((await shop.print(printer, { type: "raw", data })).equals(data)).toBe(true);
  });

  test("copies and parts repeat it exactly", async () => {
    const parts = ["A", "B"].map((data) => ({ type: "raw", data }));
    expect(`${await shop.print("Zebra", { parts, copies: 3 })}`).toBe("ABABAB");
    expect(`${await shop.print("Raw", { parts, copies: 2, collate: false })}`).toBe("AABB");
    const data = randomBytes(700_000);
    expect(
      (await shop.print("Raw", { type: "raw", data, copies: 3 })).equals(Buffer.concat([data, data, data])),
    ).toBe(true);
  });

  test.each([
    [undefined, "é€", "c3a9e282ac"],
    ["cp858", "é€", "82d5"],
    ["windows-1251", "Да", "c4e0"],
    ["shift_jis", "日", "93fa"],
  ])("a string goes in %s", async (encoding, data, hex) => {
    expect((await shop.print("Raw", { type: "raw", data, encoding })).toString("hex")).toBe(hex);
  });

  test.each([
    [{ data: "5 €", encoding: "cp437" }, 'cp437 has no "€" (U+20AC), at character 3'],
    [{ data: "🖨", encoding: "latin1" }, "U+1F5A8"],
    [{ data: "\ud800" }, "U+D800"],
    [{ data: "x", encoding: "klingon" }, "no encoding"],
    [{ data: new Uint8Array(1), encoding: "cp437" }, "given as a string"],
    [{ data: "x", duplex: true }, "duplex cannot be honoured"],
    [{ data: "x", paper: "A4" }, "paper cannot be honoured"],
  ])("%o is refused", async (request, words) =>
    expect(await shop.refusal("Raw", { type: "raw", ...request })).toContain(words),
  );

  test("has no preview", async () => {
    expect(
      (await failure(shop.printing.preview({ printer: "Raw", type: "raw", data: "x" }))).message,
    ).toContain("only the printer knows");
  });
});

describe("ZPL", () => {
  const zpl = async (request, printer = "Raw") =>
    decodeZpl(await shop.print(printer, { language: "zpl", ...request }));

  test.each([
    [203, 0.72, 812, 1218],
    [203, 0.9, 812, 1218],
    [203, 1.4, 812, 1218],
    [300, 0.72, 1200, 1800],
  ])("at %i dpi, a Code 128 with bars of %d points scans", async (dpi, module, width, height) => {
    const labels = await zpl({ type: "pdf", data: await shippingLabel(module), dpi }, "Zebra");
    expect(labels.map((label) => [label.width, label.height])).toEqual([[width, height]]);
    expect(await labels[0].keep(`zpl-${dpi}-${module}`).barcode()).toBe(TRACKING_NUMBER);
  });

  test("the preview is the label, dot for dot", async () => {
    const request = { type: "pdf", data: await shippingLabel(), language: "zpl" };
    const [{ png }] = await shop.printing.preview({ printer: "Raw", ...request });
    expect(
      Picture.fromPng(png)
        .png()
        .equals((await zpl(request))[0].png()),
    ).toBe(true);
  });

  test("an image's pixel is a dot", async () => {
    const data = await makeImage(
      "-size",
      "101x50",
      "xc:white",
      "+antialias",
      "-draw",
      "line 7,3 7,40",
      "png:-",
    );
    const [label] = await zpl({ type: "image", data });
    expect([label.width, label.height, label.box()]).toEqual([101, 50, [7, 3, 8, 41]]);
  });

  test("grey is thresholded, or dithered in proportion", async () => {
    const data = await makeImage("-size", "400x800", "xc:gray(75%)", "png:-");
    const blackShare = async (options) => {
      const [label] = await zpl({ type: "image", data, ...options });
      const dots = Array.from(
        { length: 400 * 800 },
        (_, index) => label.pixel(index % 400, Math.floor(index / 400))[0],
      );
      return dots.filter((value) => value === 0).length / dots.length;
    };
    expect([await blackShare({}), await blackShare({ threshold: 220 })]).toEqual([0, 1]);
    expect(await blackShare({ dither: true })).toBeCloseTo(0.25, 1);
  });

  test("pages times copies make the labels", async () => {
    expect(
      await zpl({ type: "pdf", data: await makePdf({ size: [144, 144], pages: 2 }), copies: 3 }),
    ).toHaveLength(6);
  });

  test("an 8.5×200 in page runs on over two labels, to its last line", async () => {
    const draw = (page) => page.drawRectangle({ x: 0, y: 0, width: 612, height: 10 });
    const labels = await zpl({ type: "pdf", data: await makePdf({ size: [612, 14_400], draw }) });
    expect([labels.length, labels[0].height + labels[1].height]).toEqual([2, 200 * 203]);
    expect([labels[0].pixel(85, 85), labels[1].pixel(1000, labels[1].height - 2)]).toEqual([
      [0, 0, 0],
      [0, 0, 0],
    ]);
  });
});

describe("ESC/POS", () => {
  const escpos = (request) => shop.print("Raw", { language: "escpos", ...request });

  test("an 80×120 mm receipt fills the head at 100%, and is cut", async () => {
    const { picture, rest } = decodeEscPos(
      await escpos({ type: "pdf", data: await makePdf({ size: [80 * MM, 120 * MM] }), cut: true }),
    );
    const [left, top] = picture.keep("escpos").box();
    expect([picture.width, picture.height, rest]).toEqual([576, 959, CUT]);
    // 20 points from the paper's edges, of which the head starts 4 mm in.
    expect([Math.round(left / 4), Math.round(top / 4)]).toEqual([6, 14]);
  });

  test("a wide image shrinks to the roll", async () => {
    const data = await makeImage("-size", "2000x1000", "xc:black", "png:-");
    const sizes = [];
    for (const paper of [undefined, "58mm"]) {
      const { picture } = decodeEscPos(await escpos({ type: "image", data, paper }));
      sizes.push([picture.width, picture.height, picture.box()[2]]);
    }
    expect(sizes).toEqual([
      [576, 288, 576],
      [384, 192, 384],
    ]);
  });

  test("text selects the code pages that it needs, cuts each copy, and opens the drawer once", async () => {
    const job = await escpos({ type: "text", data: "é 5€\r\nДа", cut: true, drawer: true, copies: 2 });
    const copy = [
      0x1b,
      0x40,
      0x1b,
      0x74,
      0,
      0x82,
      0x20,
      0x35,
      0x1b,
      0x74,
      19,
      0xd5,
      0x0a,
      0x1b,
      0x74,
      17,
      0x84,
      0xa0,
      0x0a,
      ...CUT,
    ];
    expect([...job]).toEqual([...copy, ...copy, 0x1b, 0x70, 0, 25, 250]);
  });

  test("the drawer opens without paper", async () => {
    expect([...(await escpos({ type: "raw", data: "", drawer: true }))]).toEqual([0x1b, 0x70, 0, 25, 250]);
  });

  test("a logo, text and commands share a job", async () => {
    const logo = { type: "image", data: await makeImage("-size", "16x4", "xc:black", "png:-") };
    const { picture, rest } = decodeEscPos(
      await escpos({ parts: [logo, { type: "text", data: "Hi" }, { type: "raw", data: "\x1bd\x03" }] }),
    );
    expect([picture.box(), Buffer.from(rest).toString()]).toEqual([[0, 0, 16, 4], "\x1b@Hi\n\x1bd\x03"]);
  });

  test("text cannot carry commands, or what no code page has", async () => {
    expect(await shop.refusal("Raw", { type: "text", language: "escpos", data: "Name\x1bp\x00" })).toContain(
      "U+001B",
    );
    expect(await shop.refusal("Raw", { type: "text", language: "escpos", data: "日" })).toContain(
      '"日" (U+65E5)',
    );
  });
});
