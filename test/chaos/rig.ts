import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startServe, temporaryFolder } from '../support/cli.js';
import { startFaultProxy } from '../support/fault-proxy.js';
import { freePort, startSentinel, type TestRedis } from '../support/redis.js';
import { releasedCommand } from '../support/release.js';
import { until } from '../support/until.js';

export type Rig = Awaited<ReturnType<typeof startRig>>;

const POISON = `--import=${new URL('../support/poison.js', import.meta.url)}`;

interface Site {
  fhirUrl: string;
  /** The lab that gets the orders which are placed on FHIR. */
  lab: object;
  /** Its destinations, and by the name of each of its feeds a list that gets the feed's ports. */
  hub: { destinations: object[]; ports: Record<string, number[]> };
  env: Record<string, string>;
  /** Whether the gateways run the last release until `upgrade`, with the config that it knows. */
  released?: boolean;
}

/** Two gateway processes, over Redis with a replica and a Sentinel, behind a fault proxy. */
export async function startRig({ fhirUrl, lab, hub, env, released }: Site) {
  let command = released ? releasedCommand() : undefined;
  const feedPorts = hub.ports;
  const folder = temporaryFolder();
  const redis = await startSentinel({ hasOwnClock: true });
  const proxy = await startFaultProxy(fhirUrl, { record: false });
  const config = join(folder.path, 'ordergate.yaml');
  // The feed is the lab's own, so only orders that are placed on FHIR go to it.
  const before = {
    fhir: { url: proxy.url, timeout: '20s', retry: { minDelay: '50ms', maxDelay: '1s' } },
    redis: { ...redis.settings, waitForReplicas: 1 },
    feeds: [{ name: 'lis' }],
    destinations: [lab],
    export: { interval: '300ms', overlap: '10s' },
  };
  const today = {
    ...before,
    feeds: [
      { name: 'lis', results: 'reports', adt: true },
      {
        name: 'hooked',
        port: 0,
        hooks: fileURLToPath(new URL('../support/bad-hooks.js', import.meta.url)),
      },
      ...Object.keys(feedPorts).map((name) => ({ name, port: `\${PORT_${name}}` })),
    ],
    destinations: [lab, ...hub.destinations],
    limits: { hookTime: '1s', hookMemory: '96MiB' },
  };
  writeFileSync(config, JSON.stringify(released ? before : today));
  const ports = [await freePort(), await freePort()];
  for (const list of Object.values(feedPorts)) list.push(await freePort(), await freePort());
  const portsOf = (n: number) =>
    Object.fromEntries(
      Object.entries(feedPorts).map(([name, list]) => [`PORT_${name}`, `${list[n]}`]),
    );
  const launch = (n: number) =>
    startServe(['--config', config, '--mllp-port', `${ports[n]}`, '--http-port', '0'], {
      env: { ...env, ...portsOf(n), NODE_OPTIONS: `${POISON} ${env.NODE_OPTIONS ?? ''}` },
      command,
    });
  const gateways: Awaited<ReturnType<typeof launch>>[] = [];
  async function close() {
    await Promise.all(gateways.map((gateway) => gateway.stop('SIGKILL')));
    await Promise.all([proxy.close(), redis.close()]);
    folder.close();
  }
  try {
    for (const n of [0, 1]) gateways.push(await launch(n));
  } catch (error) {
    await close();
    throw error;
  }

  const servers = [redis.primary, redis.replica];
  async function primary(): Promise<TestRedis> {
    const [, port] = await redis.sentinel.call('SENTINEL', 'GET-MASTER-ADDR-BY-NAME', 'orders');
    return servers.find((server) => server.port === Number(port))!;
  }
  /** Does what Sentinel would take ten seconds over: puts the other server behind the primary. */
  const mendRedis = () => until(() => isReplicating().catch(() => false), 60_000);
  async function isReplicating() {
    const leader = await primary();
    const follower = servers.find((server) => server !== leader)!;
    const [state] = await redis.sentinel.call('SENTINEL', 'MASTERS');
    if (state[state.indexOf('flags') + 1] !== 'master') return false;
    if ((await leader.call('ROLE'))[0] !== 'master') return false;
    await follower.call('REPLICAOF', '127.0.0.1', leader.port);
    return /master_link_status:up/.test(await follower.call('INFO', 'replication'));
  }

  return {
    ...{ proxy, ports, gateways, primary, servers, mendRedis, sentinel: redis.sentinel },
    async restart(n: number) {
      await gateways[n].stop('SIGKILL');
      gateways[n] = await launch(n);
    },
    /** One gateway of the release is stopped and one is killed, and both start with today's code. */
    async upgrade() {
      await Promise.all([gateways[0].stop('SIGTERM'), gateways[1].stop('SIGKILL')]);
      command = undefined;
      writeFileSync(config, JSON.stringify(today));
      for (const n of [0, 1]) gateways[n] = await launch(n);
    },
    async api(path: string, request?: RequestInit): Promise<any> {
      const response = await fetch(`${gateways[0].url}/api/${path}`, request);
      return response.ok ? response.json() : undefined;
    },
    close,
  };
}
