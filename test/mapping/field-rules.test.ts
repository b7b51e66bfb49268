import { expect } from 'chai';
import { applyFieldRules, type FieldRule } from '../../src/mapping/field-rules.js';
import { parseMessage } from '../../src/v2/message.js';
import { Hl7Error } from '../../src/v2/problem.js';

/** The segments after MSH, once the rules have been applied. */
function apply(rules: FieldRule[], segments: string[], header = 'MSH|^~\\&|EHR|NORTH'): string[] {
  const message = parseMessage([header, ...segments].join('\r'));
  applyFieldRules(message, rules);
  return message.segments.slice(1).map(String);
}

describe('field rules', () => {
  it('copy a field whole, with its repetitions and escapes', () => {
    const [pid] = apply([{ copy: 'PID-2', to: 'PID-3' }], ['PID||1^^^A&1.2&ISO~a\\T\\b']);
    expect(pid).to.equal('PID||1^^^A&1.2&ISO~a\\T\\b|1^^^A&1.2&ISO~a\\T\\b');
  });

  it('fill only what is empty or padding, and keep a null', () => {
    const segments = ['NTE|1|L', 'NTE|2|""', 'NTE|3| ^^', 'NTE|4'];
    expect(apply([{ default: 'NTE-2', value: 'P' }], segments)).to.eql([
      'NTE|1|L',
      'NTE|2|""',
      'NTE|3|P',
      'NTE|4|P',
    ]);
  });

  it('overwrite on request, but never with nothing', () => {
    const rule = { copy: 'OBR-3', to: 'OBR-2', overwrite: true };
    expect(apply([rule], ['OBR|1|a|b', 'OBR|2|c'])).to.eql(['OBR|1|b|b', 'OBR|2|c']);
  });

  it('never copy from one order to another', () => {
    const segments = ['ORC|NW', 'OBR|1', 'ORC|NW', 'OBR|2', 'ZOR|P2', 'ORC|CA'];
    const orcs = apply([{ copy: 'ZOR-1', to: 'ORC-2' }], segments).filter((s) => /^ORC/.test(s));
    expect(orcs).to.eql(['ORC|NW', 'ORC|NW|P2', 'ORC|CA']);
  });

  it('copy an ORC to each OBR that shares it', () => {
    const segments = ['ORC|NW|P1', 'OBR|1', 'OBR|2', 'ORC|NW', 'OBR|3'];
    const obrs = apply([{ copy: 'ORC-2', to: 'OBR-2' }], segments).filter((s) => /^OBR/.test(s));
    expect(obrs).to.eql(['OBR|1|P1', 'OBR|2|P1', 'OBR|3']);
  });

  it('copy from above the orders into each, and from the first order upwards', () => {
    const rules = [
      { copy: 'MSH-4', to: 'ORC-2.2' },
      { copy: 'ORC-3', to: 'PID-3' },
    ];
    expect(apply(rules, ['PID|1', 'ORC|NW|P1|7', 'ORC|NW|P2|8'])).to.eql([
      'PID|1||7',
      'ORC|NW|P1^NORTH|7',
      'ORC|NW|P2^NORTH|8',
    ]);
  });

  it('can name one segment', () => {
    const rule = { copy: 'NTE[1]-2', to: 'NTE[3]-2' };
    expect(apply([rule], ['NTE|1|L', 'NTE|2', 'NTE|3'])).to.eql(['NTE|1|L', 'NTE|2', 'NTE|3|L']);
  });

  it('turn components into subcomponents, and back', () => {
    const rules = [
      { copy: 'ZID-1', to: 'ZID-2.4' },
      { copy: 'ZID-2.4', to: 'ZID-3' },
    ];
    expect(apply(rules, ['ZID|A^1.2^ISO~B|7'])).to.eql(['ZID|A^1.2^ISO~B|7^^^A&1.2&ISO|A^1.2^ISO']);
  });

  it("write a default in the message's delimiters, with the rest escaped", () => {
    const rule = { default: 'OBR-2', value: 'A#B^C&D' };
    expect(apply([rule], ['OBR#1'], 'MSH#$~\\&#EHR')).to.eql(['OBR#1#A\\F\\B$C\\T\\D']);
  });

  it('add no segment, and no authority or coding system to an empty field', () => {
    const rules = [
      { default: 'PV1-2', value: 'O' },
      { default: 'OBR-2.2', value: 'HOSP' },
      { copy: 'MSH-4', to: 'OBR-3.2' },
    ];
    expect(apply(rules, ['OBR|1', 'OBR|2|P|F'])).to.eql(['OBR|1', 'OBR|2|P^HOSP|F^NORTH']);
  });

  it('refuse a message that lacks the delimiter that they need', () => {
    const rule = { default: 'PID-3.4.2', value: '1.2' };
    expect(() => apply([rule], ['PID|||7'], 'MSH|^~|EHR')).to.throw(Hl7Error, 'cannot set PID-3');
  });
});
