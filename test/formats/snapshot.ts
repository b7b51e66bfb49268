import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { parseFhir } from '../../src/fhir/model/json.js';
import type { TestRedis } from '../support/redis.js';
import type { TestSandbox } from '../support/sandbox.js';

export interface Stored {
  /** The commands that fill an empty Redis. */
  redis: [command: string, ...args: string[]][];
  fhir: any[];
}

/** What a gateway had stored in the middle of its work, and the messages that led there. */
export interface Snapshot extends Stored {
  delivered: string[];
  failed: string;
  queued: string;
  /** The order that a destination has been sent. */
  exported: string;
  /** From format 2: a second gateway, between a placer and a filler; see hub.ts. */
  hub?: Stored & { messages: [feed: string, text: string][] };
}

export const settingsOf = (redis: TestRedis, fhirUrl: string, destination: object) => ({
  redis: { url: redis.url },
  fhir: { url: fhirUrl },
  retention: '36500d',
  export: { interval: '50ms' },
  destinations: [{ ...destination, filter: { code: ['2823-3'] } }],
});

const TYPES = [
  ...['Organization', 'Location', 'Practitioner', 'PractitionerRole', 'Patient', 'RelatedPerson'],
  ...['Encounter', 'Coverage', 'Condition', 'AllergyIntolerance', 'Observation', 'Specimen'],
  ...['DocumentReference', 'ServiceRequest', 'Task', 'Provenance', 'DiagnosticReport'],
];

export const everything = async (sandbox: TestSandbox) =>
  (await Promise.all(TYPES.map((type) => sandbox.search(type)))).flat();

const here = new URL('.', import.meta.url);

export const recordings = () => readdirSync(here).filter((name) => name.endsWith('.json'));

export const readSnapshot = (file: string) =>
  parseFhir(readFileSync(new URL(file, here), 'utf8')) as Snapshot;

/** All that does not expire by itself. */
export async function dump(redis: TestRedis, sandbox: TestSandbox) {
  const stored: Stored = { redis: [], fhir: await everything(sandbox) };
  for (const key of (await redis.call('KEYS', '*')).sort()) {
    const expires = (await redis.call('TTL', key)) >= 0;
    if (!expires) stored.redis.push(...(await commandsFor(redis, key)));
  }
  return stored;
}

async function commandsFor(redis: TestRedis, key: string): Promise<Stored['redis']> {
  const read = (command: string, ...args: string[]) => redis.call(command, key, ...args);
  const type = await read('TYPE');
  if (type === 'string') return [['SET', key, await read('GET')]];
  if (type === 'hash') return [['HSET', key, ...(await read('HGETALL'))]];
  if (type === 'set') return [['SADD', key, ...(await read('SMEMBERS'))]];
  if (type === 'list') return [['RPUSH', key, ...(await read('LRANGE', '0', '-1'))]];
  if (type === 'zset') {
    return [['ZADD', key, ...(await read('ZRANGE', '0', '-1', 'WITHSCORES')).reverse()]];
  }
  return (await read('XRANGE', '-', '+')).map(([id, fields]) => ['XADD', key, id, ...fields]);
}

/** Each gets its recorded version: a lower one would tell the gateway of a server that lost writes. */
export async function restoreFhir(sandbox: TestSandbox, resources: Stored['fhir']) {
  for (let version = 1, due = resources; due.length > 0; version++) {
    const isLast = ({ meta }) => Number(meta.versionId) <= version;
    const entry = due.map((resource) => ({
      // An update that changes nothing makes no version.
      resource: isLast(resource) ? resource : { ...resource, language: version % 2 ? 'en' : 'fr' },
      request: { method: 'PUT', url: `${resource.resourceType}/${resource.id}` },
    }));
    const bundle = { resourceType: 'Bundle', type: 'transaction', entry };
    expect((await sandbox.request('POST', '', bundle)).status).to.equal(200);
    due = due.filter((resource) => !isLast(resource));
  }
}
