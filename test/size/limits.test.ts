import { expect } from 'chai';
import { mapByKind } from '../../src/mapping/to-fhir/index.js';
import { parseMessage } from '../../src/v2/message.js';
import { oml, order, oru, SEGMENTS, text, times } from './shapes.js';

const FEED = {
  name: 'lab',
  path: 'feeds[0]',
  results: 'reports',
  maxSiblings: 20,
  maxExpansion: 500_000,
} as const;
const LONG = 'x'.repeat(20_000);
const under = (control: string, count: number) =>
  oml(times(count, (n) => [`ORC|${control}|P1`, `OBR|1|||T${n}`]));
const reports = (count: number) => times(count, (n) => `OBR|1|P1||T${n}${'|'.repeat(21)}F`);

// prettier-ignore
const ROWS: [what: string, message: string, limit?: string][] = [
  ['a long note above 10 orders', oml(`NTE|1||${LONG}`, times(10, order))],
  ['a long note above 40 orders', oml(`NTE|1||${LONG}`, times(40, order)), 'expansion'],
  ['a long note in each of 40 orders', oml(times(40, (n) => [order(n), `NTE|1||${LONG}`]))],
  ['empty notes above many orders', oml(times(400, () => 'NTE|1'), times(50, order)), 'expansion'],
  ['allergies above many orders', oml(times(200, SEGMENTS.AL1), times(50, order)), 'expansion'],
  ['a long ORC with 40 OBRs', oml(`ORC|NW|${LONG}`, times(40, (n) => `OBR|1|||T${n}`)), 'expansion'],
  ['a long SPM above 19 reports', text('OUL^R22', `SPM|1|${LONG}||^${LONG}`, reports(19)), 'expansion'],
  ['21 new orders under one number', under('NW', 21)],
  ['20 cancels under one number', under('CA', 20)],
  ['21 cancels under one number', under('CA', 21), 'siblings'],
  ['21 results under one number', oru(reports(21)), 'siblings'],
];

describe('the limits on what a message may cost', () => {
  for (const [what, message, limit] of ROWS) {
    it(`${limit ? 'refuse' : 'let through'} ${what}`, () => {
      const map = () => mapByKind(parseMessage(message), FEED);
      if (limit) expect(map).to.throw(`(limits.${limit})`);
      else expect(map).not.to.throw();
    });
  }
});
