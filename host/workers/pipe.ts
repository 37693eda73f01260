// Frames between the host and a worker. All numbers are 32-bit little-endian:
// the channel, the number of sections, each section's size, then the sections: JSON first, raw parts after.

import type { Writable } from "node:stream";
import { GangwayError } from "../../protocol/errors.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { checkSizes } from "../../protocol/link.ts";
import { feed, type Parser } from "../byte-reader.ts";

export type FrameListener = (channel: number, json: string, parts: Uint8Array[]) => void;

/** The function that this returns throws on a frame that breaks the limits. */
export function pipeReader(listener: FrameListener): (chunk: Uint8Array) => void {
  function* frames(): Parser {
    const header = Buffer.alloc(8);
    for (;;) {
      yield header;
      const count = header.readUInt32LE(4);
      if (count < 1 || count > LIMITS.parts + 1)
        throw new GangwayError("BAD_MESSAGE", `A frame has ${count} sections.`);
      const table = Buffer.allocUnsafe(4 * count);
      yield table;
      const sizes = Array.from({ length: count }, (_, index) => table.readUInt32LE(4 * index));
      checkSizes(sizes);
      const [json, ...parts] = sizes.map((size) => Buffer.allocUnsafe(size)) as [Buffer, ...Buffer[]];
      yield json;
      yield* parts;
      listener(header.readUInt32LE(0), json.toString(), parts.splice(0));
    }
  }
  return feed(frames());
}

export function writeFrame(stream: Writable, channel: number, json: string, parts: Uint8Array[]): void {
  const sizes = [Buffer.byteLength(json), ...parts.map(({ length }) => length)];
  const start = 8 + 4 * sizes.length;
  const head = Buffer.allocUnsafe(start + (sizes[0] as number));
  [channel, sizes.length, ...sizes].forEach((number, index) => head.writeUInt32LE(number, 4 * index));
  head.write(json, start);
  stream.write(head);
  for (const part of parts) stream.write(part);
}
