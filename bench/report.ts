export function percentile(samples: number[], share: number): number {
  return samples.toSorted((a, b) => a - b)[Math.ceil(share * samples.length) - 1] ?? NaN;
}

export const median = (samples: number[]): number => percentile(samples, 0.5);

const figure = (value: number): string => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));

/** The median, and the p99 where there are samples enough for one. */
export function summary(samples: number[]): string {
  return `${figure(median(samples))} ms${samples.length >= 100 ? `, p99 ${figure(percentile(samples, 0.99))}` : ""}`;
}

export const mebibytes = (value: number): string => `${value.toFixed(0)} MiB`;

export type Target = { atMost: number } | { atLeast: number };

export function printHeading(title: string): void {
  console.log(
    `\n### ${title}\n\n| Measure | Gangway | Baseline | Ratio | Target | Met |\n|---|---|---|---|---|---|`,
  );
}

export function printRow(
  measure: string,
  ours: string,
  baseline = "",
  ratio?: number,
  target?: Target,
): void {
  const isMet =
    target && ratio !== undefined && ("atMost" in target ? ratio <= target.atMost : ratio >= target.atLeast);
  const goal = target
    ? ["atMost" in target ? `≤ ${target.atMost}` : `≥ ${target.atLeast}`, isMet ? "yes" : "**no**"]
    : ["", ""];
  console.log(`| ${[measure, ours, baseline, ratio?.toFixed(2) ?? "", ...goal].join(" | ")} |`);
}

/** Runs the ways by turns, starting each round with the next, so that drift and noise fall on all alike. */
export async function interleave<Way extends string>(
  rounds: number,
  ways: Record<Way, () => Promise<number | number[]>>,
  warmUpRounds = 1,
): Promise<Record<Way, number[]>> {
  const names = Object.keys(ways) as Way[];
  const samples = Object.fromEntries(names.map((name) => [name, [] as number[]])) as Record<Way, number[]>;
  for (let round = -warmUpRounds; round < rounds; round++) {
    for (const index of names.keys()) {
      const name = names[(index + round + warmUpRounds) % names.length] as Way;
      const measured = [await ways[name]()].flat();
      if (round >= 0) samples[name].push(...measured);
    }
  }
  return samples;
}
