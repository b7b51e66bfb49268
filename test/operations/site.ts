import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli, startServe, temporaryFolder } from '../support/cli.js';
import { startFaultProxy } from '../support/fault-proxy.js';
import { gatewayFixture } from '../support/gateway.js';
import { RawPeer } from '../support/mllp.js';
import { redisSettings } from '../support/redis.js';
import { startTestSandbox } from '../support/sandbox.js';
import { until } from '../support/until.js';

/** Call in a `describe`. A site has a config file, a FHIR server, and gateways with a 512 MB heap. */
export function siteFixture() {
  const { keep } = gatewayFixture();

  async function site(written: any = {}) {
    const folder = keep(temporaryFolder()).path;
    const sandbox = keep(await startTestSandbox());
    const proxy = keep(await startFaultProxy(sandbox.url));
    const file = join(folder, 'ordergate.yaml');
    const config = {
      redis: await redisSettings(),
      dataDir: join(folder, 'data'),
      http: { port: 0 },
      feeds: [{ name: 'lab', port: 0 }],
      ...written,
      fhir: { url: proxy.url, retry: { minDelay: '50ms', maxDelay: '500ms' }, ...written.fhir },
    };
    const configure = (changes: object) =>
      writeFileSync(file, JSON.stringify({ ...config, ...changes }));
    configure({});

    async function serve(nodeOptions = '') {
      const env = { NODE_OPTIONS: `--max-old-space-size=512 ${nodeOptions}` };
      const gateway = await startServe(['--config', file], { env });
      keep({
        async close() {
          const impatience = setTimeout(() => gateway.child.kill('SIGKILL'), 10_000);
          await gateway.close().finally(() => clearTimeout(impatience));
        },
      });
      const get = (path: string) =>
        fetch(gateway.url + path, { signal: AbortSignal.timeout(20_000) });
      const api = async (path: string): Promise<any> => (await get(`/api/${path}`)).json();
      const connect = async () => keep(await RawPeer.connect(gateway.port));
      /** The reply. */
      async function send(text: string) {
        const peer = await connect();
        peer.send(text);
        return peer.next().finally(() => peer.close());
      }
      /** The newest message about an order, once it is in that state. */
      const reaches = (number: string, state: string, patience = 60_000) =>
        until(async () => {
          const [item] = (await api(`messages?number=${number}`)).items ?? [];
          return item?.state === state && item;
        }, patience);
      return { ...gateway, get, api, connect, send, reaches };
    }
    const run = (...args: string[]) => runCli([...args, '--config', file]);
    return { folder, file, config, configure, sandbox, proxy, serve, run };
  }
  return { site, keep };
}
