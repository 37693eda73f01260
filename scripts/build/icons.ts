import { PNG } from "pngjs";

type Point = [x: number, y: number];

/** A gangway with its handrail, as strokes on a square of 32: from, to, half the width. */
const STROKES: [Point, Point, number][] = [
  [[6, 25], [26, 17], 2],
  [[7, 16], [25, 8.8], 1.2],
  ...[7, 16, 25].map((x): [Point, Point, number] => [[x, 18.8 - 0.4 * x], [x, 27.4 - 0.4 * x], 1.1]),
];
const BLUE = [11, 92, 173];

function distance([x, y]: Point, [ax, ay]: Point, [bx, by]: Point): number {
  const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
  const t = Math.min(Math.max(along, 0), 1);
  return Math.hypot(x - ax - t * (bx - ax), y - ay - t * (by - ay));
}

export function icon(size: number): Buffer {
  const png = new PNG({ width: size, height: size });
  const coverage = (outside: number): number => Math.min(Math.max(0.5 - (outside * size) / 32, 0), 1);
  for (let index = 0; index < size * size; index++) {
    const point: Point = [
      (((index % size) + 0.5) * 32) / size,
      ((Math.floor(index / size) + 0.5) * 32) / size,
    ];
    const tile = coverage(Math.hypot(...point.map((value) => Math.max(Math.abs(value - 16) - 9, 0))) - 7);
    const ink = coverage(Math.min(...STROKES.map(([from, to, half]) => distance(point, from, to) - half)));
    png.data.set([...BLUE.map((channel) => channel + (255 - channel) * ink), 255 * tile], 4 * index);
  }
  return PNG.sync.write(png);
}
