import { expect } from 'chai';
import { buildAck } from '../../../src/v2/ack/build.js';
import { type ClientOptions, MllpClient } from '../../../src/v2/mllp/client.js';
import { MllpListener } from '../../../src/v2/mllp/listener.js';
import { readMessage } from '../../../src/v2/read.js';
import { certificates } from '../../support/certificates.js';
import { END, rawServer, until, VT } from '../../support/mllp.js';
import { ack, hl7, msh } from '../../support/v2-text.js';

const order = (id: string, commit = '', application = '') =>
  Buffer.from(hl7(msh({ 10: id, 15: commit, 16: application }), 'ORC|NW|P100'));
const failure = (sending: Promise<unknown>) =>
  sending.then(
    () => expect.fail('it was delivered'),
    (error) => error,
  );

describe('MLLP client', () => {
  let server: Awaited<ReturnType<typeof rawServer>>;
  let client: MllpClient;

  const open = (options: Partial<ClientOptions> = {}) =>
    (client = new MllpClient({ host: '127.0.0.1', port: server.port, ...options }));

  /** Accepts a connection, reads a message, and sends the replies. */
  async function answer(...replies: string[]) {
    const peer = await server.accept();
    await peer.next();
    for (const reply of replies) peer.send(reply);
    return peer;
  }

  beforeEach(async () => (server = await rawServer()));
  afterEach(() => Promise.all([client.close(), server.close()]));

  it('sends one message at a time on one connection, and reads a split ACK', async () => {
    open();
    const results = Promise.all([client.send(order('A')), client.send(order('B'))]);
    const peer = await answer();
    for (const byte of VT + ack('AA', 'A') + END) {
      expect(peer.frames).to.eql([]);
      peer.write(byte);
      await new Promise(setImmediate);
    }
    expect(await peer.next()).to.equal(String(order('B')));
    peer.send(ack('AE', 'B|No such test'));
    const [first, second] = await results;
    expect(first).to.include({ code: 'AA', accepted: true });
    expect(second).to.include({ code: 'AE', accepted: false, reason: 'No such test' });
  });

  it('can use a connection for each message', async () => {
    open({ connection: 'per-message' });
    for (const id of ['A', 'B']) {
      const [reply, peer] = await Promise.all([client.send(order(id)), answer(ack('AA', id))]);
      expect(reply?.controlId).to.equal(id);
      await peer.closed;
    }
  });

  it("times out, and leaves that connection's late ACK behind", async () => {
    open({ timeout: 300 });
    const [error, peer] = await Promise.all([failure(client.send(order('A'))), answer()]);
    expect(error.code).to.equal('timeout');
    await peer.closed;
  });

  it('does not credit an ACK for another message', async () => {
    const strays: string[] = [];
    open({ onMessage: (message) => void strays.push(message.get('MSA-2')) });
    const [reply] = await Promise.all([
      client.send(order('B')),
      answer(ack('AA', 'A'), ack('AA', ''), ack('AE', 'B')),
    ]);
    expect(reply?.code).to.equal('AE');
    await until(() => strays.length === 2);
    expect(strays).to.eql(['A', '']);
  });

  for (const [commit, application, replies, result] of [
    ['AL', 'AL', 'CA AA', 'AA'],
    ['AL', 'AL', 'CA AE', 'AE'],
    ['', '', 'CA AE', 'AE'],
    ['AL', 'ER', 'CA AR', 'AR'],
    ['AL', 'AL', 'CE', 'CE'],
    ['AL', 'AL', 'AA', 'AA'],
    ['AL', 'NE', 'CA', 'CA'],
    ['ER', 'NE', 'CR', 'CR'],
    ['NE', 'NE', '', undefined],
  ] as const) {
    it(`with "${commit}" and "${application}", takes "${replies}" as ${result}`, async () => {
      open({ timeout: 120_000, applicationAckWait: 60_000 });
      const acks = replies.split(' ').filter(Boolean);
      const [reply] = await Promise.all([
        client.send(order('A', commit, application)),
        answer(...acks.map((code) => ack(code, 'A'))),
      ]);
      expect(reply?.code).to.equal(result);
    });
  }

  it('takes CA as delivered when nothing follows, and silence where only errors are told', async () => {
    open({ applicationAckWait: 10 });
    const [reply] = await Promise.all([
      client.send(order('A', 'AL', 'AL')),
      answer(ack('CA', 'A')),
    ]);
    expect(reply).to.include({ code: 'CA', accepted: true });
    expect(await client.send(order('B', 'ER', 'ER'))).to.equal(undefined);
  });

  it('stops waiting for a peer that only ever sends CA', async () => {
    open({ timeout: 120_000, applicationAckWait: 60_000 });
    for (const id of ['A', 'B', 'C', 'D']) {
      const sending = client.send(order(id, 'AL', 'AL'));
      const peer = await answer(ack('CA', id));
      if (id !== 'D') peer.socket.end();
      expect((await sending)?.code).to.equal('CA');
    }
  });

  for (const [what, bytes, code] of [
    ['a frame of junk', `${VT}OK${END}`, 'bad-reply'],
    ['unframed junk', 'HTTP/1.1 400 Bad Request\r\n\r\n', 'bad-reply'],
    ['half an ACK', VT + ack('AA', 'A'), 'closed'],
    ['nothing', '', 'closed'],
  ]) {
    it(`is not delivered when the peer answers ${what}`, async () => {
      const sending = failure(open().send(order('A')));
      (await answer()).socket.end(bytes);
      expect((await sending).code).to.equal(code);
    });
  }

  it('reconnects with no error after the peer closed, even as the message went out', async () => {
    const [, first] = await Promise.all([open().send(order('A')), answer(ack('AA', 'A'))]);
    first.socket.end();
    await first.closed;
    const [, second] = await Promise.all([client.send(order('B')), answer(ack('AA', 'B'))]);

    const crossing = client.send(order('C'));
    await second.next();
    second.close();
    await answer(ack('AA', 'C'));
    expect((await crossing)?.controlId).to.equal('C');
  });

  it('hands over a later order response, and sends its answer', async () => {
    open({ onMessage: async (message) => buildAck(message, { code: 'CA' }) });
    const [, peer] = await Promise.all([client.send(order('A')), answer(ack('AA', 'A'))]);
    peer.send(hl7(msh({ 9: 'ORR^O02', 10: 'R9' }), 'MSA|AA|A', 'ORC|OK|P100|F1'));
    expect(await peer.next()).to.include('MSA|CA|R9');
  });

  it('commits an order response that asks for it', async () => {
    const response = hl7(msh({ 9: 'ORL^O22', 10: 'R9', 15: 'AL' }), 'MSA|AA|A', 'ORC|OK|P100|F1');
    const [reply, peer] = await Promise.all([open().send(order('A')), answer(response)]);
    expect(reply?.message.get('ORC-3')).to.equal('F1');
    expect(await peer.next()).to.include('MSA|CA|R9');
  });

  it('says why it cannot connect, and refuses bytes that would end the frame', async () => {
    await server.close();
    expect((await failure(open().check())).message).to.include('ECONNREFUSED');
    expect((await failure(client.send(Buffer.from(`${msh()}${END}`)))).code).to.equal(
      'unframeable',
    );
  });

  it('fails what is in flight and waiting when it is closed', async () => {
    open();
    const failures = Promise.all(['A', 'B'].map((id) => failure(client.send(order(id)))));
    await answer();
    await client.close();
    expect((await failures).map((error) => error.code)).to.eql(['closed', 'closed']);
  });

  it("speaks mutual TLS, and checks the peer's certificate and name", async () => {
    const { ca, server: identity, client: own } = certificates();
    const listener = await MllpListener.listen({
      port: 0,
      tls: { ...identity, ca },
      onFrame: ({ bytes }) => buildAck(readMessage(bytes), { code: 'AA' }),
    });
    const send = (tls: object) => open({ port: listener.port, tls }).send(order('A'));
    try {
      expect((await failure(send(own))).code).to.equal('connect');
      const misnamed = await failure(send({ ca, ...own, servername: 'other.test' }));
      expect(misnamed.message).to.include('ALTNAME');
      expect((await send({ ca, ...own }))?.code).to.equal('AA');
    } finally {
      await listener.close();
    }
  });
});
