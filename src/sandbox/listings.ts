import { badRequest, notFound, OperationOutcomeError, parseSearchRequest } from '@medplum/core';
import type { FhirRequest } from '@medplum/fhir-router';
import type { Bundle, BundleEntry, BundleLink, Resource } from '@medplum/fhirtypes';
import { findMatches, isInWriteOrder } from './search.js';
import type { Table } from './table.js';
import { walk, type Version } from './versions.js';

const DEFAULT_PAGE_SIZE = 50;
const MAX_PAGE_SIZE = 1000;

type Query = FhirRequest['query'];

/** One page of a search. `base` is the server's URL as the client knows it. */
export function searchPage(table: Table, query: Query, base: string): Bundle {
  const request = parseSearchRequest(table.type, query);
  const size = request.count === 0 ? 0 : pageSize(query);
  const offset = wholeNumber(query, '_offset') ?? 0;
  const isFirstPage = offset === 0 && wholeNumber(query, '_cursor') === undefined;
  const { page, hasMore } = take(findMatches(table, request), offset, size);

  // Counting reads every match, so it is done only on request.
  let total = isFirstPage && !hasMore ? page.length : undefined;
  if (request.total === 'accurate' || size === 0) {
    total ??= [...findMatches(table, { ...request, cursor: undefined })].length;
  }
  const next = isInWriteOrder(request) ? cursorAfter(page) : { _offset: String(offset + size) };
  const entries = page.map(({ id, resource }): BundleEntry => ({
    fullUrl: `${base}/${table.type}/${id}`,
    resource: resource && subset(resource, query),
    search: { mode: 'match' },
  }));
  return {
    resourceType: 'Bundle',
    type: 'searchset',
    total,
    link: links(`${base}/${table.type}`, query, hasMore && size > 0 ? next : undefined),
    entry: entries.length > 0 ? entries : undefined,
  };
}

/** One page of the history of a type, or of one resource, newest first and with deletes. */
export function historyPage(
  table: Table,
  id: string | undefined,
  query: Query,
  base: string,
): Bundle {
  const unknown = Object.keys(query).find(
    (name) => !['_since', '_count', '_cursor', '_elements', '_format'].includes(name),
  );
  if (unknown)
    throw new OperationOutcomeError(badRequest(`Unknown history parameter "${unknown}"`));
  const from = query._since === undefined ? -Infinity : Date.parse(String(query._since));
  if (Number.isNaN(from)) throw new OperationOutcomeError(badRequest('_since is not an instant'));

  const versions = id === undefined ? table.log : versionsOf(table, id);
  const stretch = { from, to: Infinity, newestFirst: true, after: wholeNumber(query, '_cursor') };
  const { page, hasMore } = take(walk(versions, stretch), 0, pageSize(query));
  const url = [base, table.type, id, '_history'].filter(Boolean).join('/');
  return {
    resourceType: 'Bundle',
    type: 'history',
    link: links(url, query, hasMore && page.length > 0 ? cursorAfter(page) : undefined),
    entry:
      page.length > 0
        ? page.map((version) => historyEntry(table.type, version, query, base))
        : undefined,
  };
}

function versionsOf(table: Table, id: string): Version[] {
  const versions: Version[] = [];
  for (let version = table.latest(id); version; version = version.previous) versions.push(version);
  if (versions.length === 0) throw new OperationOutcomeError(notFound);
  return versions.reverse();
}

function historyEntry(
  type: string,
  { id, number, time, resource }: Version,
  query: Query,
  base: string,
): BundleEntry {
  const isCreate = number === 1;
  return {
    fullUrl: `${base}/${type}/${id}`,
    resource: resource && subset(resource, query),
    request: isCreate
      ? { method: 'POST', url: type }
      : { method: resource ? 'PUT' : 'DELETE', url: `${type}/${id}` },
    response: {
      status: isCreate ? '201' : '200',
      etag: `W/"${number}"`,
      lastModified: new Date(time).toISOString(),
    },
  };
}

/** The resource with only the elements that `_elements` names, if it is given. */
function subset(resource: Resource, { _elements }: Query): Resource {
  if (_elements === undefined) return resource;
  const kept = ['resourceType', 'id', 'meta', ...String(_elements).split(',')];
  return Object.fromEntries(
    Object.entries(resource).filter(([name]) => kept.includes(name)),
  ) as Resource;
}

function take(
  versions: Iterable<Version>,
  offset: number,
  size: number,
): { page: Version[]; hasMore: boolean } {
  const page: Version[] = [];
  let skipped = 0;
  for (const version of versions) {
    if (skipped < offset) skipped++;
    else if (page.length < size) page.push(version);
    else return { page, hasMore: true };
  }
  return { page, hasMore: false };
}

function cursorAfter(page: Version[]): Query {
  return { _cursor: String(page.at(-1)?.sequence), _offset: undefined };
}

function links(url: string, query: Query, next: Query | undefined): BundleLink[] {
  const self = { relation: 'self', url: withQuery(url, query) };
  return next ? [self, { relation: 'next', url: withQuery(url, { ...query, ...next }) }] : [self];
}

function withQuery(url: string, query: Query): string {
  const parameters = new URLSearchParams();
  for (const [name, values = []] of Object.entries(query)) {
    for (const value of [values].flat()) parameters.append(name, value);
  }
  return parameters.size > 0 ? `${url}?${parameters.toString()}` : url;
}

function pageSize(query: Query): number {
  return Math.min(wholeNumber(query, '_count') ?? DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE);
}

function wholeNumber(query: Query, name: string): number | undefined {
  if (query[name] === undefined) return undefined;
  if (/^\d+$/.test(String(query[name]))) return Number(query[name]);
  throw new OperationOutcomeError(badRequest(`${name} is not a whole number`));
}
