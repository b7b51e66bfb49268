import { expect } from 'chai';
import { Message as PeerMessage } from 'node-hl7-client';
import { type AckOptions, buildAck } from '../../../src/v2/ack/build.js';
import * as policy from '../../../src/v2/ack/policy.js';
import { readReply } from '../../../src/v2/ack/reply.js';
import { parseMessage } from '../../../src/v2/message.js';
import { readMessage } from '../../../src/v2/read.js';
import { ack, msh } from '../../support/v2-text.js';

const PROBLEM = {
  code: 103,
  text: 'ORC-1 "A|B" is unknown',
  position: { segment: 'ORC', sequence: 2, field: 1 },
};
const answer = (fields = {}, options: Partial<AckOptions> = {}) =>
  readMessage(buildAck(parseMessage(msh(fields)), { code: 'AA', ...options }));

describe('building an ACK', () => {
  it('swaps sender and receiver, with their components, and echoes the control id', () => {
    const reply = answer({ 4: 'NORTH^1.2.3^ISO', 11: 'T' }, { timezone: 'Asia/Tokyo' });
    expect(String(reply)).to.match(
      /^MSH\|\^~\\&\|LIS\|LAB\|EHR\|NORTH\^1.2.3\^ISO\|\d{14}\+0900\|\|ACK\^O01\^ACK\|\w{20}\|T\|2.5.1\rMSA\|AA\|M1\r$/,
    );
    const theirs = new PeerMessage({ text: String(reply) });
    expect(['MSH.6.2', 'MSA.2'].map((path) => String(theirs.get(path)))).to.eql(['1.2.3', 'M1']);
  });

  for (const [version, type] of [
    ['2.1', 'ACK'],
    ['2.3', 'ACK^O01'],
    ['2.3.1', 'ACK^O01^ACK'],
    ['2.5', 'ACK^O01^ACK'],
  ]) {
    it(`has MSH-9 ${type} in ${version}`, () => {
      const { header } = answer({ 12: version });
      expect([header.rawField(9), header.rawField(12)]).to.eql([type, version]);
    });
  }

  it("gives ERR the shape of the sender's version", () => {
    const options = {
      code: 'AE',
      errors: [PROBLEM],
      warnings: [{ code: 102, text: 'w' }],
    } as const;
    const body = (version: string) =>
      answer({ 12: version }, options).segments.slice(1).map(String);
    const text = 'ORC-1 "A\\F\\B" is unknown';
    expect(body('2.3')).to.eql([`MSA|AE|M1|${text}`, `ERR|ORC^2^1^103&${text}&HL70357`]);
    expect(body('2.8')).to.eql([
      'MSA|AE|M1',
      `ERR||ORC^2^1|103^Table value not found^HL70357|E||||${text}`,
      'ERR|||102^Data type error^HL70357|W||||w',
    ]);
  });

  it("keeps the sender's delimiters and character set", () => {
    const header = msh({ 2: '!@$%#', 4: 'Süd', 9: 'ORM!O01', 18: '8859/1' }).replaceAll('|', '*');
    const request = readMessage(Buffer.from(header, 'latin1'));
    const bytes = buildAck(request, { code: 'AE', errors: [{ code: 102, text: 'a*ś' }] });
    expect(bytes.toString('latin1'))
      .to.include('MSH*!@$%#*LIS*LAB*EHR*Süd*')
      .and.include('*8859/1\rMSA*AE*M1*a$F$s\r');
  });

  it('answers a frame that is no HL7', () => {
    const reply = readMessage(buildAck(undefined, { code: 'AR', errors: [PROBLEM] }));
    expect(['MSH-9', 'MSH-12', 'MSA-1', 'MSA-2'].map((p) => reply.get(p))).to.eql([
      'ACK',
      '2.5',
      'AR',
      '',
    ]);
  });

  it('stays small whatever is wrong', () => {
    const errors = Array(5000).fill({ code: 102, text: 'x'.repeat(10_000) });
    expect(String(answer({}, { code: 'AE', errors })).length).to.be.below(50_000);
  });
});

describe('which ACKs a sender gets', () => {
  const OUTCOMES = ['accepted', 'unsupported', 'invalid', 'unavailable'] as const;
  const codes = (choose: typeof policy.immediateAckCode, request: policy.AckRequest) =>
    OUTCOMES.map((outcome) => choose(request, outcome) ?? '--').join(' ');

  for (const [commit, application, now, later] of [
    ['', '', 'AA AR AE AR', '-- -- -- --'],
    ['USA', '', 'AA AR AE AR', '-- -- -- --'],
    ['AL', 'AL', 'CA CR CE CE', 'AA AR AE AR'],
    ['AL', '', 'CA CR CE CE', '-- -- -- --'],
    ['NE', 'AL', '-- AR AE AR', 'AA AR AE AR'],
    ['ER', 'ER', '-- CR CE CE', '-- AR AE AR'],
    ['SU', 'SU', 'CA -- -- --', 'AA -- -- --'],
    ['NE', 'NE', '-- -- -- --', '-- -- -- --'],
  ]) {
    it(`follows MSH-15 "${commit}" and MSH-16 "${application}"`, () => {
      const request = policy.ackRequest(parseMessage(msh({ 15: commit, 16: application })));
      expect(codes(policy.immediateAckCode, request)).to.equal(now);
      expect(codes(policy.applicationAckCode, request)).to.equal(later);
    });
  }

  it('can force original mode, but never acknowledges an ACK', () => {
    const forced = (text: string) => policy.ackRequest(parseMessage(text), 'original');
    expect(codes(policy.immediateAckCode, forced(msh({ 15: 'NE' })))).to.equal('AA AR AE AR');
    expect(codes(policy.immediateAckCode, forced(ack('AA', 'M1')))).to.equal('-- -- -- --');
  });

  it('sorts problems by their code', () => {
    const outcomes = [101, 200, 203, 204, 207].map((code) => policy.outcomeOf({ code, text: '' }));
    expect(outcomes).to.eql(['invalid', 'unsupported', 'unsupported', 'invalid', 'unavailable']);
  });
});

describe('reading a reply', () => {
  for (const version of ['2.3', '2.5', '2.8']) {
    it(`reads our own refusal in ${version}, with the reason once`, () => {
      const problem = { ...PROBLEM, text: PROBLEM.text.repeat(6) };
      const reply = readReply(answer({ 12: version }, { code: 'AE', errors: [problem] }));
      expect(reply).to.include({ code: 'AE', controlId: 'M1', accepted: false });
      expect(reply?.reason).to.equal(problem.text);
      expect(reply?.errors).to.eql([{ ...problem, severity: 'E' }]);
    });
  }

  for (const [rest, reason] of [
    ['|No such test', 'No such test'],
    [
      '|Refused\rERR||PID^1^3|101^Required field missing|E',
      'Refused; Required field missing (PID-3)',
    ],
    ['\rERR|^^^207&Database down~OBR^1^4^103', 'Database down; 103 (OBR-4)'],
    ['\rERR|Just words', 'Just words'],
    ['', ''],
  ]) {
    it(`finds the reason "${reason}"`, () => {
      expect(readReply(parseMessage(ack('AR', `M1${rest}`)))?.reason).to.equal(reason);
    });
  }

  it('takes nothing else for a reply', () => {
    expect(readReply(parseMessage(msh()))).to.equal(undefined);
    expect(readReply(parseMessage(ack('OK', 'M1')))).to.equal(undefined);
  });
});
