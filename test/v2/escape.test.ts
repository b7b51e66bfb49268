import { expect } from 'chai';
import fc from 'fast-check';
import { readDelimiters } from '../../src/v2/delimiters.js';
import { escapeText, unescapeText } from '../../src/v2/escape.js';
import { parseMessage } from '../../src/v2/message.js';
import { hl7, msh } from '../support/v2-text.js';

describe('escapes', () => {
  for (const [raw, text] of [
    ['a\\F\\b\\S\\c\\T\\d\\R\\e\\E\\f', 'a|b^c&d~e\\f'],
    ['\\E\\F\\E\\', '\\F\\'],
    ['\\H\\STAT\\N\\\\.in+4\\\\.sp2\\x\\.sk 2\\y', 'STAT\n\nx  y'],
    ['M\\XC3BC\\ller M\\XFC\\ller', 'Müller Müller'],
    ['C:\\temp\\a\\T\\b\\', 'C:\\temp\\a&b\\'],
    ['\\Zlocal\\ \\X1\\', '\\Zlocal\\ \\X1\\'],
  ]) {
    it(`reads ${raw}`, () => expect(unescapeText(raw)).to.equal(text));
  }

  it('reads \\X0D0A\\ and \\.br\\ in a note as line breaks', () => {
    const note = parseMessage(hl7(msh(), 'NTE|1||a\\X0D0A\\b\\.br\\c')).segment('NTE')!;
    expect(note.field(3).formattedText).to.equal('a\nb\nc');
  });

  it('keeps any text in one leaf, and gives it back', () => {
    const unit = fc.oneof(
      fc.constantFrom(...'|^~\\&#*!@$%\r\n\x0b\x1c"XFE.', '""', '\rPID|', '\\.br\\'),
      fc.string({ unit: 'grapheme', maxLength: 1 }),
    );
    const header = fc.constantFrom('MSH|^~\\&', 'MSH|^~\\&#', 'MSH*!@$%');
    const property = fc.property(header, fc.string({ unit }), (start, text) => {
      const delimiters = readDelimiters(start);
      const line = ['NTE', escapeText(text, delimiters), 'end'].join(delimiters.field);
      const note = parseMessage(hl7(start, line)).segments[1];
      expect(note.field(1).component(1).component(1).fullText).to.equal(text);
      expect(note.text(2)).to.equal('end');
      expect([...line].filter((character) => character < ' ')).to.eql([]);
    });
    fc.assert(property, { seed: 1, numRuns: 1000, examples: [['MSH|^~\\&', '""']] });
  });
});
