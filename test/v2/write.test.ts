import { expect } from 'chai';
import { Message as PeerMessage } from 'node-hl7-client';
import { newControlId } from '../../src/v2/control-id.js';
import { parseMessage } from '../../src/v2/message.js';
import { formatted, MessageBuilder, repeat } from '../../src/v2/write.js';

const builder = (header = {}) =>
  new MessageBuilder({ type: 'OML^O21', version: '2.5.1', ...header });
const body = (message: MessageBuilder) => String(message).split('\r').slice(1, -1);

describe('writing', () => {
  it('fills the header', () => {
    const message = builder({
      ...{ sendingApplication: 'GATE', receivingFacility: 'LAB^1.2^ISO', controlId: 'C1' },
      ...{ time: Date.UTC(2024, 0, 1), timezone: 'Asia/Tokyo', enhancedAck: true },
      charset: 'ISO-2022-JP',
    });
    expect(String(message)).to.equal(
      'MSH|^~\\&|GATE|||LAB^1.2^ISO|20240101090000+0900||OML^O21^OML_O21|C1|P|2.5.1|||AL|AL||' +
        '~ISO IR87||ISO 2022-1994\r',
    );
  });

  it('places fields, repetitions, components and subcomponents, with nothing trailing', () => {
    const message = builder().add('PID', {
      7: null,
      1: 0,
      3: repeat(['1001', '', undefined, ['NORTH', '1.2', 'ISO'], ''], [], '77'),
      9: [undefined, ['']],
    });
    expect(body(message)).to.eql(['PID|0||1001^^^NORTH&1.2&ISO~77||||""']);
  });

  it('lets no value start a segment or a field', () => {
    const text = 'a|b^c~d&e\\f\rORC|CA';
    const message = builder().add('NTE', { 3: text, 4: 'RE' });
    expect(parseMessage(String(message)).get('NTE-3')).to.equal(text);
    const theirs = new PeerMessage({ text: String(message) });
    expect(theirs.get('NTE.4').toString()).to.equal('RE');
    expect(theirs.exists('ORC')).to.equal(false);
  });

  it('writes the line breaks of formatted text, and keeps trailing spaces', () => {
    const message = builder().add('NTE', { 3: formatted('a\r\nb|\nc  ') });
    expect(body(message)).to.eql(['NTE|||a\\.br\\b\\F\\\\.br\\c  ']);
  });

  it('makes control ids that fit MSH-10 and do not repeat', () => {
    const ids = Array.from({ length: 60_000 }, newControlId);
    expect(new Set(ids).size).to.equal(ids.length);
    expect(ids.filter((id) => !/^[0-9A-Z]{20}$/.test(id))).to.eql([]);
  });
});
