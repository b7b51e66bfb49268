import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startServe, temporaryFolder } from '../support/cli.js';
import { startFaultProxy } from '../support/fault-proxy.js';
import { freePort, startSentinel, type TestRedis } from '../support/redis.js';
import { until } from '../support/until.js';

export type Rig = Awaited<ReturnType<typeof startRig>>;

/** Two gateway processes, over Redis with a replica and a Sentinel, behind a fault proxy. */
export async function startRig(
  fhirUrl: string,
  destinations: object[],
  env: Record<string, string>,
  /** By the name of each further feed, a list that gets its port on each gateway. */
  feedPorts: Record<string, number[]> = {},
) {
  const folder = temporaryFolder();
  const redis = await startSentinel();
  const proxy = await startFaultProxy(fhirUrl, { record: false });
  const config = join(folder.path, 'ordergate.yaml');
  writeFileSync(
    config,
    JSON.stringify({
      fhir: { url: proxy.url, timeout: '20s', retry: { minDelay: '50ms', maxDelay: '1s' } },
      redis: { ...redis.settings, waitForReplicas: 1 },
      // The feed is the lab's own, so only orders that are placed on FHIR go to it.
      feeds: [
        { name: 'lis', results: 'reports', adt: true },
        ...Object.keys(feedPorts).map((name) => ({ name, port: `\${PORT_${name}}` })),
      ],
      destinations,
      export: { interval: '300ms', overlap: '10s' },
    }),
  );
  const ports = [await freePort(), await freePort()];
  for (const list of Object.values(feedPorts)) list.push(await freePort(), await freePort());
  const portsOf = (n: number) =>
    Object.fromEntries(
      Object.entries(feedPorts).map(([name, list]) => [`PORT_${name}`, `${list[n]}`]),
    );
  const launch = (n: number) =>
    startServe(['--config', config, '--mllp-port', `${ports[n]}`, '--http-port', '0'], {
      env: { ...env, ...portsOf(n) },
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
    ...{ proxy, ports, gateways, primary, mendRedis, sentinel: redis.sentinel },
    async restart(n: number) {
      await gateways[n].stop('SIGKILL');
      gateways[n] = await launch(n);
    },
    async api(path: string): Promise<any> {
      const response = await fetch(`${gateways[0].url}/api/${path}`);
      return response.ok ? response.json() : undefined;
    },
    close,
  };
}
