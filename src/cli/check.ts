import { certificatesOf, certificateTroubles } from '../config/certificates.js';
import type { Config, DestinationConfig } from '../config/index.js';
import { habitsOf } from '../config/presets.js';
import type { Finding } from '../fhir/probes/finding.js';
import { probeReads } from '../fhir/probes/reads.js';
import { probeWrites } from '../fhir/probes/writes.js';
import { releaseOfVersion } from '../fhir/releases/index.js';
import { token } from '../fhir/rest/query.js';
import { KEY_SYSTEM } from '../fhir/model/names.js';
import { loadFeeds } from '../gateway/channels/settings.js';
import { FhirServer } from '../gateway/runtime/fhir-server.js';
import { loadSendingHook } from '../gateway/channels/hooks.js';
import { mllpOptions } from '../gateway/export/build.js';
import { hasRedis, openStore } from '../gateway/runtime/redis.js';
import { MllpClient, MllpError } from '../v2/mllp/client.js';
import { describeFailure } from './failure.js';
import { readConfig, type SettingOptions } from './settings.js';
import { noteUnpacking, paint, print, printable } from './terminal.js';
import { UsageError } from './usage-error.js';

/** Says what it found, passes what deserves a second look to `warn` and a fault to `fail`, and throws where it cannot go on. */
type Check = (warn: Tell, fail: Tell) => Promise<string>;
type Tell = (text: string) => void;

export interface CheckOptions extends SettingOptions {
  write?: boolean;
}

const PATIENCE = 10_000;

/** Tries all that `serve` will need. It sends no message and writes resources only if asked to. */
export async function run(options: CheckOptions): Promise<number> {
  const config = await readConfig(options);
  const checks: [name: string, check: Check][] = [
    ['config', (warn) => checkFeeds(config, warn)],
    ['Redis', (warn, fail) => checkRedis(config, { warn, fail })],
    ['FHIR server', (warn, fail) => checkFhir(config, options, { warn, fail })],
    ...config.destinations.map((destination): [string, Check] => [
      `destination ${destination.name}`,
      () => checkDestination(destination),
    ]),
  ];

  if (certificatesOf(config).length > 0) {
    checks.splice(1, 0, [
      'certificates',
      (warn, fail) => checkCertificates(config, { warn, fail }),
    ]);
  }

  let exitCode = 0;
  for (const [name, check] of checks) {
    const warnings: string[] = [];
    const faults: string[] = [];
    try {
      const found = await check(
        (text) => warnings.push(text),
        (text) => faults.push(text),
      );
      if (faults.length === 0)
        await print(`${paint('green', 'ok  ')}  ${name}: ${printable(found)}`);
    } catch (error) {
      const text = error instanceof MllpError ? error.message : describeFailure(error)?.text;
      if (text === undefined) throw error;
      faults.push(text);
    }
    for (const text of faults) await print(`${paint('red', 'FAIL')}  ${name}: ${printable(text)}`);
    if (faults.length > 0) exitCode = 1;
    for (const text of warnings)
      await print(`${paint('yellow', 'note')}  ${name}: ${printable(text)}`);
  }
  return exitCode;
}

async function checkFeeds(config: Config, warn: (text: string) => void): Promise<string> {
  const feeds = [...(await loadFeeds(config)).values()];
  for (const { name, timezone } of feeds) {
    if (!timezone)
      warn(`the feed ${name} has no timezone, so a time with no offset is read as UTC`);
  }
  return (
    feeds.map(({ name, host, port }) => `feed ${name} on ${host}:${port}`).join(', ') || 'no feeds'
  );
}

function checkCertificates(
  config: Config,
  { warn, fail }: Record<'warn' | 'fail', Tell>,
): Promise<string> {
  const certificates = certificatesOf(config);
  for (const { isFault, text } of certificateTroubles(certificates, Date.now())) {
    (isFault ? fail : warn)(text);
  }
  return Promise.resolve(`${certificates.length} read, and no link lacks a valid one`);
}

async function checkRedis(
  config: Config,
  { warn, fail }: Record<'warn' | 'fail', Tell>,
): Promise<string> {
  const store = await openStore(config, 'share', (notice) => {
    noteUnpacking(notice);
    if (notice.level === 'warn') warn(notice.text);
    if (notice.code === 'messages-lost') fail(notice.text);
  });
  try {
    const { version, full, replicas } = await store.queue.check();
    if (full) throw new UsageError('it is full, and takes no messages; raise its maxmemory');
    const { waitForReplicas = 0 } = config.redis;
    if (replicas < waitForReplicas) {
      throw new UsageError(
        `it has ${replicas} replicas, and redis.waitForReplicas is ${waitForReplicas}`,
      );
    }
    return `version ${version}${hasRedis(config) ? '' : `, the gateway's own, in ${config.dataDir}`}`;
  } finally {
    await store.close();
  }
}

async function checkFhir(
  config: Config,
  { write }: CheckOptions,
  { warn, fail }: Record<'warn' | 'fail', Tell>,
): Promise<string> {
  const server = new FhirServer(config);
  try {
    const { client } = server;
    const { fhirVersion } = await client.metadata();
    const release = await server.release();
    const actual = releaseOfVersion(String(fhirVersion));
    if (actual && actual !== release.name) {
      throw new UsageError(`it is ${actual}, and fhir.release is ${release.name}`);
    }
    // Servers often show /metadata to anyone, so only a search tests the credentials.
    const [orderType = ''] = release.orderTypes;
    await client.search(`${orderType}?identifier=${token(KEY_SYSTEM, 'check')}`);

    const { feeds, destinations, fhir } = config;
    const tell = ({ isFault, text }: Finding): void => (isFault ? fail(text) : warn(text));
    const needs = {
      delivers: feeds.length > 0,
      reports: feeds.some(({ results }) => results === 'reports'),
      merges: feeds.some(({ adt }) => adt),
      exports: destinations.length > 0,
      tasks: fhir.tasks,
      transactions: fhir.transactions,
    };
    for await (const finding of probeReads(client, release, needs)) tell(finding);
    if (write) (await probeWrites(client, release, habitsOf(fhir))).forEach(tell);
    const writes = write ? ' and write' : '; --write tries writing too';
    return `${client.url} is ${release.name}, and lets the gateway search${writes}`;
  } finally {
    await server.close();
  }
}

async function checkDestination(destination: DestinationConfig): Promise<string> {
  await loadSendingHook(destination.hooks);
  const client = new MllpClient({ ...mllpOptions(destination), timeout: PATIENCE });
  try {
    await client.check();
    return `${destination.host}:${destination.port} takes a connection`;
  } finally {
    await client.close();
  }
}
