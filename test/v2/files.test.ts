import { buffer } from 'node:stream/consumers';
import { expect } from 'chai';
import { writeBatch } from '../../src/v2/batch.js';
import { splitMessages, type SplitOptions } from '../../src/v2/files.js';
import { END, VT } from '../support/mllp.js';
import { hl7, msh } from '../support/v2-text.js';

const A = hl7(msh({ 10: 'A' }), 'PID|1||1001||Müller😀', 'NTE|1||Fasting');
const B = hl7(msh({ 10: 'B' }), 'ORC|CA|P100');
const lf = (text: string) => text.replaceAll('\r', '\n');
const crlf = (text: string) => text.replaceAll('\r', '\r\n');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

async function split(content: string | Buffer, chunkSize = 65_536, options: SplitOptions = {}) {
  const bytes = Buffer.from(content);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunkSize)
    chunks.push(bytes.subarray(at, at + chunkSize));
  const warnings: string[] = [];
  const onWarning = (text: string, line: number) => warnings.push(`${line}: ${text}`);
  const messages = [];
  for await (const message of splitMessages(chunks, { onWarning, ...options }))
    messages.push(message);
  return { messages, warnings, texts: messages.map((message) => String(message.bytes)) };
}

const OWN_BATCH = await buffer(writeBatch([Buffer.from(A.trimEnd()), Buffer.from(B)]));

describe('reading files', () => {
  for (const [form, content] of Object.entries({
    CR: A + B,
    LF: lf(A + B),
    CRLF: crlf(A + B),
    'CR within and LF between messages': `${A.trimEnd()}\n${B.trimEnd()}\n`,
    'blank lines': lf(`\r${A + B}`.replaceAll('\r', '\r \r')),
    'titles and comments': lf(`Orders of today\r\r${A}# ${msh()}\r\rSecond order\r---\r${B}End\r`),
    'files joined with their byte-order marks': `\uFEFF${A.trimEnd()}\uFEFF${B}\x1a`,
    'UTF-16LE': utf16(`\uFEFF${crlf(A + B)}`),
    'UTF-16BE with no mark': utf16(A + B).swap16(),
    'an MLLP capture': `${VT}${A}${END}\0\0${VT}${B.trimEnd()}${END}`,
    'a log of frames': `12:00:01 in ${VT}${A}${END}\n12:00:02 in ${VT}${B}${END}\n`,
    'a batch': `FHS|^~\\&\rBHS|^~\\&\r${A}BTS|1\rBHS|^~\\&\r${B}BTS|1\rFTS|2\r`,
    'a log that spells out its line ends': `<VT>${A.replaceAll('\r', '<CR>\n')}<FS><CR>\n<VT>${B.replaceAll('\r', '<CR>\n')}`,
    'the output of cat -v': (A + B).replaceAll('\r', '^M\n'),
    "a spreadsheet's rows": crlf((A + B).replaceAll('\r', ',,\r').replace(/ORC[^,]*/, '"$&"')),
    "a spreadsheet's cells": `id,message,state\r\n1,"${lf(A.trimEnd())}",sent\r\n2,"${B.trimEnd()}",sent\r\n`,
    'XML around them': `<a><![CDATA[${lf(A.trimEnd())}]]></a>\n<a><![CDATA[${B.trimEnd()}]]></a>`,
    'a log with no frames': lf(`12:00:01 in ${A}12:00:02|in|${B}`),
    'a batch of our own': OWN_BATCH,
  })) {
    it(`finds the same messages in ${form}, however it is chunked`, async () => {
      for (const chunkSize of [1, 7, 65_536]) {
        expect(await split(content, chunkSize)).to.deep.include({ texts: [A, B], warnings: [] });
      }
    });
  }

  it('gives the place of each message', async () => {
    const { messages } = await split(crlf(`Title\r${A}\r${B}`));
    expect(messages.map(({ line, index }) => `${index}@${line}`)).to.eql(['1@2', '2@6']);
  });

  it('keeps line feeds that are data, and wrapped lines', async () => {
    const note = hl7(msh(), 'NTE|1||a\n\n# b\n  c');
    const wrapped = hl7(msh(), 'OBR|1|||1^Newborn', 'panel^LN');
    expect((await split(note + lf(wrapped))).texts).to.eql([note, wrapped]);
  });

  it('reads the doubled quotes of a cell, but not those of a message', async () => {
    const clearing = hl7(msh(), 'ORC|XO|P1||""');
    const cell = `"${clearing.trimEnd().replaceAll('"', '""')}"`;
    expect((await split(`${cell}\n${clearing}`)).texts).to.eql([clearing, clearing]);
  });

  it('warns of a last line that it leaves out, if that may be data', async () => {
    const wrapped = hl7(msh(), 'OBR|1|||1^CT of the abdomen and'.padEnd(72), 'pelvis');
    const { warnings } = await split(lf(`${wrapped}${A}\rHas a pacemaker\r`));
    expect(warnings.map((text) => text.slice(0, 26))).to.eql([
      '3: This line is no segment',
      '8: This line is no segment',
    ]);
  });

  it('passes on segments that have no MSH, so that they are refused and not lost', async () => {
    expect((await split(`ORC|CA|P1\r${B}`)).texts).to.eql(['ORC|CA|P1\r', B]);
  });

  it('turns a file saved as Unicode back into the set that MSH-18 names', async () => {
    const text = hl7(msh({ 18: '8859/1' }), 'PID|1||1001||Müller');
    const { messages } = await split(utf16(`\uFEFF${text}`));
    expect(messages[0].bytes).to.eql(Buffer.from(text, 'latin1'));
  });

  it('warns of wrong counts and of a batch that is cut short', async () => {
    expect((await split(`FHS|^~\\&\rBHS|^~\\&\r${B}BTS|2\rFTS|3\r`)).warnings).to.eql([
      '5: BTS-1 counts 2 messages, but 1 came',
      '6: FTS-1 counts 3 batches, but 1 came',
    ]);
    expect((await split(`BHS|^~\\&\r${B}`)).warnings).to.eql([
      '1: This BHS has no BTS; is the file cut short?',
    ]);
  });

  it('reads no further ahead than it must', async () => {
    let chunksRead = 0;
    function* endless() {
      for (; ; chunksRead++) yield Buffer.from(B);
    }
    for await (const { index } of splitMessages(endless())) if (index === 10) break;
    expect(chunksRead).to.equal(10);
  });

  it('stops at a message over the size limit', async () => {
    const error = await split(A + 'x'.repeat(2000), 100, { maxSize: 1000 }).catch((e) => e);
    expect(error.message).to.include('Message 1 is over 1000 bytes');
  });
});
