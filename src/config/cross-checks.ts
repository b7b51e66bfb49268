import { z } from 'zod';
import { type Fault, formatPath, type KeyPath, suggest } from './faults.js';
import { feed } from './schema/feed.js';
import { http } from './schema/http.js';
import { DEFAULT_FEED } from './schema/index.js';
import { isLoopback } from './schema/network.js';
import { hasKeys } from './schema/structure.js';
import { text } from './schema/values.js';

const lenient = <T>(schema: z.ZodType<T>): z.ZodType<T | undefined> =>
  schema.optional().catch(undefined);

const anyText = lenient(text);

/** What the checks need, with each faulty value left out, so that one run finds all problems. */
const outlineSchema = z.object({
  feeds: z
    .array(
      lenient(
        z.object({
          name: anyText,
          host: lenient(feed.shape.host),
          port: lenient(feed.shape.port),
          ack: lenient(z.object({ application: z.object({ destination: anyText }) })),
        }),
      ),
    )
    .catch([]),
  destinations: z.array(lenient(z.object({ name: anyText, feed: anyText }))).catch([]),
  http: lenient(
    z.object({
      host: lenient(http.shape.host),
      port: lenient(http.shape.port),
      tokens: z.array(lenient(z.object({ name: anyText, token: anyText }))).catch([]),
    }),
  ),
});

type Outline = z.output<typeof outlineSchema>;

/** The faults that lie between keys, not in one. */
export function crossCheck(written: unknown): Fault[] {
  if (!hasKeys(written)) return [];
  const outline = outlineSchema.parse({
    ...written,
    feeds: written.feeds ?? [DEFAULT_FEED],
    http: written.http ?? {},
  });
  const tokens = outline.http?.tokens ?? [];
  return [
    ...duplicates(['feeds'], outline.feeds, 'name'),
    ...duplicates(['destinations'], outline.destinations, 'name'),
    ...duplicates(['http', 'tokens'], tokens, 'name'),
    ...duplicates(['http', 'tokens'], tokens, 'token'),
    ...portClashes(outline),
    ...brokenReferences(outline),
    ...openAccess(outline),
  ];
}

function* duplicates<Key extends string>(
  path: KeyPath,
  items: (Partial<Record<Key, string>> | undefined)[],
  key: Key,
): Generator<Fault> {
  const values = items.map((item) => item?.[key]);
  for (const [index, value] of values.entries()) {
    const first = values.indexOf(value);
    if (value === undefined || first === index) continue;
    const other = formatPath([...path, first]);
    yield {
      path: [...path, index, key],
      text: `is the same as that of ${other}; each needs its own`,
    };
  }
}

function* portClashes({ feeds, http }: Outline): Generator<Fault> {
  const listeners = [
    { ...http, path: ['http'] },
    ...feeds.map((feed, index) => ({ ...feed, path: ['feeds', index] })),
  ];
  for (const [index, { host, port, path }] of listeners.entries()) {
    const earlier = listeners.slice(0, index);
    const other = earlier.find((other) => other.port === port && overlap(other.host, host));
    if (!port || !other) continue;
    const text = `${formatPath(other.path)} listens on ${port} already; choose another port`;
    yield { path: [...path, 'port'], text };
  }
}

function overlap(...hosts: (string | undefined)[]): boolean {
  const [a, b] = hosts.map((host) => (host === 'localhost' ? '127.0.0.1' : host));
  return a === b || hosts.includes('0.0.0.0') || hosts.includes('::');
}

function* brokenReferences({ feeds, destinations }: Outline): Generator<Fault> {
  for (const [index, feed] of feeds.entries()) {
    const text = missing('destination', feed?.ack?.application.destination, destinations);
    if (text) yield { path: ['feeds', index, 'ack', 'application', 'destination'], text };
  }
  for (const [index, destination] of destinations.entries()) {
    const text = missing('feed', destination?.feed, feeds);
    if (text) yield { path: ['destinations', index, 'feed'], text };
  }
}

function missing(
  kind: string,
  name: string | undefined,
  items: ({ name?: string } | undefined)[],
): string | undefined {
  const names = items.flatMap((item) => item?.name ?? []);
  if (name === undefined || names.includes(name)) return undefined;
  const advice = names.length > 0 ? suggest(name, names) : `add it under ${kind}s`;
  return `there is no ${kind} named "${name}"; ${advice}`;
}

function* openAccess({ http }: Outline): Generator<Fault> {
  if (!http?.host || isLoopback(http.host) || http.tokens.length > 0) return;
  yield {
    path: ['http', 'host'],
    text: `${http.host} would show patient data to the network; add http.tokens, or use 127.0.0.1`,
  };
}
