import type { WithId } from '@medplum/core';
import type { Resource } from '@medplum/fhirtypes';

/** One write. Nothing changes it once it is stored, so readers share it and need no copy. */
export interface Version {
  id: string;
  number: number;
  /** Its place among all writes of its type. Time never runs backwards along this. */
  sequence: number;
  time: number;
  /** Absent for a delete. */
  resource?: WithId<Resource>;
  previous?: Version;
}

/** Where a condition starts to hold, in a list in which it holds from some point on. */
export function firstIndex(list: readonly Version[], holds: (version: Version) => boolean): number {
  let low = 0;
  let high = list.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(list[middle]!)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function contains(list: readonly Version[], version: Version): boolean {
  return list[firstIndex(list, ({ sequence }) => sequence >= version.sequence)] === version;
}

/** Part of a list of versions: the times from `from` to just before `to`, past a cursor. */
export interface Stretch {
  from: number;
  to: number;
  newestFirst: boolean;
  /** The sequence number of the last version on the page before. */
  after?: number;
}

export function* walk(list: readonly Version[], stretch: Stretch): Generator<Version> {
  const { from, to, newestFirst, after } = stretch;
  const start = firstIndex(list, ({ time }) => time >= from);
  const end = firstIndex(list, ({ time }) => time >= to);
  if (newestFirst) {
    const cursor = firstIndex(list, ({ sequence }) => sequence >= (after ?? Infinity));
    for (let index = Math.min(end, cursor) - 1; index >= start; index--) yield list[index]!;
  } else {
    const cursor = firstIndex(list, ({ sequence }) => sequence > (after ?? -1));
    for (let index = Math.max(start, cursor); index < end; index++) yield list[index]!;
  }
}
