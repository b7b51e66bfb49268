import { expect } from 'chai';
import type { Control, ExportState } from '../../../../src/fhir/model/export-plan.js';
import { dueOf, placeAgain, type Due } from '../../../../src/gateway/export/rules/resend.js';
import { snapshotOf } from '../../../../src/gateway/export/rules/snapshot.js';
import { graphOf } from './graphs.js';

describe('what is due after a failed message', () => {
  const RETRIES: [failed: Control, now: ExportState, later: Control[], Due][] = [
    ['NW', 'active', [], 'asStored'],
    ['NW', 'active', ['XO'], ['NW']],
    ['NW', 'active', ['NW'], []],
    ['NW', 'on-hold', ['HD'], ['NW', 'HD']],
    ['NW', 'stopped', ['CA'], []],
    ['XO', 'active', [], 'asStored'],
    ['XO', 'active', ['XO'], []],
    ['HD', 'on-hold', [], 'asStored'],
    ['HD', 'active', ['RL'], []],
    ['RL', 'on-hold', ['HD'], []],
    ['CA', 'stopped', [], 'asStored'],
    ['CA', 'active', ['NW'], []],
  ];
  for (const [failed, state, later, due] of RETRIES) {
    it(`retries ${failed} of an order that is ${state}, after [${later}], as [${due}]`, () => {
      expect(
        dueOf(
          { control: failed },
          snapshotOf(graphOf(), state),
          later.map((control) => ({ control })),
        ),
      ).to.eql(due);
    });
  }

  const CHANGES: [Control, ExportState, ordersInFailure: string[], Control, string[]][] = [
    ['XO', 'active', ['a'], 'NW', ['failure']],
    ['XO', 'active', ['a', 'b'], 'NW', []],
    ['XO', 'on-hold', ['a'], 'XO', []],
    ['CA', 'stopped', ['a'], 'CA', []],
  ];
  for (const [control, state, orders, sent, replaces] of CHANGES) {
    it(`sends ${control} (${state}) as ${sent} after a failed NW of ${orders.length}`, () => {
      const graph = graphOf();
      const order = { key: 'a', control, graph, snapshot: snapshotOf(graph, state) };
      const failed = new Map([['a', [{ id: 'failure', orders }]]]);
      const [message] = placeAgain(
        { messages: [{ orders: [order] }], withheld: [] },
        failed,
      ).messages;
      expect([message.orders[0].control, message.replaces]).to.eql([sent, replaces]);
    });
  }
});
