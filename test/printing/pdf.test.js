// PDFs and their options, judged by rendering what reaches the printer.

import { writeFileSync } from "node:fs";
import { rgb } from "pdf-lib";
import { describe, expect, test } from "vitest";
import { shippingLabel, TRACKING_NUMBER } from "../../examples/demo/samples.ts";
import { DRIVERS } from "../rig/cups.js";
import { succeed } from "../rig/desk.js";
import { A4, isRed, makePdf, MM, pageNumbers, Picture, sizesOf, textOf } from "../rig/paper.js";
import { printShop } from "../rig/print-shop.js";

const shop = printShop({
  Raw: undefined,
  Pdf: DRIVERS.pdf,
  PostScript: DRIVERS.postscript,
  Zebra: DRIVERS.zebra,
});
const red = rgb(1, 0, 0);
const pdf = async (options, request) => ({ type: "pdf", data: await makePdf(options), ...request });
const near = (box) =>
  box.map((value) => ({
    asymmetricMatch: (actual) => Math.abs(actual - value) <= 1.5,
    toString: () => `≈${value}`,
    toJSON: () => value,
  }));
const redBox = async (job) => (await Picture.ofPage(job)).box(isRed);

test("printers() tells what each can do", async () => {
  const printers = Object.fromEntries(
    (await shop.printing.printers()).map((printer) => [printer.name, printer]),
  );
  expect(Object.keys(printers)).toEqual(["Pdf", "PostScript", "Raw", "Zebra", "Save to folder"]);
  expect(printers.Raw).toMatchObject({ state: "idle", isDefault: false, hasDriver: false, papers: [] });
  expect(printers.Pdf).toMatchObject({
    duplex: true,
    color: true,
    defaultPaper: { name: "A4", width: 210, height: 297 },
  });
  expect(printers.PostScript.trays).toContain("manual");
  expect(printers.Zebra).toMatchObject({ duplex: false, color: false, resolutions: [203, 300, 600] });
  expect(printers.Zebra.papers).toContainEqual({ name: "4x6in", width: 101.6, height: 152.4 });
});

test("a PDF that needs no change arrives untouched", async () => {
  const request = await pdf();
  expect(await shop.print("Raw", request)).toEqual(Buffer.from(request.data));
});

describe.each(["Raw", "Pdf", "PostScript"])("on the %s queue", (printer) => {
  test("page ranges come in the order written", async () => {
    expect(
      await pageNumbers(await shop.print(printer, await pdf({ pages: 6 }, { pages: "5-, 1-2,2" }))),
    ).toEqual([5, 6, 1, 2, 2]);
  });

  test("several parts make one job", async () => {
    const job = await shop.print(printer, {
      parts: [
        await pdf({ pages: 3 }, { pages: "3" }),
        await pdf({ size: [300, 300], pages: 9 }, { pages: "9" }),
        await pdf(),
      ],
    });
    expect(await pageNumbers(job)).toEqual([3, 9, 1]);
  });

  test.each([
    [true, [1, 2, 1, 2, 1, 2]],
    [false, [1, 1, 1, 2, 2, 2]],
  ])("three copies are three, with collate %s", async (collate, order) => {
    const job = await shop.print(printer, await pdf({ pages: 2 }, { copies: 3, collate }));
    // PostScript leaves uncollated copies to the printer.
    const each = Number(/\*NumCopies (\d+)/.exec(job.toString("latin1"))?.[1] ?? 1);
    expect((await pageNumbers(job)).flatMap((page) => Array(each).fill(page))).toEqual(order);
  });
});

describe("paper", () => {
  test.each([
    ["a 4×6 in label", [288, 432], [102, 152]],
    ["an 80×120 mm receipt", [80 * MM, 120 * MM], [80, 120]],
  ])("%s is one page of its own size, at 100%%", async (_, size, millimetres) => {
    for (const printer of ["Pdf", "PostScript"]) {
      const job = await shop.print(printer, await pdf({ size, color: red }));
      expect([await sizesOf(job), await redBox(job)]).toEqual([[millimetres], near([20, 20, 40, 40])]);
      expect(await sizesOf(await shop.print(printer, await pdf({ size }, { copies: 3 })))).toEqual(
        Array(3).fill(millimetres),
      );
    }
    expect(await shop.refusal("Pdf", await pdf({ size }, { duplex: true }))).toContain(
      "its own papers alone",
    );
  });

  test("a label through the Zebra driver is one 4×6 in label whose barcode scans", async () => {
    const zpl = (await shop.print("Zebra", { type: "pdf", data: await shippingLabel() })).toString();
    expect([zpl.match(/~DG/g).length, /\^PW(\d+)/.exec(zpl)[1]]).toEqual([1, "812"]);
    // The driver compresses rows: letters count repeats, a comma ends a row in white, a colon repeats the row.
    const [, rowBytes, packed] = /~DGR:CUPS\.GRF,\d+,(\d+),([^^]*)/.exec(zpl);
    const rows = [];
    let row = "";
    for (const [, counts, symbol] of packed.matchAll(/([G-Yg-z]*)([0-9A-F,:!])/g)) {
      const times =
        [...counts].reduce(
          (sum, letter) =>
            sum + (letter < "a" ? letter.charCodeAt(0) - 70 : 20 * (letter.charCodeAt(0) - 102)),
          0,
        ) || 1;
      row =
        symbol === ":"
          ? rows.at(-1)
          : ",!".includes(symbol)
            ? row.padEnd(2 * rowBytes, symbol === "," ? "0" : "F")
            : row + symbol.repeat(times);
      if (row.length === 2 * rowBytes) row = (rows.push(row), "");
    }
    const picture = Picture.fromRows(
      812,
      rows.map((hex) => Buffer.from(hex, "hex")),
    ).keep("zebra-driver");
    expect([picture.height, await picture.barcode()]).toEqual([1218, TRACKING_NUMBER]);
  });

  test("an office document gets the queue's default, unless paper is given", async () => {
    const letter = { size: [612, 792] };
    expect(await sizesOf(await shop.print("Pdf", await pdf(letter)))).toEqual([[210, 297]]);
    expect(await sizesOf(await shop.print("PostScript", await pdf(letter)))).toEqual([[210, 297]]);
    expect(await sizesOf(await shop.print("PostScript", await pdf({}, { paper: "legal" })))).toEqual([
      [216, 356],
    ]);
    // 60 × 250 mm at 203 dpi, as the driver rounds it: 479 dots by 1,996 rows of 60 bytes.
    const custom = await shop.print("Zebra", await pdf({}, { paper: { width: 60, height: 250 } }));
    expect(`${custom}`).toMatch(/~DGR:CUPS\.GRF,119760,60,[^]*\^PW479\n/);
  });
});

describe("layout", () => {
  const label = { size: [200, 300], color: red };
  const paper = { width: 400 / MM, height: 600 / MM };

  test.each([
    ["actual size centres", label, { paper, scale: "actual" }, [120, 170, 140, 190]],
    ["shrink leaves a small page alone", label, { paper }, [120, 170, 140, 190]],
    ["fit enlarges", label, { paper, scale: "fit" }, [40, 40, 80, 80]],
    ["shrink halves a large page", { size: [800, 1200], color: red }, { paper }, [10, 10, 20, 20]],
    [
      "actual size keeps a large page's corner",
      { size: [800, 1200], color: red },
      { paper, scale: "actual" },
      [20, 20, 40, 40],
    ],
    [
      "margins move and scale",
      label,
      { paper, scale: "fit", margins: { left: 200 / MM, top: 300 / MM } },
      [220, 320, 240, 340],
    ],
    ["rotation by 180 degrees", label, { rotation: 180 }, [160, 260, 180, 280]],
    ["rotation by 90 degrees is clockwise", label, { rotation: 90 }, [260, 20, 280, 40]],
    ["a page's own rotation counts", { ...label, rotate: 90 }, { rotation: 270 }, [20, 20, 40, 40]],
    ["a wide page is turned to fit", { size: [600, 400], color: red }, { paper }, [20, 560, 40, 580]],
    [
      "portrait keeps it from turning",
      { size: [800, 400], color: red },
      { paper, orientation: "portrait" },
      [10, 210, 20, 220],
    ],
    ["landscape turns it", label, { paper, orientation: "landscape" }, [70, 360, 90, 380]],
    [
      "a crop box counts",
      { ...label, draw: (page) => page.setCropBox(10, 0, 190, 290) },
      { rotation: 180 },
      [160, 260, 180, 280],
    ],
  ])("%s, on paper and in the preview", async (_, page, options, box) => {
    const request = await pdf(page, options);
    expect(await redBox(await shop.print("Raw", request))).toEqual(near(box));
    const [{ png }] = await shop.printing.preview({ printer: "Raw", ...request }, 72);
    expect(Picture.fromPng(png).box(isRed)).toEqual(near(box));
  });

  test("a filled form field moves with its page", async () => {
    const draw = (page, document) => {
      const field = document.getForm().createTextField("name");
      field.setText("Filled in");
      field.addToPage(page, { x: 100, y: 400, width: 200, height: 30, backgroundColor: red, borderWidth: 0 });
    };
    const job = await shop.print(
      "Raw",
      await pdf({ size: [400, 600], draw }, { paper: { width: 200 / MM, height: 300 / MM } }),
    );
    expect(await textOf(job)).toContain("Filled in");
    expect(await redBox(job)).toEqual(near([50, 85, 150, 100]));
  });
});

describe("a driver's options", () => {
  test("duplex, tray, resolution and title reach the printer", async () => {
    const options = { duplex: "shortEdge", dpi: 1200, title: 'Order "7", é\n' };
    const job = (await shop.print("Pdf", await pdf({ pages: 2 }, options))).toString("latin1");
    for (const line of ["DUPLEX=ON", "BINDING=SHORTEDGE", "RESOLUTION=1200"])
      expect(job).toContain(`@PJL SET ${line}`);
    expect((await shop.printing.jobs(1))[0].title).toBe('Order "7", é ');
    expect((await shop.print("Pdf", await pdf({}, { duplex: true }))).toString("latin1")).toContain(
      "BINDING=LONGEDGE",
    );
    expect(`${await shop.print("PostScript", await pdf({}, { tray: "Manual" }))}`).toContain(
      "%%BeginFeature: *InputSlot Manual",
    );
  });

  test("colour and grey", async () => {
    for (const [color, mode] of [
      [true, "COLOR"],
      [false, "GRAYSCALE"],
    ]) {
      expect((await shop.print("Pdf", await pdf({}, { color }))).toString("latin1")).toContain(
        `RENDERMODE=${mode}`,
      );
    }
    const [{ png }] = await shop.printing.preview({
      printer: "Pdf",
      ...(await pdf({ color: red }, { color: false })),
    });
    expect(Picture.fromPng(png).box(isRed)[2]).toBe(-1);
  });

  test.each([
    ["Zebra", { duplex: true }, '"Zebra" has no duplex'],
    ["Zebra", { color: true }, "It has: black and white"],
    ["Zebra", { dpi: 1200 }, "It has: 203 dpi, 300 dpi, 600 dpi"],
    ["Zebra", { paper: "900x900mm" }, /no paper "900x900mm"\. It has: .*4x6in.*any size from/],
    ["PostScript", { tray: "attic" }, /no tray "attic"\. It has: .*manual/],
    ["PostScript", { paper: "Foolscap" }, /It has: .*Letter.*A4/],
    ["Raw", { tray: "manual" }, "It has: none"],
    ["Raw", { color: false }, "no driver"],
    ["Pdf", { cut: true }, '"escpos"'],
    ["Pdf", { dither: true }, "needs a language"],
    ["Pdf", { pages: "2" }, "the document has 1"],
    ["Pdf", { pages: "one" }, "1-3,5,8-"],
    ["Pdf", { copies: 0 }, "from 1 to 9999"],
    ["Pdf", { margins: 200 }, "leave no room"],
    ["Pdf", { colour: true }, '"colour"'],
    ["Pdf", { url: "file:///etc/passwd" }, '"url"'],
  ])("%s refuses %o, and says what it has", async (printer, options, words) => {
    expect(await shop.refusal(printer, await pdf({}, options))).toMatch(words);
  });
});

describe("bad documents use no paper", () => {
  test.each([
    ["an HTML login page", new Blob(["\n<!DOCTYPE html><title>Sign in</title>"]), "HTML page"],
    ["a JSON error", '{"error":"expired"}', "JSON"],
    ["nothing", new Uint8Array(), "empty"],
    ["a URL", "https://example.com/invoice.pdf", "fetch a URL in the page"],
    ["a path", "/etc/passwd", "A string is not a PDF"],
    ["a PDF that is cut short", new TextEncoder().encode("%PDF-1.7\n1 0 obj\n<<"), "damaged"],
  ])("%s", async (_, data, words) =>
    expect(await shop.refusal("Pdf", { type: "pdf", data })).toContain(words),
  );

  test("a bad last part stops the whole job", async () => {
    expect(
      await shop.refusal("Pdf", { parts: [await pdf(), { type: "image", data: new Uint8Array([1]) }] }),
    ).toContain("not a PNG");
  });

  test("an encrypted PDF needs its password, and then prints", async () => {
    writeFileSync(shop.desk.path("plain.pdf"), await makePdf({ size: A4 }));
    const { bytes } = await succeed("qpdf", [
      "--encrypt",
      "sésame",
      "owner",
      "256",
      "--",
      shop.desk.path("plain.pdf"),
      "-",
    ]);
    expect(await shop.refusal("Pdf", { type: "pdf", data: bytes })).toContain("Give its password");
    expect(await shop.refusal("Pdf", { type: "pdf", data: bytes, password: "no" })).toContain(
      "password is wrong",
    );
    expect(
      await pageNumbers(await shop.print("Pdf", { type: "pdf", data: bytes, password: "sésame" })),
    ).toEqual([1]);
  });
});
