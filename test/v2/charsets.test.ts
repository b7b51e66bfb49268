import { expect } from 'chai';
import { encodeMessage } from '../../src/v2/encode.js';
import { Hl7Error } from '../../src/v2/problem.js';
import { readHeader, readMessage } from '../../src/v2/read.js';
import { hl7, msh } from '../support/v2-text.js';

const order = (declared: string, name: string) =>
  hl7(msh({ 4: name, 18: declared }), `PID|1||1001||${name}^Ada`);
/** The name's bytes are spelt out, so that they do not come from the encoder under test. */
const orderBytes = (declared: string, hex: string) =>
  Buffer.from(order(declared, Buffer.from(hex, 'hex').toString('latin1')), 'latin1');

const LATIN_1 = '4dfc6c6c6572';
const UTF_8 = '4dc3bc6c6c6572';

describe('character sets', () => {
  for (const [declared, name, hex] of [
    ['UNICODE UTF-8', 'Müller', UTF_8],
    ['8859/1', 'Müller', LATIN_1],
    ['8859/2', 'Łoś', 'a36fb6'],
    ['8859/5', 'Ян', 'cfdd'],
    ['8859/15', 'Œ', 'bc'],
    ['KS X 1001', '김', 'b1e8'],
    // These hold the bytes of | and \.
    ['BIG-5', '許會', 'b35cb77c'],
    ['GB 18030-2000', '億乗', '837c815c'],
    ['Shift_JIS', 'ポ表', '837c955c'],
    ['~ISO IR87', '日本', '1b2442467c4b5c1b2842'],
    ['ASCII~ISO IR87~ISO IR159', '丂', '1b24284430211b2842'],
  ]) {
    it(`reads and writes ${declared}, also in the header before MSH-18`, () => {
      const bytes = orderBytes(declared, hex);
      const message = readMessage(bytes);
      expect(['PID-5.1', 'PID-5.2', 'MSH-10'].map((p) => message.get(p))).to.eql([
        name,
        'Ada',
        'M1',
      ]);
      expect(message.warnings).to.eql([]);
      expect(encodeMessage(order(declared, name), message.charset).bytes).to.eql(bytes);
    });
  }

  it("with no MSH-18, takes the feed's set, else UTF-8 where valid, else Windows-1252", () => {
    const name = (hex: string, charset?: string) =>
      readMessage(orderBytes('', hex), { charset }).get('PID-5');
    expect([name(LATIN_1), name(UTF_8), name('4f9242')]).to.eql(['Müller', 'Müller', 'O’B']);
    expect(name('a36fb6', '8859/2')).to.equal('Łoś');
    expect(name('1b2442467c1b284a')).to.equal('日');
  });

  it("prefers MSH-18 to the feed's set", () => {
    const message = readMessage(orderBytes('8859/2', 'a36fb6'), { charset: '8859/5' });
    expect(message.get('PID-5')).to.equal('Łoś');
  });

  it('sees through a wrong or unknown MSH-18, with a warning', () => {
    for (const [declared, hex] of [
      ['8859/1', UTF_8],
      ['UNICODE UTF-8', LATIN_1],
      ['ASCII', LATIN_1],
      ['USA', UTF_8],
    ]) {
      const message = readMessage(orderBytes(declared, hex));
      expect(message.get('PID-5'), declared).to.equal('Müller');
      expect(message.warnings.map((warning) => warning.position?.field)).to.eql([18]);
    }
  });

  it('goes by a byte-order mark first, and knows UTF-16 without one', () => {
    const text = order('8859/1', 'Müller');
    const utf16 = (content: string) => Buffer.from(content, 'utf16le');
    for (const bytes of [
      Buffer.from(`\uFEFF${text}`),
      utf16(`\uFEFF${text}`),
      utf16(`\uFEFF${text}`).swap16(),
      utf16(text),
      utf16(text).swap16(),
    ]) {
      expect(readMessage(bytes).get('PID-5')).to.equal('Müller');
    }
  });

  it('says where bytes are damaged', () => {
    const start = Buffer.from(`${msh({ 18: 'UNICODE UTF-8' })}\rNTE|1||ü\rNTE|2||`);
    const message = readMessage(Buffer.concat([start, Buffer.of(0xc3)]));
    expect(message.get('NTE-3')).to.equal('ü');
    expect(message.warnings[0].position).to.eql({ segment: 'NTE', sequence: 2, field: 3 });
  });

  it('names the field of a character that the set cannot hold', () => {
    const text = hl7(msh(), 'PID|1||1001||Łoś');
    expect(() => encodeMessage(text, '8859/1')).to.throw(Hl7Error, 'PID-5 has "Ł" (U+0141)');
    expect(() => encodeMessage(hl7(msh(), 'NTE|1||¥'), 'Shift_JIS')).to.throw(Hl7Error, 'NTE-3');
  });

  it('substitutes on request, says so, and makes no delimiter or other number', () => {
    const text = hl7(msh(), 'NTE|1||Łoś 10⁹ ｜😀');
    const { bytes, warnings } = encodeMessage(text, 'ASCII', 'substitute');
    expect(readMessage(bytes).get('NTE-3')).to.equal('Los 10? ??');
    expect(warnings).to.have.length(5);
    expect(warnings[0].text).to.include('sent as "L"');
  });

  it('reads the header of a message that cannot be parsed', () => {
    expect(readHeader(Buffer.from(hl7(msh(), 'orc|NW')))?.get('MSH-10')).to.equal('M1');
    expect(readHeader(Buffer.from('hello'))).to.equal(undefined);
  });
});
