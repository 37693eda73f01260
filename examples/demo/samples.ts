// The demo's invoice and shipping label, drawn when it is built. The companies in them are made up.

import bwip from "bwip-js/node";
import { type Color, PDFDocument, type PDFPage, rgb, StandardFonts } from "pdf-lib";

export const TRACKING_NUMBER = "GW482190357X";

const BLUE = rgb(0.04, 0.36, 0.68);
const GREY = rgb(0.35, 0.39, 0.44);

interface Style {
  size?: number;
  bold?: boolean;
  color?: Color;
  right?: boolean;
}

type Write = (text: string, x: number, y: number, style?: Style) => void;

async function onePage(
  size: [number, number],
  draw: (page: PDFPage, write: Write) => void,
): Promise<Uint8Array> {
  const pdf = await PDFDocument.create({ updateMetadata: false });
  const [regular, heavy] = await Promise.all([
    pdf.embedFont(StandardFonts.Helvetica),
    pdf.embedFont(StandardFonts.HelveticaBold),
  ]);
  const page = pdf.addPage(size);
  draw(page, (text, x, y, { size = 10, bold, color, right } = {}) => {
    const font = bold ? heavy : regular;
    page.drawText(text, {
      x: right ? x - font.widthOfTextAtSize(text, size) : x,
      y,
      size,
      font,
      color,
      lineHeight: size * 1.4,
    });
  });
  return pdf.save();
}

export function invoice(): Promise<Uint8Array> {
  const items: [string, number, number][] = [
    ["Thermal labels, 4 × 6 in, roll of 500", 12, 14.5],
    ["Receipt paper, 80 mm, box of 50", 3, 42],
    ["Handheld barcode scanner", 2, 119],
    ["Packing tape, clear", 24, 1.85],
  ];
  return onePage([595.28, 841.89], (page, write) => {
    write("Example Supplies", 56, 765, { size: 20, bold: true, color: BLUE });
    write("12 Quay Street\nPort Example", 56, 745, { color: GREY });
    write("Invoice 1042", 539, 765, { size: 20, bold: true, right: true });
    write("Payable within 30 days", 539, 745, { color: GREY, right: true });
    write("Bill to", 56, 665, { color: GREY });
    write("Sample Warehouse Ltd\nDock 4, Harbour Road", 56, 648, { size: 12 });
    const line = (y: number, cells: string[], style: Style = {}): void =>
      cells.forEach((cell, column) =>
        write(cell, [66, 370, 450, 529][column] as number, y, { ...style, right: column > 0 }),
      );
    page.drawRectangle({ x: 56, y: 560, width: 483, height: 26, color: BLUE });
    line(569, ["Item", "Quantity", "Price", "Amount"], { bold: true, color: rgb(1, 1, 1) });
    items.forEach(([name, quantity, price], index) => {
      line(538 - 30 * index, [name, `${quantity}`, price.toFixed(2), (quantity * price).toFixed(2)]);
      page.drawRectangle({ x: 56, y: 526 - 30 * index, width: 483, height: 0.5, color: GREY });
    });
    const total = items.reduce((sum, [, quantity, price]) => sum + quantity * price, 0);
    line(405, ["", "", "Total", `€ ${total.toFixed(2)}`], { size: 13, bold: true });
    write("Printed from a web page, through Gangway.", 56, 60, { color: GREY });
  });
}

/** A 4 × 6 inch label with a Code 128 barcode whose narrowest bar is `module` points wide. */
export function shippingLabel(module = 1.4): Promise<Uint8Array> {
  return onePage([288, 432], (page, write) => {
    write("Example Supplies\n12 Quay Street, Port Example", 16, 404);
    write("24h", 272, 392, { size: 30, bold: true, right: true });
    write("SHIP TO", 16, 348, { size: 9, bold: true });
    write("Sample Warehouse Ltd\nDock 4, Harbour Road\nEX4 2PL Exampleton", 16, 322, {
      size: 18,
      bold: true,
    });
    write("Parcel 1 of 1", 16, 208, { size: 14 });
    write("4.2 kg", 272, 208, { size: 14, right: true });
    for (const y of [372, 236, 188])
      page.drawRectangle({ x: 16, y, width: 256, height: 2, color: rgb(0, 0, 0) });
    const [{ sbs: widths }] = bwip.raw("code128", TRACKING_NUMBER) as unknown as [{ sbs: number[] }];
    let x = (288 - module * widths.reduce((sum, width) => sum + width)) / 2;
    widths.forEach((width, index) => {
      if (index % 2 === 0)
        page.drawRectangle({ x, y: 60, width: width * module, height: 104, color: rgb(0, 0, 0) });
      x += width * module;
    });
    write(TRACKING_NUMBER, 88, 36, { size: 14, bold: true });
  });
}
