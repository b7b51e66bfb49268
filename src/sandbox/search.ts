import {
  badRequest,
  matchesSearchRequest,
  OperationOutcomeError,
  type Filter,
  type SearchRequest,
  type SortRule,
} from '@medplum/core';
import { keysOfSearch, searchParameter, valueReader } from './search-values.js';
import type { Table } from './table.js';
import { contains, walk, type Stretch, type Version } from './versions.js';

/** The index lists of one parameter's alternatives. A match is in at least one. */
type Alternatives = (readonly Version[])[];

/** Whether the results come in the order of their writes, so that a cursor can page them. */
export function isInWriteOrder({ sortRules = [] }: SearchRequest): boolean {
  return sortRules.every(({ code }) => code === '_lastUpdated');
}

/** The current versions that match, in order, found as they are asked for. */
export function findMatches(table: Table, request: SearchRequest): Iterable<Version> {
  if (request.include ?? request.revInclude) {
    throw new OperationOutcomeError(badRequest('The sandbox has no _include or _revinclude'));
  }
  const { sortRules = [], cursor } = request;
  const stretch: Stretch = {
    from: -Infinity,
    to: Infinity,
    newestFirst: sortRules[0]?.descending ?? false,
    after: cursor === undefined ? undefined : Number(cursor),
  };
  const indexed: Alternatives[] = [];
  const others: Filter[] = [];
  for (const filter of request.filters ?? []) {
    const { type } = searchParameter(table.type, filter.code);
    if ((type === 'token' || type === 'reference') && filter.operator === 'eq') {
      indexed.push(keysOfSearch(filter.value).map((key) => table.lookUp(filter.code, key)));
    } else if (filter.code !== '_lastUpdated' || !narrow(stretch, filter)) {
      others.push(filter);
    }
  }

  const [narrowest, ...wider] = indexed.sort((a, b) => sizeOf(a) - sizeOf(b));
  const unindexed = { resourceType: request.resourceType, filters: others };
  function* matches(): Generator<Version> {
    for (const version of walk(narrowest ? union(narrowest) : table.log, stretch)) {
      const isMatch =
        table.isCurrent(version) &&
        wider.every((lists) => lists.some((list) => contains(list, version))) &&
        matchesSearchRequest(version.resource!, unindexed);
      if (isMatch) yield version;
    }
  }
  return isInWriteOrder(request) ? matches() : sorted([...matches()], table.type, sortRules);
}

function sizeOf(lists: Alternatives): number {
  return lists.reduce((size, list) => size + list.length, 0);
}

function union(lists: Alternatives): readonly Version[] {
  if (lists.length === 1) return lists[0]!;
  return [...new Set(lists.flat())].sort((a, b) => a.sequence - b.sequence);
}

/** Applies a `_lastUpdated` filter to the stretch. False for one that is not a single range. */
function narrow(stretch: Stretch, { operator, value }: Filter): boolean {
  const start = Date.parse(/T[\d:.]+$/.test(value) ? `${value}Z` : value);
  if (Number.isNaN(start)) return false;
  const end = endOfPrecision(value, start);
  const ranges: Partial<Record<Filter['operator'], [from: number, to: number]>> = {
    eq: [start, end],
    ge: [start, Infinity],
    gt: [end, Infinity],
    le: [-Infinity, end],
    lt: [-Infinity, start],
  };
  const range = ranges[operator];
  if (!range) return false;
  stretch.from = Math.max(stretch.from, range[0]);
  stretch.to = Math.min(stretch.to, range[1]);
  return true;
}

/** A time in a search stands for its whole last unit: `2026-03` is all of March. */
function endOfPrecision(value: string, start: number): number {
  const date = new Date(start);
  if (value.length === 'YYYY'.length) return date.setUTCFullYear(date.getUTCFullYear() + 1);
  if (value.length === 'YYYY-MM'.length) return date.setUTCMonth(date.getUTCMonth() + 1);
  if (value.length === 'YYYY-MM-DD'.length) return date.setUTCDate(date.getUTCDate() + 1);
  const [, seconds, fraction = ''] = /T\d\d:\d\d(:\d\d)?(?:\.(\d{1,3}))?/.exec(value) ?? [];
  return start + (seconds ? 10 ** (3 - fraction.length) : 60_000);
}

function sorted(versions: Version[], type: string, rules: SortRule[]): Version[] {
  // Sorting is stable, so going from the last rule to the first gives the first one the last word.
  for (const { code, descending } of rules.toReversed()) {
    const read = valueReader(type, code);
    const isDate = searchParameter(type, code).type === 'date';
    const keys = new Map(
      versions.map((version) => [version, sortKey(read(version.resource!)[0]?.value, isDate)]),
    );
    const direction = descending ? -1 : 1;
    versions.sort((a, b) => direction * compare(keys.get(a)!, keys.get(b)!));
  }
  return versions;
}

function sortKey(value: unknown, isDate: boolean): string | number {
  if (!isDate) return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
  const text = typeof value === 'string' ? value : (value as { start?: string } | undefined)?.start;
  return text === undefined ? -Infinity : Date.parse(text);
}

function compare(a: string | number, b: string | number): number {
  return Number(a > b) - Number(a < b);
}
