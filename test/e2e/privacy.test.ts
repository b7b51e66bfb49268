import { expect } from 'chai';
import { startServe } from '../support/cli.js';
import { isTransaction, startFaultProxy, type Fault } from '../support/fault-proxy.js';
import { fhirPatient, placerOn } from '../support/fhir-orders.js';
import { folderFixture } from '../support/folder.js';
import { gatewayFixture } from '../support/gateway.js';
import { reply, startLab } from '../support/lab.js';
import { RawPeer } from '../support/mllp.js';
import { message, obr, orc, segment } from '../support/orders.js';
import { startRedis } from '../support/redis.js';
import { startTestSandbox } from '../support/sandbox.js';
import { until } from '../support/until.js';

const M = 'ZQMARKER';
const patient = (born = '19800102') =>
  segment('PID', { 3: `${M}1^^^${M}^MR`, 5: `${M}^${M}`, 7: born, 11: M });
const order = (number: string, ...more: string[]) =>
  message(
    { 3: M, 4: M, 10: M + number },
    patient(),
    orc('NW', M + number),
    obr(`${M}^${M}`),
    ...more,
  );

describe('logs and metrics', function () {
  this.timeout(90_000);
  const { keep } = gatewayFixture();
  const folderWith = folderFixture();

  it('hold no patient data and no secret, whatever goes wrong', async () => {
    const sandbox = keep(await startTestSandbox());
    const proxy = keep(await startFaultProxy(sandbox.url));
    const redis = keep(await startRedis({ args: ['--requirepass', `${M}-redis`] }));
    const lab = keep(
      await startLab((got) =>
        reply(got, lab.received.length === 1 ? 'AR' : 'AE', `ERR|||207|E||||${M}`),
      ),
    );
    const token = `${M}-token-0123456789`;
    const cwd = folderWith({
      'hooks.mjs': `export const beforeMapping = (m) => { if (m.segment('ZZZ')) throw new Error(m.get('PID-5')); };`,
      'site.yaml': JSON.stringify({
        log: { level: 'trace' },
        fhir: {
          url: proxy.url,
          auth: { type: 'bearer', token },
          retry: { minDelay: '10ms', maxDelay: '50ms' },
        },
        redis: { url: redis.url.replace('//', `//:${M}-redis@`) },
        http: { port: 0, tokens: [{ name: 'engineer', token, role: 'operator' }] },
        feeds: [{ name: 'lab', port: 0, hooks: 'hooks.mjs' }],
        destinations: [lab.destination({ feed: 'lab', charset: 'ASCII' })],
        export: { interval: '100ms' },
        limits: { frameSize: '4KiB' },
      }),
    });
    const gateway = keep(await startServe(['--config', 'site.yaml'], { cwd }));
    const http = async (path: string, body?: string) => {
      const init = {
        method: body ? 'POST' : 'GET',
        body,
        headers: { authorization: `Bearer ${token}` },
      };
      return (await fetch(gateway.url + path, init)).text();
    };
    const logged = (code: string) =>
      until(() => gateway.output.stdout.includes(`"code":"${code}"`));
    const peer = keep(await RawPeer.connect(gateway.port));
    const provoke = (code: string, text: string) => (peer.send(text), logged(code));

    peer.write(M);
    await provoke('not-hl7', M);
    await provoke('too-large', order('1', `NTE|1||${M.repeat(1000)}`));
    await provoke('invalid-message', message(patient(), orc(M, M)));
    await provoke('unsupported-message', message({ 9: M }, patient()));
    await provoke('hook-failed', order('2', 'ZZZ|1'));
    await provoke('order-not-found', message(orc('CA', M)));
    for (const [code, fault] of Object.entries<Fault>({
      'fhir-refused': { type: 'echo' },
      'fhir-500': { type: 'echo', status: 500 },
      'fhir-401': { type: 'echo', status: 401 },
      'fhir-not-fhir': { type: 'answer', status: 200, body: `{${M}` },
      'fhir-redirect': { type: 'answer', status: 302, headers: { location: `${proxy.url}/${M}` } },
      'fhir-connection': { type: 'down' },
    })) {
      const end = proxy.inject(fault, { when: isTransaction });
      await provoke(code, order(code)).then(end);
    }
    await provoke('patient-mismatch', message(patient('19990909'), orc('NW', `${M}3`), obr(M)));

    const { create, place } = placerOn(sandbox.client);
    await place(M, {
      subject: { reference: await create(fhirPatient(M, { name: [{ family: `${M}ü` }] })) },
    });
    await place(`${M}4`, { modifierExtension: [{ url: `urn:${M}`, valueString: M }] });
    await place(`${M}5`);
    for (const code of ['unwritable', 'modifier', 'destination-ar', 'destination-ae'])
      await logged(code);
    const end = proxy.inject({ type: 'echo', status: 503 });
    await until(() => gateway.output.stdout.includes('cannot be watched')).then(end);

    for (const path of [`/${M}`, `/api/messages?patient=${M}&${M}=1`, `/api/messages/${M}`])
      await http(path);
    for (const path of ['/api/export', '/api/convert']) await http(path, M);
    expect(await http('/api/messages?state=failed'), 'the store keeps the reasons').to.include(M);
    const metrics = await http('/metrics');
    await redis.kill();
    await provoke('redis-unavailable', order('6'));
    const { stdout, stderr } = await gateway.stop('SIGKILL');

    expect(metrics).to.include('outcome="failed"');
    const leaks = `${stdout}\n${stderr}\n${metrics}`
      .split('\n')
      .filter((line) => line.toUpperCase().includes(M));
    expect(leaks).to.eql([]);
  });
});
