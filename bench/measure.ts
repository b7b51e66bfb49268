export const median = (values: number[]) => percentile(values, 0.5);

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share + 0.5)];
}

/** Milliseconds. */
export async function timed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Runs each contender in turn, round after round, and gives the median of what each returned. */
export async function alternate<Name extends string>(
  contenders: Record<Name, () => Promise<number>>,
  { rounds = 7, warmUps = 2 } = {},
): Promise<Record<Name, number>> {
  const names = Object.keys(contenders) as Name[];
  const results = new Map(names.map((name) => [name, [] as number[]]));
  for (let round = -warmUps; round < rounds; round++) {
    for (const name of round % 2 === 0 ? names : names.toReversed()) {
      const result = await contenders[name]();
      if (round >= 0) results.get(name)!.push(result);
    }
  }
  return Object.fromEntries(names.map((name) => [name, median(results.get(name)!)])) as any;
}

export const short = (value: number) => Number(value.toPrecision(3)).toLocaleString('en');

type Target = { atLeast?: number; atMost?: number };

/** Prints one row of the table. */
export function report(what: string, figure: number, { atLeast, atMost }: Target, detail: string) {
  const target = [atLeast && `≥ ${atLeast}`, atMost && `≤ ${atMost}`].filter(Boolean).join(', ');
  const isMet = figure >= (atLeast ?? -Infinity) && figure <= (atMost ?? Infinity);
  console.log(
    `| ${what} | ${short(figure)} | ${target}${isMet ? '' : ' **missed**'} | ${detail} |`,
  );
}
