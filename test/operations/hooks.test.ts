import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { placerOn } from '../support/fhir-orders.js';
import { startLab } from '../support/lab.js';
import { CBC, message, newOrder, obr, orc, pid } from '../support/orders.js';
import { until } from '../support/until.js';
import { childrenOf, isRunning } from './processes.js';
import { siteFixture } from './site.js';

const hooks = fileURLToPath(new URL('../support/bad-hooks.js', import.meta.url));
const feeds = [{ name: 'lab', port: 0, hooks }];
const anothersOrder = (number: string) => newOrder(number, CBC, pid(`${number}^^^NORTH^MR`));

describe('a hook', function () {
  this.timeout(120_000);
  const { site, keep } = siteFixture();

  it('that leaks a rejection, throws late or exits fails only its own message', async () => {
    const gateway = await (await site({ feeds })).serve();
    for (const [number, cause] of [
      ['LEAK', 'leaked'],
      ['LATE', 'It had returned by then'],
      ['EXIT', 'exit code 3'],
    ]) {
      expect(await gateway.send(newOrder(number))).to.include('MSA|AA|');
      await gateway.send(newOrder(`AFTER-${number}`));
      const { error } = await gateway.reaches(number, 'failed');
      expect(error.code).to.equal('hook-failed');
      expect(error.text).to.include('beforeMapping').and.include(cause);
      await gateway.reaches(`AFTER-${number}`, 'delivered');
    }
    expect(gateway.output.stdout).not.to.include('leaked');
  });

  it('that eats memory fails only its own message', async () => {
    const gateway = await (await site({ feeds, limits: { hookMemory: '96MiB' } })).serve();
    for (const number of ['HEAP', 'BUFFERS']) {
      await gateway.send(newOrder(number));
      expect((await gateway.reaches(number, 'failed')).error.text).to.include('out of memory');
    }
    await gateway.send(newOrder('P1'));
    await gateway.reaches('P1', 'delivered');
  });

  for (const number of ['HANG', 'LOOP']) {
    it(`that does ${number} holds up its own order, and no other sender, /health or SIGTERM`, async () => {
      const gateway = await (await site({ feeds })).serve();
      const [slow, sameOrder] = [await gateway.connect(), await gateway.connect()];
      slow.send(newOrder(number));
      await until(async () => (await gateway.api('overview')).feeds[0].connections === 2);
      sameOrder.send(message(pid(), orc('NW', 'P2'), obr(CBC)));

      expect(await gateway.send(anothersOrder('P1'))).to.include('MSA|AA|');
      expect((await gateway.get('/health')).status).to.equal(200);
      expect([slow.frames, sameOrder.frames]).to.eql([[], []]);

      const { error } = await gateway.reaches(number, 'failed');
      expect(error.text).to.include('did not return within 10 s');
      await gateway.reaches('P2', 'delivered');
      expect((await gateway.stop('SIGTERM')).code).to.equal(0);
    });
  }

  it('that loops does not outlive a gateway that is killed', async () => {
    const gateway = await (await site({ feeds })).serve();
    (await gateway.connect()).send(newOrder('LOOP'));
    await gateway.send(anothersOrder('P1'));
    const children = childrenOf(gateway.child.pid!);
    expect(children).to.have.length.of.at.least(2);
    await gateway.stop('SIGKILL');
    await until(() => !children.some(isRunning));
  });

  it('of a destination that loops fails only its own message', async () => {
    const lab = keep(await startLab());
    const { serve, sandbox } = await site({
      destinations: [lab.destination({ hooks })],
      export: { interval: '100ms', since: '2000-01-01' },
      limits: { hookTime: '1s' },
    });
    const gateway = await serve();
    const placer = placerOn(sandbox.client);
    for (const number of ['LOOP', 'P1']) await placer.place(number);
    expect((await lab.nth(1)).get('ORC-2')).to.match(/^P1\^/);
    expect((await gateway.reaches('LOOP', 'failed')).error.code).to.equal('hook-failed');
  });

  it('keeps what it remembers, the message between its steps, and exact decimals', async () => {
    const { serve, configure, folder, sandbox, proxy } = await site();
    const path = join(folder, 'hooks.mjs');
    writeFileSync(
      path,
      `const seen = new WeakSet();
      let calls = 0;
      export default {
        beforeMapping: (message) => void seen.add(message),
        afterMapping({ orders }, { message }) {
          orders[0].resource.note = [{ text: seen.has(message) + ' ' + ++calls }];
        },
      };`,
    );
    configure({ feeds: [{ name: 'lab', port: 0, hooks: path }] });
    const gateway = await serve();
    await gateway.send(`${newOrder('P1')}OBX|1|NM|W^Weight^L||70.50|kg\r`);
    await gateway.reaches('P1', 'delivered');
    const [order] = await sandbox.search('ServiceRequest?identifier=P1');
    expect(order.note[0].text).to.equal('true 2');
    expect(proxy.requests.map(({ body }) => body).join()).to.include('"value":70.50');
  });

  it('that several feeds name runs in one process', async () => {
    const several = ['a', 'b', 'c'].map((name) => ({ name, port: 0, hooks }));
    const gateway = await (await site({ feeds: several })).serve();
    expect(childrenOf(gateway.child.pid!)).to.have.length(1);
  });

  it('costs a feed that has none no process', async () => {
    const gateway = await (await site()).serve();
    await gateway.send(newOrder('P1'));
    await gateway.reaches('P1', 'delivered');
    expect(childrenOf(gateway.child.pid!)).to.eql([]);
  });
});
