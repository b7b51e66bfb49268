// One gateway, in a process of its own, with a FHIR server and the receiving systems around it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Overview } from '../../../src/admin/api-types.js';
import { startSandbox } from '../../../src/sandbox/sandbox.js';
import { startCli, temporaryFolder } from '../../support/cli.js';
import { redisSettings } from '../../support/redis.js';
import { startVendorProxy, VENDORS } from '../../support/vendor-proxy.js';
import { apiClient, fhirClient } from './rest.js';
import { systemOf, type Site } from './site.js';
import { startReceiver, type Receiver } from './systems.js';

const LOOPBACK = '127.0.0.1';
const TIMEOUT = 60_000;
const GLANCE = 80;
/** The first poll to end may have begun before the change, so two whole ones take three. */
const POLLS = 3;

interface Part {
  close(): unknown;
}

/** What must not outlive the runner. Each closes at once, as nothing can wait during an exit. */
const leftovers = new Set<Part>();
process.once('exit', () => leftovers.forEach((part) => part.close()));

/** The FHIR server of a run: a sandbox unless `url` is given, with a vendor's limits if named. */
export interface Server {
  url?: string;
  vendor?: string;
  profile?: string;
}

export type Hospital = Awaited<ReturnType<typeof startHospital>>;

export async function openHospital(site: Site, server: Server) {
  const parts: Part[] = [];
  async function close() {
    for (const part of parts.splice(0).reverse()) {
      leftovers.delete(part);
      await part.close();
    }
  }
  try {
    const keep = <T extends Part>(part: T) => (parts.push(part), leftovers.add(part), part);
    return { ...(await startHospital(site, server, keep)), close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function startHospital(
  site: Site,
  { url: givenUrl, vendor, profile }: Server,
  keep: <T extends Part>(part: T) => T,
) {
  const url = givenUrl ?? keep(await startSandbox({ port: 0 })).url;
  const { limits, fhir } = (vendor && VENDORS[vendor]?.()) || {};
  const proxy = limits && keep(await startVendorProxy(url, limits));
  const receivers = new Map<string, Receiver>();
  const destinations = [];
  for (const destination of site.destinations ?? []) {
    const receiver = keep(await startReceiver(systemOf(destination)));
    receivers.set(receiver.name, receiver);
    destinations.push({ ...destination, host: LOOPBACK, port: receiver.port });
  }

  const folder = keep(temporaryFolder()).path;
  const config = {
    ...site,
    destinations,
    feeds: site.feeds.map((feed) => ({ ...feed, host: LOOPBACK, port: 0 })),
    fhir: {
      profile,
      ...site.fhir,
      ...fhir,
      url: proxy?.url ?? url,
      retry: { minDelay: '200ms', maxDelay: '1s' },
    },
    redis: await redisSettings(),
    http: { port: 0 },
    log: { level: 'info', format: 'json' },
  };
  writeFileSync(join(folder, 'story.yaml'), JSON.stringify(config));
  const gateway = keep(serve(folder));
  await gateway.until('the gateway did not start', () => gateway.logged('ready').length > 0);

  const api = apiClient(gateway.logged('ready')[0].http);
  const ports = new Map<string, number>(
    gateway.logged('listening for MLLP').map(({ feed, port }) => [systemOf({ name: feed }), port]),
  );

  /** Waits until nothing is queued, and two export polls have found nothing more to send. */
  async function rest() {
    let before: { states: string; poll?: string } | undefined;
    let polls = 0;
    let busyAt = Date.now();
    // A poll sees a write only once the search has caught up with it.
    const lag = (destinations.length > 0 && limits?.lag) || 0;
    await gateway.until('the gateway did not come to rest', async () => {
      const overview = await api.get<Overview>('/api/overview');
      const now = { states: JSON.stringify(overview.states), poll: overview.export?.polledAt };
      // What waits for a receiver that is down does not count.
      const live = overview.destinations.filter((one) => !receivers.get(systemOf(one))?.isDown());
      const isIdle = [overview.fhir, ...live].every(({ backlog }) => backlog === 0);
      const isBusy = !isIdle || now.states !== before?.states;
      if (isBusy) busyAt = Date.now();
      if (isBusy || Date.now() < busyAt + lag) polls = 0;
      else if (!overview.export || now.poll !== before?.poll) polls += 1;
      before = now;
      return polls >= POLLS;
    });
  }
  await rest();

  return {
    ...{ api, rest, receivers: [...receivers.values()] },
    fhir: fhirClient(url),
    feedOf: (system = '') => partOf('feed', system, ports),
    receiverOf: (system = '') => partOf('destination', system, receivers),
  };
}

function partOf<T>(kind: string, system: string, all: Map<string, T>) {
  const found = all.get(system);
  if (found === undefined) throw new Error(`the site has no ${kind} for "${system}"`);
  return found;
}

function serve(folder: string) {
  const { child, output, ended } = startCli(['serve', '--config', 'story.yaml'], { cwd: folder });
  let hasEnded = false;
  void ended.then(() => (hasEnded = true));
  return {
    logged: (event: string) =>
      output.stdout
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line))
        .filter(({ msg }) => msg === event),

    /** A condition that throws is not met yet. */
    async until(complaint: string, condition: () => boolean | Promise<boolean>) {
      let cause = '';
      for (const end = Date.now() + TIMEOUT; Date.now() < end; await sleep(GLANCE)) {
        if (hasEnded) {
          throw new Error(`the gateway ended: ${(output.stderr || output.stdout).slice(-600)}`);
        }
        try {
          if (await condition()) return;
        } catch (error) {
          cause = `: ${(error as Error).message}`;
        }
      }
      throw new Error(complaint + cause);
    },

    close: () => (child.kill('SIGKILL'), ended),
  };
}
