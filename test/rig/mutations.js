import fc from "fast-check";

export const IS_FULL_SOAK = process.env.SOAK === "full";
export const SEED = Number(process.env.SOAK_SEED ?? 20);

/** Valid bytes with a few overwritten, cut out or repeated. */
export function mutated(sample) {
  const edit = fc.tuple(fc.constantFrom("set", "copy", "cut", "repeat"), fc.nat(), fc.nat(255));
  return fc.noBias(fc.array(edit, { minLength: 1, maxLength: 3 })).map((edits) =>
    edits.reduce((bytes, [kind, position, value]) => {
      const at = position % Math.max(bytes.length, 1);
      const middle = {
        set: [value],
        copy: [bytes[(position >> 8) % bytes.length]],
        cut: [],
        repeat: bytes.subarray(at, at + (value % 12)),
      }[kind];
      return Buffer.concat([
        bytes.subarray(0, at),
        Buffer.from(middle),
        bytes.subarray(at + (kind === "repeat" ? 0 : 1)),
      ]);
    }, Buffer.from(sample)),
  );
}

/** `bytes`, cut at the given places. */
export function split(bytes, cuts) {
  const ends = [...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
}

/** A repeatable stand-in for Math.random. */
export function seededRandom(seed = SEED) {
  const numbers = fc.sample(fc.noBias(fc.nat(2 ** 30 - 1)), { seed, numRuns: 4096 });
  let next = 0;
  return () => numbers[next++ % numbers.length] / 2 ** 30;
}
