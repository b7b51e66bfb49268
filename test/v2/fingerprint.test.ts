import { createHash } from 'node:crypto';
import { expect } from 'chai';
import { encodeMessage } from '../../src/v2/encode.js';
import { fingerprint } from '../../src/v2/fingerprint.js';
import { hl7, msh } from '../support/v2-text.js';

const of = (text: string, charset?: string) => fingerprint(encodeMessage(text, charset).bytes);
const order = (fields = {}, orc = 'ORC|NW|P100') => hl7(msh(fields), orc);

describe('fingerprint', () => {
  it('keeps its stored form', () => {
    const content = 'MSH|^~\\&|EHR|NORTH|LIS|LAB|||ORM^O01|M1|P|2.5.1\rORC|NW|P100';
    expect(of(order())).to.equal(createHash('sha256').update(content).digest('base64url'));
  });

  it('is the same for a resend with a new MSH-7 or other line ends', () => {
    const resends = [
      order({ 7: '2025' }),
      order().trimEnd(),
      ...['\n', '\r\n', '\r\r'].map((end) => order().replaceAll('\r', end)),
    ];
    for (const resend of resends) expect(of(resend)).to.equal(of(order()));
  });

  it('differs for any other content', () => {
    const others = [{}, { 6: 'X' }, { 8: 'X' }, { 10: 'M2' }].map((fields) => order(fields));
    const all = [...others, order({}, 'ORC|CA|P100'), 'junk', 'other junk', 'MSH|', ''];
    expect(new Set(all.map((text) => of(text))).size).to.equal(all.length);
  });

  for (const charset of ['BIG-5', 'ISO IR87', 'UTF-16']) {
    it(`finds MSH-7 in ${charset}`, () => {
      const sent = (fields = {}) => of(order({ 4: '會日', 18: charset, ...fields }), charset);
      expect(sent({ 7: '2025' })).to.equal(sent());
      expect(sent({ 6: 'X' })).not.to.equal(sent());
    });
  }
});
