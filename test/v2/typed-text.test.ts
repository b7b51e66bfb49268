import { expect } from 'chai';
import { inOwnCharset, withSegmentEnds } from '../../src/v2/typed-text.js';
import { decodeMessage } from '../../src/v2/decode.js';
import { message, segment } from '../support/orders.js';

describe('a message from an editor', () => {
  const named = (name: string, declared = '') =>
    message({ 18: declared }, segment('PID', { 5: name }));

  for (const [name, declared, feed, stored] of [
    ['王明^小明', 'GB 18030-2000', undefined, 'gb18030'],
    ['王明^小明', '', 'gb18030', 'gb18030'],
    ['山田^太郎', '~ISO IR87', undefined, 'iso-2022-jp'],
    ['Müller', '8859/1', undefined, 'iso-8859-1'],
    ['Иванов', 'ASCII', 'windows-1251', 'windows-1251'],
    ['Łukasz', '8859/1', undefined, 'utf-8'],
    ['Müller', 'UNICODE UTF-16', undefined, 'utf-8'],
  ] as const) {
    it(`keeps ${name} with MSH-18 "${declared}", as ${stored}`, () => {
      const text = named(name, declared);
      const bytes = inOwnCharset(Buffer.from(text), feed);
      expect(decodeMessage(bytes, feed)).to.include({ text, charset: stored });
    });
  }

  it("keeps bytes that are in the sender's character set already", () => {
    const bytes = Buffer.from(named('Müller', '8859/1'), 'latin1');
    expect(inOwnCharset(withSegmentEnds(bytes), undefined)).to.eql(bytes);
  });

  it('gets CR after each segment, and keeps the line ends of a note', () => {
    const sent = message('NTE|1||Fasting.\n\nCall first.', 'ZZZ|à');
    for (const end of ['\n', '\r\n', '\n\n', '\r']) {
      expect(withSegmentEnds(Buffer.from(sent.replaceAll('\r', end))).toString()).to.equal(sent);
    }
  });
});
