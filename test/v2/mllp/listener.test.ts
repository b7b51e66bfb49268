import { expect } from 'chai';
import { buildAck } from '../../../src/v2/ack/build.js';
import { allowList } from '../../../src/v2/mllp/allow-list.js';
import {
  type Connection,
  type ListenerEvent,
  type ListenerOptions,
  MllpListener,
} from '../../../src/v2/mllp/listener.js';
import { readHeader } from '../../../src/v2/read.js';
import { certificates } from '../../support/certificates.js';
import { END, RawPeer, sendWithNodeHl7Client, until, VT } from '../../support/mllp.js';
import { hl7, msh } from '../../support/v2-text.js';

const frames = (...texts: string[]) => texts.map((text) => VT + text + END).join('');

describe('MLLP listener', () => {
  let listener: MllpListener;
  let events: ListenerEvent[];
  /** The frames that `hold` has not answered yet. */
  let held: { text: string; connection: Connection; answer(reply?: string): void }[];

  const hold: ListenerOptions['onFrame'] = ({ bytes }, connection) =>
    new Promise((resolve) => {
      const answer = (reply?: string) => resolve(reply ? Buffer.from(reply) : undefined);
      held.push({ text: String(bytes), connection, answer });
    });
  const acknowledge: ListenerOptions['onFrame'] = ({ bytes, oversized }) =>
    buildAck(readHeader(bytes), { code: oversized ? 'AR' : 'AA' });
  const happened = (type: string) => until(() => events.some((event) => event.type === type));
  const connect = (tls?: object) => RawPeer.connect(listener.port, tls);

  /** Echoes frames unless told otherwise. */
  async function listen(options: Partial<ListenerOptions> = {}) {
    events = [];
    held = [];
    listener = await MllpListener.listen({
      port: 0,
      onFrame: ({ bytes }) => bytes,
      onEvent: (event) => events.push(event),
      ...options,
    });
  }

  async function expectEcho(peer: RawPeer) {
    peer.send('still here');
    expect(await peer.next()).to.equal('still here');
  }

  afterEach(() => listener.close(0));

  it('answers node-hl7-client', async () => {
    await listen({ onFrame: acknowledge });
    const reply = await sendWithNodeHl7Client(listener.port, hl7(msh(), 'ORC|NW|P100'));
    expect(reply).to.include('MSA|AA|M1');
  });

  it('answers a trickled frame, and two in one write, once each', async () => {
    await listen();
    const peer = await connect();
    for (const byte of `\r\n${frames('abc')}`) {
      peer.write(byte);
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
    peer.socket.end(frames('d', 'e'));
    await peer.closed;
    expect(peer.frames.map(String)).to.eql(['abc', 'd', 'e']);
  });

  it('handles frames side by side, and replies in their order', async () => {
    await listen({ onFrame: hold });
    const peer = await connect();
    peer.write(frames('a', 'b', 'c'));
    await until(() => held.length === 3);
    held[2].answer('C');
    held[1].answer();
    held[0].connection.send(Buffer.from('extra'));
    held[0].answer('A');
    expect([await peer.next(), await peer.next(), await peer.next()]).to.eql(['A', 'C', 'extra']);

    peer.close();
    await happened('disconnected');
    expect(held[0].connection.send(Buffer.from('too late'))).to.equal(false);
  });

  it('holds frames back beyond the limit of unanswered ones, and loses none', async () => {
    await listen({ onFrame: hold, limits: { unanswered: 2 } });
    const peer = await connect();
    peer.socket.end(frames('a', 'b', 'c', 'd'));
    for (let answered = 0; answered < 4; answered++) {
      await until(() => held.length > answered);
      expect(held.length).to.be.at.most(answered + 2);
      held[answered].answer(held[answered].text);
    }
    await peer.closed;
    expect(peer.frames.map(String)).to.eql(['a', 'b', 'c', 'd']);
  });

  it('lets the handler refuse an oversized frame by its control id', async () => {
    await listen({ onFrame: acknowledge, limits: { frameSize: 1000 } });
    const peer = await connect();
    peer.write(frames(hl7(msh(), `NTE|${'x'.repeat(200_000)}`), msh({ 10: 'M2' })));
    expect(await peer.next()).to.include('MSA|AR|M1');
    expect(await peer.next()).to.include('MSA|AA|M2');
    await happened('frame-oversized');
  });

  it('closes a frame that never ends, even if it keeps coming, and serves others', async () => {
    await listen({ limits: { frameTime: 60 } });
    const [endless, other] = [await connect(), await connect()];
    endless.write(VT);
    const trickle = setInterval(() => endless.write('x'), 5);
    await endless.closed.finally(() => clearInterval(trickle));
    await happened('frame-timeout');
    await expectEcho(other);
  });

  for (const [what, bytes, code] of [
    ['unframed HL7', hl7(msh()), undefined],
    ['a flood of junk', frames('a') + 'x'.repeat(100_000), undefined],
    ['HTTP', `POST / HTTP/1.1\r\n\r\n${frames('b')}`, 'http'],
    ['a TLS hello', `\x16\x03\x01${frames('b')}`, 'tls'],
  ]) {
    it(`closes a connection that sends ${what}`, async () => {
      await listen({ limits: { frameTime: 50 } });
      const peer = await connect();
      peer.write(bytes!);
      await peer.closed;
      expect(events.find((event) => event.type === 'not-mllp')).to.include({ code });
      expect(peer.frames.map(String)).not.to.include('b');
    });
  }

  it('stops reading from a sender that never reads, and then closes it', async () => {
    let handled = 0;
    const reply = Buffer.alloc(1024 * 1024, 'x');
    await listen({ onFrame: () => (handled++, reply), limits: { frameTime: 50 } });
    const peer = await connect();
    peer.socket.pause().write(frames('a').repeat(1000));
    await happened('not-reading');
    await happened('disconnected');
    expect(handled).to.be.below(100);
    peer.close();
  });

  it('bounds the memory of unfinished frames over all connections', async () => {
    await listen({ limits: { bufferedBytes: 300_000 } });
    const [large, small] = [await connect(), await connect()];
    small.write(`${VT}sm`);
    large.write(VT + 'x'.repeat(400_000));
    await large.closed;
    await happened('buffers-full');
    small.write(`all${END}`);
    expect(await small.next()).to.equal('small');
  });

  it('reaps a silent connection, but not one that waits for us', async () => {
    await listen({ onFrame: hold, idleTimeout: 300 });
    const waiting = await connect();
    waiting.send('a');
    await until(() => held.length === 1);
    await (
      await connect()
    ).closed;
    await happened('idle');
    expect(held[0].connection.isOpen).to.equal(true);
    held[0].answer('A');
    expect(await waiting.next()).to.equal('A');
  });

  it('limits connections, and frees the place of one that was reset', async () => {
    await listen({ limits: { connections: 1 } });
    const first = await connect();
    await (
      await connect()
    ).closed;
    await happened('too-many-connections');
    first.socket.resetAndDestroy();
    await until(() => listener.connectionCount === 0);
    await expectEcho(await connect());
  });

  it('turns away addresses that are not on the list', async () => {
    await listen({ allow: ['127.0.0.2', '127.1.0.0/16'] });
    await (
      await connect()
    ).closed;
    expect(events.map((event) => event.type)).to.eql(['not-allowed']);

    const isAllowed = allowList(['127.1.0.0/16', '::1']);
    const addresses = ['127.1.2.3', '::ffff:127.1.2.3', '::1', '127.2.0.1', ''];
    expect(addresses.map(isAllowed)).to.eql([true, true, true, false, false]);
    expect(() => allowList(['127.0.0.0/33'])).to.throw('not an IP address or a CIDR range');
  });

  it('closes when the handler fails, so that no reply is taken for another', async () => {
    const onFrame = async ({ bytes }: { bytes: Buffer }) => {
      if (String(bytes) === 'b') throw new TypeError('quotes the patient');
      return bytes;
    };
    await listen({ onFrame });
    const peer = await connect();
    peer.write(frames('a', 'b', 'c'));
    await peer.closed;
    expect(peer.frames.map(String)).to.eql(['a']);
    expect(events.find(({ type }) => type === 'handler-failed')?.code).to.equal('TypeError');
  });

  it('answers what is in hand when it closes, and takes no more', async () => {
    await listen({ onFrame: hold });
    const peer = await connect();
    peer.send('a');
    await until(() => held.length === 1);
    const closing = listener.close();
    peer.send('b');
    held[0].answer('A');
    await Promise.all([closing, peer.closed]);
    expect(peer.frames.map(String)).to.eql(['A']);
    expect(held).to.have.length(1);
  });

  it('speaks TLS, also to a sender that closes its side first', async () => {
    const { ca, server } = certificates();
    await listen({ tls: server, onFrame: hold });
    const peer = await connect({ ca });
    peer.socket.end(frames('a'));
    await until(() => held.length === 1 && peer.socket.writableFinished);
    held[0].answer('A');
    expect(await peer.next()).to.equal('A');
  });

  it('on closing, answers a TLS sender and does not wait for a handshake', async () => {
    const { ca, server } = certificates();
    await listen({ tls: server, onFrame: hold });
    const [sender, silent] = [await connect({ ca }), await connect()];
    sender.send('a');
    await until(() => held.length === 1 && listener.connectionCount === 2);
    const closed = listener.close(8000);
    await silent.closed;
    held[0].answer('A');
    expect(await sender.next()).to.equal('A');
    await closed;
    expect(events.map(({ type }) => type)).not.to.include('tls-failed');
  });

  it('with a CA, admits only clients that it vouches for', async () => {
    const { ca, server, client, stranger } = certificates();
    await listen({ tls: { ...server, ca } });
    for (const tls of [{ ca }, { ca, ...stranger }, undefined]) {
      const peer = await connect(tls);
      peer.send(msh());
      await peer.closed;
      expect(peer.frames).to.eql([]);
    }
    await until(() => listener.connectionCount === 0);
    const failures = events.filter(({ type }) => type === 'tls-failed');
    expect(failures.map(({ code }) => code)).to.include('DEPTH_ZERO_SELF_SIGNED_CERT');
    for (const { remote } of failures) expect(remote).to.match(/^127\.0\.0\.1:\d+$/);
    await expectEcho(await connect({ ca, ...client }));
  });
});
