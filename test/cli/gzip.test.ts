import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { type InputOptions, readInputs } from '../../src/cli/inputs.js';
import { folderFixture } from '../support/folder.js';
import { hl7, msh } from '../support/v2-text.js';

const message = (id: string) => hl7(msh({ 10: id }), 'PID|1||1001', `ORC|NW|P${id}`);
const [A, B, C, D] = ['A', 'B', 'C', 'D'].map(message) as [string, string, string, string];

describe('reading a gzip file', () => {
  const folderWith = folderFixture();

  async function readPath(path: string, options?: InputOptions) {
    const heard = { messages: [] as string[], errors: [] as string[] };
    const onError = (text: string) => heard.errors.push(text.replace(`${path}: `, ''));
    for await (const { bytes } of readInputs([path], { onWarning: expect.fail, onError }, options))
      heard.messages.push(String(bytes));
    return heard;
  }
  const read = (bytes: Buffer, options?: InputOptions) =>
    readPath(join(folderWith({ 'day.gz': bytes }), 'day.gz'), options);

  it('reads what gzip wrote, in a folder', async () => {
    const folder = folderWith({ 'day.hl7': A + B, 'notes.md.gz': gzipSync(C) });
    execFileSync('gzip', [join(folder, 'day.hl7')]);
    expect(await readPath(folder)).to.eql({ messages: [A, B], errors: [] });
  });

  it('goes by the content, and not by the name', async () => {
    const folder = folderWith({ 'a.gz': A, 'b.hl7': gzipSync(B) });
    expect(await readPath(folder)).to.eql({ messages: [A, B], errors: [] });
  });

  it('reads several members, a message that spans two, and padding', async () => {
    const members = [A, '', B + C.slice(0, 30), C.slice(30)].map((text) => gzipSync(text));
    const bytes = Buffer.concat([...members, Buffer.alloc(100)]);
    expect(await read(bytes)).to.eql({ messages: [A, B, C], errors: [] });
  });

  it('reads a member that is larger than one read', async () => {
    const long = `${A}NTE|1||${randomBytes(200_000).toString('hex')}\r`;
    const { messages } = await read(Buffer.concat([gzipSync(long), gzipSync(B)]));
    expect(messages).to.eql([long, B]);
  });

  it('names a last member that is cut at any byte, and gives only whole messages', async () => {
    const [first, last] = [gzipSync(A + B), gzipSync(`# Tuesday\n${C}${D}`)];
    const counts = new Set<number>();
    for (let length = 1; length < last.length; length++) {
      const { messages, errors } = await read(Buffer.concat([first, last.subarray(0, length)]));
      expect(messages).to.eql([A, B, C].slice(0, Math.max(messages.length, 2)));
      expect(errors).to.eql([
        `gzip member 2, from byte ${first.length}, is cut off; the whole messages before the cut were read`,
      ]);
      counts.add(messages.length);
    }
    expect([...counts]).to.eql([2, 3]);
  });

  it('leaves out a message whose second half was in the cut member', async () => {
    const bytes = Buffer.concat([gzipSync(A + B.slice(0, -4)), gzipSync(C).subarray(0, 5)]);
    expect((await read(bytes)).messages).to.eql([A]);
  });

  for (const [what, at] of Object.entries({ checksum: -6, data: 12, header: 0 })) {
    it(`gives nothing of a member with a wrong ${what}`, async () => {
      const damaged = gzipSync(B + C);
      damaged[(at + damaged.length) % damaged.length]! ^= 0xff;
      const { messages, errors } = await read(Buffer.concat([gzipSync(A), damaged]));
      expect(messages).to.eql([A]);
      expect(errors.join()).to.match(/^gzip member 2, from byte \d+, is damaged \(/);
    });
  }

  it('stops at the limit of what a file may expand to', async () => {
    const maxExpandedBytes = A.length * 2 + 20;
    expect(await read(gzipSync(A + B + C + D), { maxExpandedBytes })).to.eql({
      messages: [A, B],
      errors: [
        `it expands to over ${maxExpandedBytes} bytes, and the rest was not read; unpack it first`,
      ],
    });
  });
});
