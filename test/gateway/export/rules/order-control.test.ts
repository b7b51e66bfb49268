import { expect } from 'chai';
import type { ExportState } from '../../../../src/fhir/model/export-plan.js';
import { planExport, planOnRequest } from '../../../../src/gateway/export/rules/messages.js';
import { decide, type Decision } from '../../../../src/gateway/export/rules/order-control.js';
import { snapshotOf } from '../../../../src/gateway/export/rules/snapshot.js';
import { fhirPatient, placerNumber } from '../../../support/fhir-orders.js';
import { fillerNumber, graphOf, LIS } from './graphs.js';

const FILTERED = { ...LIS, filter: { code: ['2823-3'] } };
const OTHER_TEST = { code: { coding: [{ code: 'OTHER' }] } };
const NUMBERED = { identifier: [placerNumber('W1'), fillerNumber('F1')] };
const RENAMED = fhirPatient('1001', { name: [{ family: 'Simple', given: ['Pat'] }] });
const tasks = (...statuses: string[]) => {
  const all = statuses.map((status, id) => ({ resourceType: 'Task', id: `${id}`, status }));
  return { task: all[0], tasks: all };
};
const said = (decision: Decision) =>
  Array.isArray(decision) ? decision.map(({ control }) => control).join(' ') : decision.code;

describe("export's choice of ORC-1 for a filler", () => {
  const NEW: [string, changes: object, around: object, string][] = [
    ['is active', {}, {}, 'NW'],
    ['is a draft', { status: 'draft' }, {}, 'draft'],
    ['is a plan', { intent: 'plan' }, {}, 'not-an-order'],
    ['is forbidden', { doNotPerform: true }, {}, 'do-not-perform'],
    ['is cancelled already', { status: 'revoked' }, {}, 'never-exported'],
    ['is on hold', { status: 'on-hold' }, {}, 'never-exported'],
    ['fails the filter', OTHER_TEST, {}, 'filtered'],
    [
      'came from it',
      {},
      { feeds: { origin: { feed: 'lis', sender: [] }, lastFeed: 'lis', status: 'active' } },
      'own-order',
    ],
    ['has a filler number', NUMBERED, {}, 'XO'],
    ['has a filler number and is cancelled', { ...NUMBERED, status: 'revoked' }, {}, 'CA'],
    ['has an unknown modifier', { modifierExtension: [{ url: 'urn:x' }] }, {}, 'modifier'],
    ['has no record number', {}, { patient: fhirPatient('', { identifier: [] }) }, 'no-patient'],
  ];
  for (const [what, changes, around, expected] of NEW) {
    it(`gives ${expected} for an order that it was never sent, and that ${what}`, () => {
      const graph = graphOf(changes, around);
      expect(said(decide({ graph }, FILTERED, undefined))).to.equal(expected);
    });
  }

  const KNOWN: [told: ExportState, string, changes: object, around: object, string][] = [
    ['active', 'is as it was', {}, {}, 'unchanged'],
    ['active', 'changes in nothing that is ordered', { language: 'en' }, {}, 'unchanged'],
    ['active', 'becomes stat', { priority: 'stat' }, {}, 'XO'],
    ['active', 'is held', { status: 'on-hold' }, {}, 'HD'],
    ['active', 'is changed and held', { status: 'on-hold', priority: 'stat' }, {}, 'XO HD'],
    ['active', 'is revoked', { status: 'revoked' }, {}, 'CA'],
    ['active', 'is revoked in progress', { status: 'revoked' }, { progress: 'in-progress' }, 'DC'],
    ['active', 'is entered in error', { status: 'entered-in-error' }, {}, 'CA'],
    ['active', 'is forbidden', { doNotPerform: true }, {}, 'CA'],
    ['active', 'leaves the filter', OTHER_TEST, {}, 'CA'],
    ['active', 'is completed', { status: 'completed' }, {}, 'SC'],
    ['active', 'returns to draft', { status: 'draft' }, {}, 'draft'],
    ['active', 'has a corrected name', {}, { patient: RENAMED }, 'XO'],
    [
      'active',
      'has a corrected name in progress',
      {},
      { patient: RENAMED, progress: 'in-progress' },
      'unchanged',
    ],
    ['active', 'has its Task cancelled', {}, tasks('cancelled'), 'CA'],
    ['active', 'has one of two Tasks cancelled', {}, tasks('cancelled', 'requested'), 'unchanged'],
    ['on-hold', 'is released', {}, {}, 'RL'],
    ['on-hold', 'is changed and released', { priority: 'stat' }, {}, 'XO RL'],
    ['stopped', 'is active again', {}, {}, 'NW'],
    ['stopped', 'is edited', { status: 'revoked', priority: 'stat' }, {}, 'unchanged'],
    ['completed', 'is revoked', { status: 'revoked' }, {}, 'unchanged'],
    ['replaced', 'is still active', {}, {}, 'unchanged'],
  ];
  for (const [told, what, changes, around, expected] of KNOWN) {
    it(`gives ${expected} for an order that it knows as ${told}, and that ${what}`, () => {
      const last = snapshotOf(graphOf(), told);
      expect(said(decide({ graph: graphOf(changes, around) }, FILTERED, last))).to.equal(expected);
    });
  }

  it("does not cancel a filler's own order for failing its filter", () => {
    const feeds = { origin: { feed: 'lis', sender: [] }, fillerFeed: 'lis' };
    const last = snapshotOf(graphOf(OTHER_TEST), 'active');
    expect(said(decide({ graph: graphOf(OTHER_TEST, { feeds }) }, FILTERED, last))).to.equal(
      'unchanged',
    );
  });

  it('cancels under the service that the filler knows', () => {
    const last = snapshotOf(graphOf(), 'active');
    const [cancel] = decide({ graph: graphOf(OTHER_TEST) }, FILTERED, last) as any;
    expect(cancel.graph.order.code.coding[0].code).to.equal('2823-3');
  });

  it('holds an order that can no longer be stated, and reports the fault', () => {
    const graph = graphOf({ status: 'on-hold', modifierExtension: [{ url: 'urn:x' }] });
    const records = new Map([[graph.key, snapshotOf(graphOf(), 'active')]]);
    const { messages, withheld } = planExport([{ graph }], LIS, records);
    expect([said(messages[0].orders), withheld[0].code]).to.eql(['HD', 'modifier']);
  });

  it('still cancels a revoked order if its replacement cannot be written', () => {
    const replaces = [{ reference: 'ServiceRequest/1' }];
    const [{ orders, fallback }] = planExport(
      [
        { graph: graphOf({ status: 'revoked' }) },
        { graph: graphOf({ replaces }, { key: 'ServiceRequest/2' }) },
      ],
      LIS,
      new Map([['ServiceRequest/1', snapshotOf(graphOf(), 'active')]]),
    ).messages;
    expect([said(orders), ...fallback!.map((one) => said(one.orders))]).to.eql([
      'RP RO',
      'CA',
      'NW',
    ]);
  });

  it('gives a placer no order to perform, even on request', () => {
    const { messages, withheld } = planOnRequest([graphOf()], { ...LIS, role: 'placer' });
    expect([messages, withheld[0].code]).to.eql([[], 'not-its-order']);
  });

  it('pairs a replacement as RP and RO, and joins the orders of a requisition', () => {
    const order = (id: number, changes: object) => ({
      graph: graphOf(changes, { key: `ServiceRequest/${id}` }),
    });
    const requisition = { value: 'R1' };
    const { messages } = planExport(
      [
        order(2, { replaces: [{ reference: 'ServiceRequest/1' }] }),
        order(3, { requisition }),
        order(4, { requisition }),
      ],
      { ...LIS, groupByRequisition: true },
      new Map([['ServiceRequest/1', snapshotOf(graphOf(), 'active')]]),
    );
    expect(messages.map(({ orders }) => said(orders))).to.eql(['RP RO', 'NW NW']);
  });
});
