import { expect } from 'chai';
import fc from 'fast-check';
import { Message as PeerMessage } from 'node-hl7-client';
import { parseMessage } from '../../src/v2/message.js';
import { formatPosition, Hl7Error } from '../../src/v2/problem.js';
import { readMessage } from '../../src/v2/read.js';
import { hl7, msh } from '../support/v2-text.js';

const PID = 'PID|1||1001^^^NORTH&1.2.3&ISO^MR~77^^^STATE||Testperson^Ada||""|^^';
const parse = (...segments: string[]) => parseMessage(hl7(msh(), ...segments));

describe('parsing', () => {
  it('numbers fields as the standard does, in MSH too', () => {
    const message = parse(PID, 'OBX|1', 'OBX|2||||a~b^c');
    const paths = {
      ...{ 'MSH-1': '|', 'MSH-2': '^~\\&', 'MSH-3': 'EHR', 'MSH-9.2': 'O01' },
      ...{ 'PID-3': '1001', 'PID-3.4.2': '1.2.3', 'PID-3[2].4': 'STATE', 'OBX[2]-5[2].2': 'c' },
      ...{ 'PID-3.9': '', 'PID-99': '', 'PID-3[3]': '', 'ZZZ-1': '', 'OBX[3]-1': '' },
    };
    for (const [path, text] of Object.entries(paths))
      expect(message.get(path), path).to.equal(text);
  });

  it('agrees with node-hl7-client on a plain message', () => {
    const text = hl7(msh(), PID);
    const theirs = new PeerMessage({ text });
    for (const path of ['MSH.4', 'MSH.9.2', 'MSH.10', 'PID.3.1', 'PID.3.5', 'PID.5.2']) {
      expect(parseMessage(text).get(path), path).to.equal(theirs.get(path).toString());
    }
  });

  it('reads a data type the same way in a field and in a component', () => {
    const pid = parse(PID).segment('PID')!;
    const authority = pid.field(3).component(4);
    expect([1, 2, 3].map((n) => authority.part(n))).to.eql(['NORTH', '1.2.3', 'ISO']);
    expect(formatPosition(authority.component(2).position)).to.equal('PID-3.4.2');
    expect(formatPosition(pid.repetitions(3)[1].position)).to.equal('PID-3[2]');
  });

  it('tells a cleared field from an empty one', () => {
    const pid = parse(PID).segment('PID')!;
    expect(pid.field(7)).to.include({ isNull: true, isEmpty: false, text: '' });
    expect(pid.field(8)).to.include({ isNull: false, isEmpty: true, text: '' });
  });

  it('takes any delimiters, a fifth encoding character, or fewer than four', () => {
    expect(parseMessage('MSH*!@$%*A\rPID*1**a|b!c%d$F$@e').get('PID-3.2.2')).to.equal('d*');
    const fifth = parseMessage('MSH|^~\\&#|A\rNTE|1||No \\P\\5');
    expect([fifth.get('MSH-3'), fifth.get('NTE-3')]).to.eql(['A', 'No #5']);
    expect(parseMessage('MSH|^~|A\rNTE|1||R&D \\F\\').get('NTE-3')).to.equal('R&D \\F\\');
  });

  it('gives the same segments for CR, LF and CRLF, and blank lines', () => {
    const text = hl7(msh(), PID, 'ORC|NW');
    for (const end of ['\n', '\r\n', '\r\r', '\n \n', '\r\n\r\n', '\n\r', '\r  ']) {
      const message = parseMessage(text.replaceAll('\r', end));
      expect(String(message), JSON.stringify(end)).to.equal(text);
      expect(message.warnings).to.eql([]);
    }
  });

  it('keeps an LF as data where segments end in CR, unless it starts a segment', () => {
    const message = parse('NTE|1||Fasting\n\nNPO\nsince 6|RE\nORC|NW');
    expect(message.get('NTE-3')).to.equal('Fasting\n\nNPO\nsince 6');
    expect([message.get('NTE-4'), message.get('ORC-1')]).to.eql(['RE', 'NW']);
  });

  it('joins a wrapped segment, with a warning', () => {
    const message = parse('OBR|1|||1^Newborn', 'panel^LN|S');
    expect(message.get('OBR-5')).to.equal('S');
    expect(message.warnings[0].text).to.match(/Line 3 .* the rest of the OBR/);
  });

  it('does not let a stray line change the last field', () => {
    const message = parse('ORC|CA|P100', 'end of message');
    expect(message.get('ORC-2')).to.equal('P100');
    expect(message.warnings[0].text).to.include('left out');
  });

  for (const [text, cause] of [
    ['', 'is empty'],
    ['PID|1', 'starts with "PID|1"'],
    ['MSH|^^\\&|A', 'distinct delimiters'],
    ['MSH|EHR|NORTH', 'distinct delimiters'],
    [hl7(msh(), 'orc|CA|P100'), 'in capitals'],
    [hl7(msh(), msh()), 'second MSH'],
  ]) {
    it(`refuses, saying: ${cause}`, () => {
      expect(() => parseMessage(text)).to.throw(Hl7Error, cause);
    });
  }

  it('limits segments and repetitions', () => {
    const text = hl7(msh(), 'PID|1||a~b~c', 'ORC|NW');
    const repetitions = (limit: number) =>
      parseMessage(text, { segments: 3, repetitions: limit }).segment('PID')!.repetitions(3);
    expect(repetitions(3)).to.have.length(3);
    expect(() => repetitions(2)).to.throw(Hl7Error, 'PID-3 repeats more than 2 times');
    expect(() => parseMessage(text, { segments: 2 })).to.throw(Hl7Error, 'more than 2 segments');
  });

  it('sets a value, escaped, and leaves the rest', () => {
    const message = parse('PID|1||a^b~c');
    message.set('PID-3[2].4.2', 'x|y');
    message.set('PID-5', 'R&D');
    message.set('MSH-10', 'M2');
    expect(String(message)).to.equal(hl7(msh({ 10: 'M2' }), 'PID|1||a^b~c^^^&x\\F\\y||R\\T\\D'));
    expect(() => message.set('ORC-1', 'NW')).to.throw('no such segment');
    expect(() => message.set('MSH-2', '!')).to.throw('cannot be set');
    expect(() => message.get('PID3')).to.throw('not a path');
  });

  it('tells which leaves were read, and not those that were only peeked at', () => {
    const message = parse(PID, 'NTE|1||a^b');
    const pid = message.segment('PID')!;
    message.trackReads();
    const seen = [
      pid.field(3).component(4).part(2),
      message.get('PID-3[2]'),
      pid.field(7).isNull,
      message.segment('NTE')!.field(3).fullText,
      pid.peek(5),
      message.peek(() => pid.text(5, 2)),
    ];
    expect(seen).to.eql(['1.2.3', '77', true, 'a^b', 'Testperson', 'Ada']);
    const read = message.leaves().filter((leaf) => leaf.read);
    expect(read.map((leaf) => formatPosition(leaf.position))).to.eql(
      'PID-3.4.2 PID-3[2].1 PID-7 NTE-3.1 NTE-3.2'.split(' '),
    );
    expect(message.leaves().map((leaf) => leaf.text)).to.include.members(['Ada', 'STATE']);
  });

  it('either parses arbitrary bytes or refuses them with an Hl7Error', () => {
    const fragment = fc.oneof(
      fc
        .constantFrom(...'|^~\\&\r\n"\x1b', 'MSH', 'PID|', '\\X', '\x1b$B')
        .map((t) => Buffer.from(t)),
      fc.uint8Array({ maxLength: 6 }),
    );
    const charsets = ['8859/1', 'BIG-5', '~ISO IR87', 'UNICODE UTF-16'];
    const start = fc.constantFrom(
      '',
      'MSH',
      'MSH|^~\\&|',
      ...charsets.map((c) => hl7(msh({ 18: c }))),
    );
    let parsed = 0;
    const property = fc.property(start, fc.array(fragment, { maxLength: 30 }), (text, rest) => {
      try {
        const message = readMessage(Buffer.concat([Buffer.from(text), ...rest]));
        expect(message.header.name).to.equal('MSH');
        for (const leaf of message.leaves()) expect(leaf.text).not.to.equal('');
        parsed++;
      } catch (error) {
        if (!(error instanceof Hl7Error)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 1500 });
    expect(parsed).to.be.above(500);
  });
});
