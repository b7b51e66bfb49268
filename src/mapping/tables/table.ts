/** What each v2 code stands for. Where several stand for one thing, the preferred one is first. */
export type Table<T> = ReadonlyMap<string, T>;

export function table<const T>(rows: Readonly<Record<string, T>>): Table<T> {
  return new Map(Object.entries(rows));
}

/** The preferred v2 code for a meaning. */
export function codeFor<T>(rows: Table<T>, meaning: T | undefined): string | undefined {
  for (const [code, candidate] of rows) if (candidate === meaning) return code;
  return undefined;
}
