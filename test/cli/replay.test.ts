import { execFile } from 'node:child_process';
import { mock } from 'node:test';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { type ReplayOptions, run } from '../../src/cli/replay.js';
import { UsageError } from '../../src/cli/usage-error.js';
import { type ListenerOptions, MllpListener } from '../../src/v2/mllp/listener.js';
import { certificates } from '../support/certificates.js';
import { folderFixture } from '../support/folder.js';
import { END, VT } from '../support/mllp.js';
import { ack, hl7, msh } from '../support/v2-text.js';

const order = (id: string, header: Record<number, string> = {}) =>
  hl7(msh({ 10: id, ...header }), 'PID|1||1001||Müller', 'ORC|NW|P1');
const idOf = (message: string) => message.split('|')[9];

describe('ordergate replay', () => {
  const folderWith = folderFixture();
  let listener: MllpListener;
  let to: string;
  let received: string[];
  /** The receiver's replies to a control id. */
  let replies: (id: string) => string[];

  async function listen(tls?: ListenerOptions['tls']) {
    listener = await MllpListener.listen({
      port: 0,
      tls,
      onFrame: ({ bytes }, connection) => {
        received.push(String(bytes));
        for (const reply of replies(idOf(String(bytes)))) connection.send(Buffer.from(reply));
        return undefined;
      },
    });
    to = `127.0.0.1:${listener.port}`;
  }
  beforeEach(() => {
    received = [];
    replies = (id) => [ack('AA', id)];
    return listen();
  });
  afterEach(() => listener.close(0));

  async function replay(files: Record<string, string | Buffer>, options: ReplayOptions = {}) {
    const folder = folderWith(files);
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const) {
      mock.method(process[name], 'write', (text: string) => {
        output[name] += text.replaceAll(`${folder}/`, '').replace(/ in [\d.]+ s:/, ':');
        return true;
      });
    }
    try {
      const code = await run([folder], { to, ...options });
      return { code, ...output };
    } finally {
      mock.restoreAll();
    }
  }

  it('sends each message as its clean self, however it was saved, in natural order', async () => {
    const crlf = (text: string) => text.replaceAll('\r', '\r\n');
    const { code, stdout, stderr } = await replay({
      '1 mark': `\uFEFF${order('A')}`,
      '2 notepad': Buffer.from(`\uFEFF${crlf(order('B'))}`, 'utf16le'),
      '3 title': `Monday's orders\n\n# from the ward\n${order('C').replaceAll('\r', '\n\n')}`,
      '10 batch': `FHS|^~\\&\rBHS|^~\\&\r${order('D')}${order('E')}BTS|2\rFTS|1\r`,
      '11 capture': VT + order('F') + END + VT + order('G') + END,
    });
    expect(received).to.eql([...'ABCDEFG'].map((id) => order(id)));
    expect(stdout.split('\n').slice(1, 3)).to.eql([
      'AA  2 notepad:1  ORM^O01  B',
      'AA  3 title:4  ORM^O01  C',
    ]);
    expect([code, stderr]).to.eql([0, '7 messages: 7 accepted, 0 refused\n']);
  });

  it("sends a folder's archives only when asked to", async () => {
    const files = { 'a.hl7': order('A'), 'b.hl7.gz': gzipSync(order('B')) };
    const { stderr } = await replay(files);
    expect(stderr).to.include('b.hl7.gz: skipped, as it is an archive; name it, or add --archives');
    expect(received.splice(0).map(idOf)).to.eql(['A']);
    await replay(files, { archives: true });
    expect(received.map(idOf)).to.eql(['A', 'B']);
  });

  it('reads standard input, as a command', async () => {
    const args = ['--import=tsx', 'src/cli/main.ts', 'replay', '-', '--json'];
    const command = promisify(execFile)(process.execPath, [...args, '--to', to]);
    command.child.stdin!.end(order('A'));
    expect(JSON.parse((await command).stdout)).to.eql({
      ...{ file: 'stdin', line: 1, type: 'ORM^O01', controlId: 'A' },
      ...{ outcome: 'accepted', code: 'AA' },
    });
  });

  it("carries on after a refusal, and sums up with each refusal's reason", async () => {
    const refusals: Record<string, string> = { B: 'No PID', C: 'No \x1b[2Jtest', D: 'No PID' };
    replies = (id) => [id in refusals ? ack('AE', `${id}|${refusals[id]}`) : ack('AA', id)];
    const files = Object.fromEntries([...'ABCDE'].map((id) => [id, order(id)]));
    expect(await replay(files, { quiet: true })).to.eql({
      code: 1,
      stdout: '',
      stderr: [
        '5 messages: 2 accepted, 3 refused',
        '  B:1 and 1 more  AE: No PID',
        '  C:1  AE: No \uFFFD[2Jtest\n',
      ].join('\n'),
    });
  });

  it('stops at the first refusal when asked to', async () => {
    replies = (id) => [ack('AR', id)];
    const { code, stderr } = await replay({ a: order('A') + order('B') }, { stopOnError: true });
    expect([code, received.map(idOf)]).to.eql([1, ['A']]);
    expect(stderr).to.include('stopped at a:1; nothing after it was sent');
  });

  it('in enhanced mode, reports the last reply that each message asked for', async () => {
    const codes: Record<string, string[]> = { A: ['CA', 'AA'], B: ['CA', 'AE'], C: [], D: ['CA'] };
    replies = (id) => codes[id].map((code) => ack(code, id));
    const { code, stdout } = await replay({
      a: order('A', { 15: 'AL', 16: 'AL' }),
      b: order('B', { 15: 'AL', 16: 'AL' }),
      c: order('C', { 15: 'NE', 16: 'NE' }),
      d: order('D', { 15: 'AL', 16: 'NE' }),
    });
    expect([code, stdout.match(/^\w+/gm)]).to.eql([1, ['AA', 'AE', 'sent', 'CA']]);
  });

  it('can wait for one reply whatever the message asks for', async () => {
    const { stdout } = await replay({ a: order('A', { 15: 'NE' }) }, { ackMode: 'original' });
    expect(stdout).to.equal('AA  a:1  ORM^O01  A\n');
  });

  it('fails for a refusal that comes after the next message has gone', async () => {
    replies = (id) => (id === 'A' ? [ack('CA', 'A')] : [ack('AE', 'A|No test'), ack('AA', id)]);
    const { code, stderr } = await replay({ a: order('A', { 15: 'AL' }) + order('B') });
    expect(code).to.equal(1);
    expect(stderr).to.include('AE came later for control id A: No test');
  });

  it('gives fresh control ids on request, and changes nothing else', async () => {
    const { code } = await replay({ a: order('A') + order('A') }, { newIds: true });
    const ids = received.map(idOf);
    expect(new Set(['A', ...ids]).size).to.equal(3);
    expect([code, received]).to.eql([0, ids.map((id) => order(id))]);
  });

  it('sends no faster than the rate', async () => {
    const started = performance.now();
    await replay({ a: order('A').repeat(5) }, { rate: '20' });
    // A lower bound, which a busy machine cannot break.
    expect(performance.now() - started).to.be.above(190);
    expect(received).to.have.length(5);
  });

  it('draws a progress bar on a terminal', async () => {
    const { isTTY } = process.stderr;
    process.stderr.isTTY = true;
    const { stderr } = await replay({ a: order('A'), b: order('B') }).finally(() => {
      process.stderr.isTTY = isTTY;
    });
    expect(stderr).to.include(`[${'#'.repeat(15)}${'-'.repeat(15)}] 50%  1 message, 0 refused`);
  });

  it('counts silence as a failure', async () => {
    replies = () => [];
    const { code, stdout } = await replay({ a: order('A') }, { timeout: '0.3' });
    expect(code).to.equal(1);
    expect(stdout).to.match(/^failed {2}a:1 .* 0\.3 s\n$/);
  });

  it('stops when nothing listens', async () => {
    await listener.close();
    const { code, stdout } = await replay({ a: order('A') + order('B') });
    expect(code).to.equal(1);
    expect(stdout).to.equal(`failed  a:1  ORM^O01  A  Cannot connect to ${to}: ECONNREFUSED\n`);
  });

  it('speaks TLS, to a receiver that its CA vouches for', async () => {
    const { caFile, server } = certificates();
    await listener.close();
    await listen(server);
    expect((await replay({ a: order('A') }, { tls: true })).stdout).to.match(/^failed.*VERIFY/);
    expect((await replay({ b: order('B') }, { ca: caFile })).code).to.equal(0);
    expect(received.map(idOf)).to.eql(['B']);
  });

  it('shows a client certificate', async () => {
    const { ca, caFile, server, client } = certificates();
    await listener.close();
    await listen({ ...server, ca });
    const identity = { cert: client.certFile, key: client.keyFile };
    expect((await replay({ a: order('A') }, { ca: caFile })).code).to.equal(1);
    expect((await replay({ b: order('B') }, { ca: caFile, ...identity })).code).to.equal(0);
    expect(received.map(idOf)).to.eql(['B']);
  });

  for (const [options, cause] of [
    [{ to: 'lis' }, '--to is HOST:PORT'],
    [{ to: '127.0.0.1:70000' }, '--to is HOST:PORT'],
    [{ rate: 'fast' }, '--rate is a number above 0'],
    [{ timeout: '0' }, '--timeout is a number above 0'],
    [{ ackMode: 'enhanced' }, '--ack-mode is auto or original'],
    [{ charset: 'EBCDIC' }, '--charset "EBCDIC" is not known'],
    [{ cert: 'client.pem' }, '--cert and --key go together'],
    [{ ca: 'package.json' }, '--ca: package.json is not a PEM file'],
  ] as const) {
    it(`refuses ${JSON.stringify(options)} before it sends anything`, async () => {
      const error = await replay({ a: order('A') }, options).catch((thrown) => thrown);
      expect(error).to.be.instanceOf(UsageError);
      expect([error.message.startsWith(cause), received]).to.eql([true, []]);
    });
  }
});
