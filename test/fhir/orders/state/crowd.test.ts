import { expect } from 'chai';
import { nearOrders, withSketches } from '../../../../src/fhir/orders/state/crowd.js';
import { storedOrder } from '../../../../src/fhir/orders/state/known-orders.js';
import { getRelease } from '../../../../src/fhir/releases/index.js';
import { drafts } from '../../../support/drafts.js';
import { ehr, lis, play, type Step } from '../play.js';

const due = (time: string) => ({ orc: { 7: `^^^20240310${time}` } });
const STAY = [
  ehr('NW P1 K', due('0600')),
  ehr('NW P1 K', due('1200')),
  ehr('NW P1 NA; NW P1 CBC; NW P1 GLU'),
  lis('SC/IP P1 F1 K', due('0600')),
  lis('SC/IP P1 F2 NA'),
  lis('SC/CM P1 F3 GLU'),
];

// prettier-ignore
const ROWS: [what: string, step: Step, near: string[] | undefined][] = [
  ['a new test reads only what has ended', ehr('NW P1 MG'), ['GLU F3']],
  ['a new order reads the one that it may repeat', ehr('NW P1 K', due('1200')), ['K P1', 'GLU F3']],
  ['a new order with no time reads each of its service', ehr('NW P1 K'), ['K F1', 'K P1', 'GLU F3']],
  ['a cancel reads each of its service', ehr('CA P1 K'), ['K F1', 'K P1']],
  ['a status reads the order with its filler number', lis('SC/CM P1 F2'), ['NA F2']],
  ['a new filler number reads the order that may be drawn again', lis('SC/IP P1 F9 NA'), ['NA F2']],
  ['a cancel with no service reads all', ehr('CA P1'), undefined],
  ["a filler's own code reads all", lis('SC/IP P1 F9 X9'), undefined],
  ['a replacement reads all', ehr('RP P1 CBC'), undefined],
];

describe('of the many orders under one number', () => {
  const { orders } = play(STAY);
  const known = orders.map((order) => storedOrder(order, getRelease('r4'), ''));
  const nameOf = (reference: string) =>
    orders[known.findIndex((one) => one.reference === reference)].line.split(' ', 2).join(' ');

  for (const [what, { text }, near] of ROWS) {
    it(what, () => {
      const [draft] = drafts(text, { timezone: 'America/New_York' }).orders;
      expect(nearOrders(draft, withSketches([], known))?.map(nameOf)).to.eql(near);
    });
  }
});
