import { expect } from 'chai';
import { oml, order, SEGMENTS, times } from '../size/shapes.js';
import { CBC, message, newOrder, obr, orc, pid } from '../support/orders.js';
import { until } from '../support/until.js';
import { siteFixture } from './site.js';

const POISON = `--import=${new URL('../support/poison.js', import.meta.url)}`;
const anothersOrder = (number: string) => newOrder(number, CBC, pid(`${number}^^^NORTH^MR`));

describe('under a heap of 512 MB', function () {
  this.timeout(180_000);
  const { site } = siteFixture();
  const manyNotes = oml(times(10_000, SEGMENTS.NTE), times(1000, order));

  for (const [what, text] of [
    ['a 900 kB note above 300 orders', oml(`NTE|1||${'x'.repeat(900_000)}`, times(300, order))],
    ['10,000 notes above 1,000 orders', manyNotes],
    ['10,000 allergies above 1,000 orders', oml(times(10_000, SEGMENTS.AL1), times(1000, order))],
  ]) {
    it(`${what} is refused before the ACK`, async () => {
      const gateway = await (await site()).serve();
      expect(await gateway.send(text))
        .to.include('MSA|AE|')
        .and.include('limits.expansion');
      await gateway.send(anothersOrder('Q1'));
      await gateway.reaches('Q1', 'delivered');
    });
  }

  it('/api/convert refuses the same, and converts what is only large', async () => {
    const { url } = await (await site()).serve();
    const convert = (body: string) => fetch(`${url}/api/convert`, { method: 'POST', body });
    const refused = await convert(manyNotes);
    expect(refused.status).to.equal(422);
    expect(await refused.text()).to.include('limits.expansion');
    const converted: any = await (
      await convert(oml(order(), `NTE|1||${'x'.repeat(300_000)}`))
    ).json();
    expect(converted.bundle).to.have.length.above(300_000);
  });

  for (const name of ['AL1', 'IN1'] as const) {
    it(`19,900 ${name} are accepted, and another sender is answered first`, async () => {
      const { serve, proxy } = await site();
      proxy.inject({ type: 'down' });
      const gateway = await serve();
      const [large, small] = [await gateway.connect(), await gateway.connect()];
      large.send(oml(times(19_900, SEGMENTS[name]), order()));
      await until(() => large.socket.writableLength === 0);
      await gateway.api('overview');
      small.send(anothersOrder('Q1'));
      expect(await small.next()).to.include('MSA|AA|');
      expect(large.frames).to.eql([]);
      expect(await large.next()).to.include('MSA|AA|');
    });
  }

  it('a message of 1,000 orders is delivered whole', async () => {
    const { serve, sandbox } = await site();
    const gateway = await serve();
    await gateway.send(oml(times(20, SEGMENTS.AL1), times(1000, order)));
    await gateway.reaches('P1000', 'delivered', 150_000);
    expect(await sandbox.search('ServiceRequest?_count=1000')).to.have.length(1000);
  });

  it('a message under a number that 250 orders have reads few of them', async () => {
    const { serve, proxy, sandbox } = await site();
    const gateway = await serve();
    const deliver = async (text: string) => {
      proxy.forget();
      await gateway.send(text);
      await gateway.reaches('P1', 'delivered');
      return proxy.requests.flatMap(({ body }) => body.match(/"url":"ServiceRequest\//g) ?? [])
        .length;
    };
    const test = (n: number) => obr(`T${n}^Test ${n}^L`);
    for (let n = 0; n < 249; n++) await deliver(message(pid(), orc('NW', 'P1'), test(n)));
    expect(await deliver(message(pid(), orc('NW', 'P1'), test(249)))).to.be.below(5);
    expect(await deliver(message(pid(), orc('NW', 'P1'), test(3)))).to.be.below(5);
    expect(await deliver(message(pid(), orc('CA', 'P1'), test(7)))).to.be.below(5);

    const orders = await sandbox.search('ServiceRequest?_count=1000');
    expect(orders).to.have.length(250);
    const revoked = orders.filter(({ status }) => status === 'revoked');
    expect(revoked.map(({ code }) => code.coding[0].code)).to.eql(['T7']);
    await deliver(message(pid(), orc('CA', 'P1')));
    expect(await sandbox.search('ServiceRequest?status=active')).to.eql([]);
  });

  it("an order's history does not grow with its updates", async () => {
    const { serve, sandbox } = await site();
    const gateway = await serve();
    await gateway.send(newOrder('P1'));
    for (let n = 0; n < 60; n++)
      await gateway.send(message(pid(), orc('XO', 'P1'), obr(CBC, { 13: `Take ${n}` })));
    await gateway.reaches('P1', 'delivered');
    const [{ id, relevantHistory }] = await sandbox.search('ServiceRequest');
    expect(relevantHistory).to.have.length(20);
    expect(
      await sandbox.search(`Provenance?target=ServiceRequest/${id}&_count=100`),
    ).to.have.length(61);
  });

  it('a message that kills its worker is set aside, and its neighbours are not', async () => {
    const { serve, proxy } = await site();
    let gateway = await serve(POISON);
    await fetch(`${gateway.url}/api/delivery/pause`, { method: 'POST' });
    const numbers = ['Q1', 'Q2', 'POISON', 'Q3', 'Q4'];
    for (const number of numbers) await gateway.send(anothersOrder(number));
    proxy.inject({ type: 'slow', delay: 200 });
    await fetch(`${gateway.url}/api/delivery/resume`, { method: 'POST' }).catch(() => {});
    for (let deaths = 0; deaths < 3; deaths++) {
      await until(() => gateway.hasEnded(), 60_000);
      gateway = await serve(POISON);
    }
    const { id, error } = await gateway.reaches('POISON', 'failed');
    expect(error.code).to.equal('worker-killed');
    await until(() =>
      gateway.logs().some((line) => line.id === id && line.code === 'worker-killed'),
    );
    for (const number of numbers.filter((one) => one !== 'POISON'))
      await gateway.reaches(number, 'delivered');
  });
});
