// Why the MLLP layer and the parser are our own. Each test shows a defect of a library.
// One that fails after an upgrade means that docs/hl7.md is out of date.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { expect } from 'chai';
import { buildAck } from '../../src/v2/ack/build.js';
import { MllpListener } from '../../src/v2/mllp/listener.js';
import { readHeader, readMessage } from '../../src/v2/read.js';
import { writeSegment } from '../../src/v2/write-segment.js';
import { END, RawPeer, rawServer, VT } from '../support/mllp.js';
import { hl7, msh } from '../support/v2-text.js';

const simpleHl7 = createRequire(import.meta.url)('simple-hl7');

const opened: { close(): unknown }[] = [];
const closeLater = <T extends { close(): unknown }>(part: T) => (opened.push(part), part);
async function closeAll() {
  for (const part of opened.splice(0).reverse()) await part.close();
}

describe('simple-hl7', () => {
  afterEach(closeAll);

  describe('as a listener', () => {
    /** Sends the same bytes to its listener and to ours; gives the names that each one read. */
    async function sendToBoth(bytes: Buffer) {
      const names = { theirs: [] as string[], ours: [] as string[] };
      const library = simpleHl7.Server.createTcpServer((_: unknown, request: any, reply: any) => {
        names.theirs.push(request.msg.getSegment('PID')?.getComponent(5, 1));
        reply.end();
      });
      library.start({ port: 0, host: '127.0.0.1' });
      closeLater({ close: () => library.stop() });
      await once(library.server, 'listening');
      const listener = await MllpListener.listen({
        port: 0,
        onFrame: (frame) => {
          if (!readHeader(frame.bytes)) return buildAck(undefined, { code: 'AR' });
          const message = readMessage(frame.bytes);
          names.ours.push(message.segments[1].text(5));
          return buildAck(message, { code: 'AA' });
        },
      });
      closeLater(listener);

      const answers = async (port: number) => {
        const peer = await RawPeer.connect(port);
        peer.socket.end(bytes);
        await peer.closed;
        return peer.frames.map((frame) => /\rMSA\|(\w+\|?\w*)/.exec(String(frame))?.[1]);
      };
      const theirs = await answers(library.server.address().port);
      return { names, acks: { theirs, ours: await answers(listener.port) } };
    }
    const order = (id: string, name: string) => VT + hl7(msh({ 10: id }), `PID|||||${name}`) + END;

    it('merges two frames that come together, and acknowledges only the first', async () => {
      const { acks } = await sendToBoth(Buffer.from(order('A', 'Ash') + order('B', 'Birch')));
      expect(acks).to.eql({ theirs: ['AA|A'], ours: ['AA|A', 'AA|B'] });
    });

    it('answers garbage with AA', async () => {
      const { acks } = await sendToBoth(Buffer.from(`${VT}a|b|c|d|e|f|g|h|i|j${END}`));
      expect(acks).to.eql({ theirs: ['AA|j'], ours: ['AR'] });
    });

    it('reads every message as UTF-8, which corrupts Latin-1', async () => {
      const { names } = await sendToBoth(Buffer.from(order('A', 'Müller'), 'latin1'));
      expect(names).to.eql({ theirs: ['M\uFFFDller'], ours: ['Müller'] });
    });
  });

  describe('as a parser', () => {
    for (const [defect, text, theirs, ours] of [
      ['loses PID-3.1 when PID-3 repeats', hl7(msh(), 'PID|||1^^^A~2^^^B'), '', '1'],
      ['leaves escapes in the text', hl7(msh(), 'PID|||A\\T\\B'), 'A\\T\\B', 'A&B'],
      ['finds no segment after an LF', `${msh()}\nPID|||1\n`, undefined, '1'],
      [
        'knows only the usual delimiters',
        hl7(msh(), 'PID|||1').replaceAll('|', '#'),
        undefined,
        '1',
      ],
    ] as const) {
      it(defect, () => {
        const parsed = new simpleHl7.Parser().parse(text);
        expect(parsed.getSegment('PID')?.getComponent(3, 1)).to.equal(theirs);
        expect(readMessage(Buffer.from(text)).segments[1].text(3, 1)).to.equal(ours);
      });
    }
  });

  it('as a builder, escapes nothing, so that a value can start a segment', () => {
    const note = 'a|b\rORC|CA';
    const { delimiters } = readMessage(Buffer.from(msh()));
    const theirs = new simpleHl7.Message();
    theirs.addSegment('NTE', '1', '', note);
    expect(String(theirs).split('\r').slice(1)).to.eql(['NTE|1||a|b', 'ORC|CA']);
    expect(writeSegment('NTE', { 1: '1', 3: note }, delimiters)).to.match(/^NTE\|1\|\|[^|\r]+$/);
  });
});

describe('node-hl7-client', () => {
  afterEach(closeAll);

  /**
   * Sends a second message before the first one's ACK, and tells whether the event loop ran again.
   * The count of sends that were put back ends the spin, which no timer could.
   */
  const SENDER = `
    import { writeSync } from 'node:fs';
    import { Client, Message } from 'node-hl7-client';
    const [port, text] = process.argv.slice(1);
    const report = (result) => (writeSync(1, result), process.exit());
    const connection = new Client({ host: '127.0.0.1' }).createConnection({ port: +port }, () => {});
    let putBack = 0;
    const turn = () => (putBack = 0, setImmediate(turn));
    turn();
    connection.on('client.pending', () => ++putBack === 5000 && report('spinning'));
    connection.once('connect', async () => {
      await connection.sendMessage(new Message({ text }));
      await connection.sendMessage(new Message({ text }));
      setTimeout(report, 5000, 'idle');
    });`;

  it('spins the event loop when asked to send before the last ACK has come', async () => {
    const server = closeLater(await rawServer());
    const args = ['--input-type=module', '-e', SENDER, String(server.port), msh()];
    const sender = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
    closeLater({ close: () => sender.kill('SIGKILL') });
    expect(String(await once(sender.stdout, 'data'))).to.equal('spinning');
  });
});
