import { expect } from 'chai';
import { parseMessage } from '../../src/v2/message.js';
import { gatewayFixture } from '../support/gateway.js';
import { END, RawPeer, rawServer, sendWithNodeHl7Client, VT } from '../support/mllp.js';
import { CBC, GLUCOSE, message, newOrder, obr, orc, pid } from '../support/orders.js';
import { until } from '../support/until.js';
import { ack } from '../support/v2-text.js';

const ORDER = [pid(), orc('NW', 'P1'), obr(CBC)];
const controls = (reply) => reply.all('ORC').map((segment) => segment.text(1));

describe('acknowledgements', () => {
  const { start, keep } = gatewayFixture();

  async function connect(gateway) {
    const peer = keep(await RawPeer.connect(gateway.portOf()));
    const next = async () => {
      const reply = parseMessage(await peer.next());
      return `${reply.get('MSA-1')} ${reply.get('MSA-2')}`;
    };
    return { peer, next };
  }

  it('answers a client that we did not write', async () => {
    const gateway = await start();
    const reply = await sendWithNodeHl7Client(gateway.portOf(), newOrder('P1').trimEnd());
    expect(reply).to.include('MSA|AA|');
  });

  for (const [what, header, segments, original, commit, code] of [
    ['an order', {}, ORDER, 'AA', 'CA', ''],
    ['another type', { 9: 'ADT^A01' }, [pid()], 'AR', 'CR', '200'],
    ['another processing id', { 11: 'T' }, ORDER, 'AR', 'CR', '202'],
    ['an unknown version', { 12: '9.9' }, ORDER, 'AR', 'CR', '203'],
    ['no order', {}, [pid()], 'AE', 'CE', '100'],
    ['no patient', {}, ORDER.slice(1), 'AE', 'CE', '101'],
    ['an unknown control code', {}, [pid(), orc('ZZ', 'P1')], 'AE', 'CE', '103'],
  ] as const) {
    it(`answers ${what} with ${original}, or ${commit} in enhanced mode`, async () => {
      const gateway = await start({ feed: { processingIds: ['P'] } }, { roles: ['listener'] });
      const reply = await gateway.send(message(header, ...segments));
      expect([reply.get('MSA-1'), reply.get('ERR-3')]).to.eql([original, code]);
      const enhanced = await gateway.send(message({ ...header, 15: 'AL', 16: 'NE' }, ...segments));
      expect([enhanced.get('MSA-1'), enhanced.get('ERR-3')]).to.eql([commit, code]);
    });
  }

  it('refuses junk and an oversized frame, never answers an ACK, and carries on', async () => {
    const gateway = await start({ limits: { frameSize: '2KiB' } });
    const { peer, next } = await connect(gateway);
    peer.write(`${VT}hello${END}`);
    peer.send(message({ 10: 'BIG' }, ...ORDER, `NTE|1||${'x'.repeat(3000)}`));
    peer.send(ack('AA', 'X'));
    peer.send(message({ 10: 'GOOD' }, ...ORDER));
    expect([await next(), await next(), await next()]).to.eql(['AR ', 'AE BIG', 'AA GOOD']);
    const refusals = gateway.logs.filter(({ msg }) => msg === 'message refused');
    expect(refusals.map(({ code }) => code)).to.eql(['not-hl7', 'too-large']);
  });

  it('commits an application ACK that asks for it, and refuses a batch as a batch', async () => {
    const gateway = await start({}, { roles: ['listener'] });
    const reply = await gateway.send(message({ 9: 'ACK', 10: 'APP', 15: 'AL' }, 'MSA|AA|X'));
    expect(['MSA-1', 'MSA-2', 'MSH-15'].map((path) => reply.get(path))).to.eql(['CA', 'APP', 'NE']);
    const refusal = await gateway.send(`BHS|^~\\&\r${newOrder('P1')}${newOrder('P2')}BTS|2\r`);
    expect(refusal.get('MSA-1')).to.equal('AE');
    expect(refusal.get('ERR-8')).to.match(/^This is a batch/);
  });

  it('accepts and ignores other traffic where the feed says so', async () => {
    const gateway = await start({ feed: { otherMessages: 'ignore' } });
    const admission = await gateway.deliver(message({ 9: 'ADT^A01' }, pid()));
    const pharmacy = await gateway.deliver(message(pid(), orc('NW', 'P1'), 'RXO|1^Aspirin'));
    expect([admission.state, pharmacy.state]).to.eql(['ignored', 'ignored']);
  });

  it('tells of warnings if the feed asks, and refuses them if it is strict', async () => {
    const feeds = [
      { name: 'quiet' },
      { name: 'asks', ack: { warnings: true } },
      { name: 'strict', strict: true },
    ];
    const gateway = await start({ feeds }, { roles: ['listener'] });
    const odd = message(pid(), orc('NW', 'P1', '', { 9: '20240231' }), obr(CBC));
    const answer = async (feed: string) => {
      const reply = await gateway.send(odd, feed);
      return reply.get('MSA-1') + reply.get('ERR-4');
    };
    expect(await Promise.all(feeds.map(({ name }) => answer(name)))).to.eql(['AA', 'AAW', 'AEE']);
  });

  it('sends the application ACKs that MSH-16 asks for, in order, after the commit ACKs', async () => {
    const { peer, next } = await connect(await start());
    const send = async (id: string, wanted: string, ...segments: string[]) => {
      peer.send(message({ 10: id, 15: 'NE', 16: wanted }, ...segments));
    };
    peer.send(message({ 10: 'A', 15: 'AL', 16: 'AL' }, ...ORDER));
    expect([await next(), await next()]).to.eql(['CA A', 'AA A']);
    await send('B', 'ER', orc('HD', 'P1'));
    await send('C', 'SU', orc('CA', 'UNKNOWN'));
    await send('D', 'ER', orc('CA', 'UNKNOWN'));
    await send('E', 'SU', orc('CA', 'P1'));
    expect([await next(), await next()]).to.eql(['AE D', 'AA E']);
  });

  it('sends exactly one reply where the feed forces original mode', async () => {
    const gateway = await start({ feed: { ack: { mode: 'original' } } });
    const { peer, next } = await connect(gateway);
    peer.send(message({ 10: 'A', 15: 'AL', 16: 'AL' }, ...ORDER));
    expect(await next()).to.equal('AA A');
    await gateway.drained();
    peer.send(message({ 10: 'B', 15: 'NE', 16: 'NE' }, orc('CA', 'P1')));
    expect(await next()).to.equal('AA B');
  });

  it('sends the application ACK to a destination', async () => {
    const placer = keep(await rawServer());
    const gateway = await start({
      feed: { ack: { application: { destination: 'ehr' } } },
      destinations: [
        {
          name: 'ehr',
          host: '127.0.0.1',
          port: placer.port,
          message: 'ORM^O01',
          version: '2.5.1',
          feed: 'lab',
        },
      ],
    });
    const commit = await gateway.send(message({ 10: 'A', 15: 'AL', 16: 'AL' }, ...ORDER));
    expect(commit.get('MSA-1')).to.equal('CA');
    expect(await (await placer.accept()).next()).to.include('MSA|AA|A');
  });

  it("holds the ACK for the server's answer, but no longer than the feed says", async () => {
    const feeds = [
      { name: 'patient', ack: { waitForFhir: '20s' } },
      { name: 'hasty', ack: { waitForFhir: '50ms' } },
    ];
    const gateway = await start({ feeds });
    expect((await gateway.send(newOrder('P1'))).get('MSA-1')).to.equal('AA');
    expect(await gateway.orders('P1')).to.have.length(1);

    const lost = message(orc('CA', 'UNKNOWN'));
    for (const reply of [await gateway.send(lost), await gateway.send(lost)]) {
      expect([reply.get('MSA-1'), reply.get('ERR-3')]).to.eql(['AE', '204']);
    }
    gateway.proxy.inject({ type: 'down' });
    const late = newOrder('P2');
    expect((await gateway.send(late, 'hasty')).get('MSA-1')).to.equal('AA');
    expect((await gateway.stored(late)).state).to.equal('queued');
  });

  it('answers held ACKs when it is stopped', async () => {
    const gateway = await start({ feed: { ack: { waitForFhir: '10m' } } });
    gateway.proxy.inject({ type: 'down' });
    const reply = gateway.send(newOrder('P1'));
    await until(() => gateway.proxy.counts.faults > 0);
    await gateway.close();
    expect((await reply).get('MSA-1')).to.equal('AA');
  });

  it('claims only receipt in an order response at intake', async () => {
    const gateway = await start({ feed: { ack: { reply: 'order-response' } } });
    const reply = await gateway.send(message(...ORDER, orc('CA', 'P2'), obr(GLUCOSE)));
    expect([reply.get('MSH-9'), ...controls(reply)]).to.eql(['ORR', 'RR', 'RR']);
  });

  it('tells what became of each order in a response that waits', async () => {
    const gateway = await start({ feed: { ack: { reply: 'order-response', waitForFhir: '20s' } } });
    const answer = async (...segments: string[]) =>
      controls(await gateway.send(message(...segments)));
    expect(await answer(...ORDER, orc('NW', 'P2'), obr(GLUCOSE))).to.eql(['OK', 'OK']);
    expect(await answer(orc('HD', 'P1'), orc('SC', 'P2', '', { 5: 'CM' }))).to.eql(['HR', 'RR']);
    expect(await answer(orc('RL', 'P1'), orc('XO', 'P2'))).to.eql(['OR', 'UX']);
    expect(await answer(orc('CA', 'P1'), orc('CA', 'P2'))).to.eql(['CR', 'UC']);
    expect(await answer(orc('DC', 'UNKNOWN'))).to.eql(['UD']);
  });
});
