/** Asks for buffers to be filled, one after another. */
export type Parser = Generator<Uint8Array, void, void>;

/**
 * Feeds a byte stream to a parser written as straight-line code. Each byte is copied once, into the buffer
 * that the parser asked for, however the stream is split.
 */
export function feed(parser: Parser): (chunk: Uint8Array) => void {
  let wanted = parser.next();
  let filled = 0;
  return (chunk) => {
    let at = 0;
    while (!wanted.done) {
      const count = Math.min(wanted.value.length - filled, chunk.length - at);
      wanted.value.set(chunk.subarray(at, at + count), filled);
      at += count;
      filled += count;
      if (filled < wanted.value.length) return;
      filled = 0;
      wanted = parser.next();
    }
  };
}
