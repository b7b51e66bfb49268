import { expect } from 'chai';
import { CONTROL_REASON_EXTENSION } from '../../../../src/fhir/model/names.js';
import { outlineOf } from '../../../../src/gateway/export/rules/own-changes.js';
import {
  placerSnapshot,
  withOwnActs,
} from '../../../../src/gateway/export/rules/placer/own-acts.js';
import { decideReports } from '../../../../src/gateway/export/rules/placer/reports.js';
import { placerNumber } from '../../../support/fhir-orders.js';
import { fillerNumber, graphOf } from './graphs.js';

const EHR = { name: 'ehr', message: 'ORM^O01', version: '2.5.1' };
const NUMBERED = { identifier: [placerNumber('W1'), fillerNumber('F1')] };
const [HELD, REVOKED, STAT] = [{ status: 'on-hold' }, { status: 'revoked' }, { priority: 'stat' }];
const [SC, IP] = [{ progress: 'accepted' }, { progress: 'in-progress' }];
const refused = (code: string) => ({ refusal: { code, count: 9 } });
const because = (text: string) => ({
  extension: [{ url: CONTROL_REASON_EXTENSION, valueCodeableConcept: { text } }],
});

/** Who wrote a version, how the order then differs from a new one, and what its ledger says. */
type Version = [by: 'ehr' | 'other', order?: object, ledger?: object] | 'poll';

/** What the placer is sent, with a poll at each `poll` and at the end. */
function told(versions: Version[]): string {
  const version = (order: any = {}, ledger = {}) =>
    graphOf(order, { feeds: { status: order.status ?? 'active', ...ledger } });
  const stage = ({ order, feeds }: any) => ({ ...outlineOf(order, undefined, feeds), order });
  let [graph, edits] = [version(), [] as any[]];
  let record = placerSnapshot(graph, true);
  const sent: string[] = [];
  for (const step of [...versions, 'poll' as const]) {
    if (step !== 'poll') {
      const before = stage(graph);
      graph = version(step[1], step[2]);
      edits.push({ before, after: stage(graph), by: step[0] === 'ehr' ? 'destination' : 'other' });
      continue;
    }
    const known = { ...record, told: withOwnActs(record.told!, edits) };
    const decision = decideReports({ graph }, EHR, known);
    for (const { control, report } of Array.isArray(decision) ? decision : []) {
      sent.push([control, report!.status, report!.reason?.text].filter(Boolean).join('/'));
    }
    record = (Array.isArray(decision) ? decision.at(-1)! : decision).snapshot!;
    edits = [];
  }
  return sent.join(' ');
}

describe("export's choice of ORC-1 and ORC-5 for a placer", () => {
  // prettier-ignore
  const ROWS: [string, Version[], string][] = [
    ['a filler number', [['other', NUMBERED]], 'SC/SC'],
    ['progress, once', [['other', {}, SC], 'poll', 'poll', ['other', {}, IP]], 'SC/SC SC/IP'],
    ['completion', [['other', { status: 'completed' }]], 'SC/CM'],
    ['a refusal', [['other', REVOKED, refused('UA')]], 'UA/CA'],
    ["another's stop", [['other', { ...REVOKED, ...because('Clotted') }]], 'OC/CA/Clotted'],
    ["another's stop after work began", [['other', {}, IP], 'poll', ['other', REVOKED]], 'SC/IP OD/DC'],
    ['a start and a stop between two polls', [['other', {}, IP], ['other', REVOKED]], 'OD/DC'],
    ["another's hold and release", [['other', HELD], 'poll', ['other']], 'OH/HD OE/SC'],
    ['a stop after a hold, without the reason for the hold', [['other', { ...HELD, ...because('No tube') }], 'poll', ['other', { ...REVOKED, ...because('No tube') }]], 'OH/HD/No tube OC/CA'],
    ["another's priority", [['other', STAT]], 'XX/SC'],
    ["another's service", [['other', { code: { coding: [{ system: 'http://loinc.org', code: '1-8' }] } }]], 'XX/SC'],
    ['a first appointment', [['other', { occurrenceDateTime: '2026-03-02T10:00:00Z' }, SC]], 'SC/SC'],
    ["another's note", [['other', { note: [{ text: 'Hemolysed' }] }]], ''],
    ['its own change, hold, release and cancel', [['ehr', STAT], 'poll', ['ehr', { ...STAT, ...HELD }], 'poll', ['ehr', STAT], 'poll', ['ehr', { ...STAT, ...REVOKED }]], ''],
    ['its own change just after a status', [['other', {}, IP], ['ehr', STAT, IP]], 'SC/IP'],
    ["another's undoing of its change", [['ehr', STAT], ['other']], 'XX/SC'],
    ['its cancel refused', [['ehr', REVOKED], 'poll', ['other', {}, refused('UC')]], 'UC/SC'],
    ['its cancel refused before a poll saw it', [['ehr', REVOKED], ['other', {}, refused('UC')]], 'UC/SC'],
    ['its cancel refused, and then carried out', [['ehr', REVOKED], ['other', {}, refused('UC')], ['other', REVOKED, refused('UC')]], ''],
    ["another's cancel refused", [['other', REVOKED], 'poll', ['other', {}, refused('UC')]], 'OC/CA SC/SC'],
    ['its hold refused', [['ehr', HELD], 'poll', ['other', {}, refused('UH')]], 'UH/SC'],
    ['its change refused', [['ehr', STAT], 'poll', ['other', STAT, refused('UX')]], 'UX/SC'],
    ['work after its cancel, which then stops', [['ehr', REVOKED], 'poll', ['other', REVOKED, { afterStop: 'in-progress' }], 'poll', ['other', REVOKED]], 'SC/IP OD/DC'],
  ];
  for (const [what, versions, expected] of ROWS) {
    it(`tells ${what} as [${expected}]`, () => expect(told(versions)).to.equal(expected));
  }

  const added = { identifier: [fillerNumber('F1')], intent: 'filler-order' };
  const origin = { feed: 'lis', sender: [] };
  // prettier-ignore
  const ADDED: [string, order: object, ledger: object, filter: object, string][] = [
    ['an added test', added, { origin }, {}, 'SN'],
    ['a reflex that is complete', { ...added, status: 'completed' }, { origin, child: 'reflex' }, {}, 'SN SC'],
    ['one that fails the filter', added, { origin }, { code: ['X'] }, ''],
    ['one that is cancelled already', { ...added, ...REVOKED }, { origin }, {}, ''],
    ['a component', added, { origin, child: 'component' }, {}, ''],
    ['a status that came before its order', added, { origin: { ...origin, standIn: 'report' } }, {}, ''],
    ["another placer's order", NUMBERED, { origin, placerFeed: 'lis' }, {}, ''],
  ];
  for (const [what, order, feeds, filter, expected] of ADDED) {
    it(`tells ${what} as [${expected}]`, () => {
      const decision = decideReports(
        { graph: graphOf(order, { feeds }) },
        { ...EHR, filter },
        undefined,
      );
      const sent = Array.isArray(decision) ? decision : [];
      expect(sent.map(({ control }) => control).join(' ')).to.equal(expected);
      expect(sent.filter(({ snapshot }) => !snapshot.unnumbered)).to.eql([]);
    });
  }
});
