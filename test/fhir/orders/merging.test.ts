import { expect } from 'chai';
import { RELEASE_NAMES } from '../../../src/fhir/releases/release.js';
import { segment } from '../../support/orders.js';
import { ehr, lis, play, type Step } from './play.js';

/** The messages, and some facts of the one order that they leave. */
type Row = [name: string, steps: Step[], facts: Partial<ReturnType<typeof factsAfter>>];

function factsAfter(steps: Step[], release) {
  const { orders, read, all, trouble } = play(steps, release);
  expect(orders).to.have.length(1);
  const [order] = orders;
  const codeOf = ({ code }) => code.coding[0].code;
  const linked = (links, type) =>
    (links ?? []).map(read).filter((one) => one.resourceType === type);
  const own = all('Specimen').filter(
    ({ id, request }) => request || order.specimen?.some((link) => read(link).id === id),
  );
  return {
    service: codeOf(order),
    priority: order.priority,
    start: (order.occurrenceDateTime ?? order.occurrenceTiming?.repeat.boundsPeriod.start)?.slice(
      11,
      16,
    ),
    every: order.occurrenceTiming?.repeat.period,
    requester: order.requester && read(order.requester).name[0].family,
    notes: (order.note ?? []).map(({ text }) => text),
    reasons: linked(order.reasonReference, 'Condition').map(codeOf),
    answers: linked(order.supportingInfo, 'Observation').map(
      (one) => `${codeOf(one)}=${one.valueString}`,
    ),
    specimens: own.map(({ type, collection }) =>
      [type.coding[0].code, collection?.collectedDateTime?.slice(11, 16)].filter(Boolean).join(' '),
    ),
    conditions: all('Condition').length,
    trouble,
  };
}

const timing = (quantityTiming: string) => ({ orc: { 7: quantityTiming } });
const priority = (code: string) => timing(`^^^^^${code}`);
const due = (time: string, code = 'R') => timing(`^^^20240310${time}^^${code}`);
const doctor = (name: string) => ({ orc: { 12: `${name}^${name}` } });
const having = (...after: string[]) => ({ after });
const note = (text: string) => `NTE|1||${text}`;
const reason = (code: string, action = '') => segment('DG1', { 3: `${code}^^I10`, 21: action });
const answer = (code: string, text: string) => `OBX|1|ST|${code}^^99LAB||${text}`;
const tube = (type: string, time = '') =>
  segment('SPM', { 4: type, 17: time && `20240310${time}` });
const SNAPSHOT = { feed: { changes: 'snapshot' } };

// prettier-ignore
const TABLES: Record<string, Row[]> = {
  'a filler': [
    ['raises the priority', [ehr('NW P1 K', priority('R')), lis('XX P1 F1 K', priority('S'))], { priority: 'stat' }],
    ['never lowers it', [ehr('NW P1 K', priority('S')), lis('XX P1 F1 K', priority('R'))], { priority: 'stat' }],
    ['nor by XO, once it is known', [ehr('NW P1 K', priority('S')), lis('OK P1 F1'), lis('XO P1 K', priority('R'))], { priority: 'stat' }],
    ["nor on a filler's feed", [ehr('NW P1 K', priority('S')), lis('XO P1 K', { ...priority('R'), feed: { role: 'filler' } })], { priority: 'stat' }],
    ['does not raise it by a status', [ehr('NW P1 K', priority('R')), lis('SC/IP P1 F1 K', priority('S'))], { priority: 'routine' }],
    ['lowers it if it is the placer too', [ehr('NW P1 K', priority('S')), ehr('XX P1 F1 K', priority('R'))], { priority: 'routine' }],
    ['books a slot under SC', [ehr('NW P1 K', due('0600')), lis('SC/SC P1 F1 K', due('0900'))], { start: '09:00' }],
    ['but not under IP', [ehr('NW P1 K', due('0600')), lis('SC/IP P1 F1 K', due('0900'))], { start: '06:00' }],
    ['nor for a timed order', [ehr('NW P1 K', due('0600', 'T')), lis('SC/SC P1 F1 K', due('0900'))], { start: '06:00' }],
    ['moves the start, and not the pattern', [ehr('NW P1 K', timing('1^Q6H^^202403100600')), lis('XX P1 K', timing('1^Q8H^^202403100900'))], { start: '09:00', every: 6 }],
    ['fills a gap in the request, once', [ehr('NW P1 K'), lis('XX P1 K', having(reason('A00'))), lis('XX P1 K', having(reason('B00')))], { reasons: ['A00'] }],
    ['adds notes and answers, and changes none', [ehr('NW P1 K', having(note('Own'), answer('Q', 'yes'))), lis('XX P1 K', having(note('Lab'), answer('Q', 'no'), answer('V', '3')))], { notes: ['Own', 'Lab'], answers: ['Q=yes', 'V=3'] }],
    ['does not bring back what the placer replaced', [ehr('NW P1 K', having(note('Old'))), ehr('XO P1 K', having(note('New'))), lis('SC/IP P1 K', having(note('Old')))], { notes: ['New'] }],
    ['has its own name for the test', [ehr('NW P1 K'), lis('XX P1 POT^^99LIS'), lis('XX P1 POT^^99LIS')], { service: 'K' }],
    ['changes the service by another name', [ehr('NW P1 K'), lis('SC P1 POT^^99LIS'), lis('XX P1 SOD^^99LIS')], { service: 'SOD' }],
    ["or at once, in the order's own system", [ehr('NW P1 K'), lis('XX P1 NA')], { service: 'NA' }],
    ['names a changed service anew', [ehr('NW P1 K'), lis('SC P1 POT^^99LIS'), ehr('XO P1 NA'), lis('XX P1 POT^^99LIS'), lis('XX P1 SOD^^99LIS')], { service: 'NA' }],
    ['tells the collection of the only specimen', [ehr('NW P1 K', having(tube('BLD'))), lis('SC/IP P1 F1 K', { obr: { 7: '202403100600' } })], { specimens: ['BLD 06:00'] }],
    ['draws a specimen again', [ehr('NW P1 K'), lis('SC/IP P1 F1 K', having(tube('BLD', '0600'))), lis('SC/IP P1 F2 K', having(tube('BLD', '0900'))), lis('SC/CM F2 K', having(tube('BLD', '0900')))], { specimens: ['BLD 06:00', 'BLD 09:00'] }],
  ],
  'a placer': [
    ['replaces its diagnoses, which stay on the server', [ehr('NW P1 K', having(reason('A00'))), ehr('XO P1 K', having(reason('B00')))], { reasons: ['B00'], conditions: 2 }],
    ['replaces the one that a filler filled in', [ehr('NW P1 K'), lis('SC P1 K', having(reason('A00'))), ehr('XO P1 K', having(reason('B00')))], { reasons: ['B00'] }],
    ['replaces its specimens', [ehr('NW P1 K', having(tube('BLD'))), ehr('XO P1 K', having(tube('UR')))], { specimens: ['UR'] }],
    ['keeps what it leaves out', [ehr('NW P1 K', having(note('Own'), reason('A00'), answer('Q', 'yes'))), ehr('XO P1 K')], { notes: ['Own'], reasons: ['A00'], answers: ['Q=yes'] }],
    ["but not in a snapshot, which leaves the filler's", [ehr('NW P1 K', having(note('Own'), reason('A00'), answer('Q', 'yes'))), lis('SC P1 K', having(note('Lab'), answer('V', '3'))), ehr('XO P1 K', SNAPSHOT)], { notes: ['Lab'], reasons: [], answers: ['V=3'] }],
    ['deletes a diagnosis by DG1-21', [ehr('NW P1 K', having(reason('A00'), reason('B00'))), ehr('XO P1 K', having(reason('A00', 'D')))], { reasons: ['B00'], conditions: 2 }],
    ["does not move the filler's collection", [ehr('NW P1 K'), lis('SC/IP P1 K', having(tube('BLD', '0600'))), ehr('XO P1 K', having(tube('BLD', '0500')))], { specimens: ['BLD 06:00'] }],
  ],
  'a message out of turn': [
    ['loses to a newer one, as a doubt', [ehr('NW P1 K'), ehr('XO P1 K', { ...priority('S'), at: '202403091800' }), ehr('XO P1 K', { ...priority('R'), at: '202403091600' })], { priority: 'stat', trouble: ['late-change'] }],
    ['is no doubt if it loses nothing', [ehr('NW P1 K'), ehr('XO P1 K', { ...priority('S'), at: '202403091800' }), ehr('XO P1 K', { ...having(note('Own')), at: '202403091600' })], { notes: ['Own'], trouble: [] }],
    ['is in turn within five minutes', [ehr('NW P1 K'), ehr('XO P1 K', { ...priority('S'), at: '202403091800' }), ehr('XO P1 K', { ...priority('R'), at: '202403091756' })], { priority: 'routine', trouble: [] }],
    ['is in turn if ORC-9 says so', [ehr('NW P1 K'), ehr('XO P1 K', { orc: { 7: '^^^^^S', 9: '202403091500' }, at: '202403091800' }), ehr('XO P1 K', { orc: { 7: '^^^^^R', 9: '202403091600' }, at: '202403091600' })], { priority: 'routine' }],
    ['is in turn in the repeated hour', [ehr('NW P1 K', { ...priority('R'), at: '202411030150' }), ehr('XO P1 K', { ...priority('S'), at: '202411030105' })], { priority: 'stat', trouble: [] }],
    ["is in turn whatever Redis's clock says", [ehr('NW P1 K', { ...priority('R'), sequence: 9000 }), ehr('XO P1 K', priority('S'))], { priority: 'stat' }],
    ['brings back no diagnosis when retried', [ehr('NW P1 K'), ehr('XO P1 K', having(reason('B00'))), ehr('XO P1 K', { ...having(reason('A00')), retriedFrom: 1 })], { reasons: ['B00'] }],
    ["sets the placer's facts on a stand-in", [lis('SC/IP P1 F1 POT', priority('R')), ehr('NW P1 K', { ...priority('S'), retriedFrom: 0 })], { service: 'K', priority: 'stat' }],
  ],
};

for (const [title, rows] of Object.entries(TABLES)) {
  describe(title, () => {
    for (const [name, steps, facts] of rows) {
      it(`${name}, in every release`, () => {
        for (const release of RELEASE_NAMES) {
          expect(factsAfter(steps, release), release).to.deep.include(facts);
        }
      });
    }
  });
}

describe("an order's Task", () => {
  it('is owned by the lab, though the placer sent a status first', () => {
    const { task } = play([ehr('NW P1 K'), ehr('SC/SC P1 K'), lis('SC/IP P1 F1 K')]).orders[0];
    expect(task.owner.display).to.equal('LIS');
  });

  it('says who asked and who works, and why the work stopped', () => {
    const steps = [ehr('NW P1 K', doctor('Asker')), lis('OC P1 F1 K', { orc: { 16: '^Clotted' } })];
    for (const release of RELEASE_NAMES.filter((name) => name !== 'dstu2')) {
      const { task } = play(steps, release).orders[0];
      const facts = [task.requester.display, task.owner.display, task.statusReason.text];
      expect(facts, release).to.eql(['Asker', 'LIS', 'Clotted']);
    }
  });

  it('loses the reason for a stop that was undone', () => {
    const stop = lis('OC P1 F1 K', { orc: { 16: '^No show' } });
    const { task } = play([ehr('NW P1 K'), stop, lis('SC/SC P1 F1 K')]).orders[0];
    expect([task.status, task.statusReason]).to.eql(['accepted', undefined]);
  });
});
