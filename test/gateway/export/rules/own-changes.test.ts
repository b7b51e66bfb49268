import { expect } from 'chai';
import { decide } from '../../../../src/gateway/export/rules/order-control.js';
import {
  outlineOf,
  withOwnEdits,
  type Edit,
} from '../../../../src/gateway/export/rules/own-changes.js';
import { snapshotOf } from '../../../../src/gateway/export/rules/snapshot.js';
import { graphOf, LIS } from './graphs.js';

const [HELD, STAT] = [{ status: 'on-hold' }, { priority: 'stat' }];

describe('what a filler is told of the versions between two polls', () => {
  const ROWS: [string, versions: [Edit['by'], order: object][], string[]][] = [
    ['its own hold', [['destination', HELD]], []],
    ['its own change', [['destination', STAT]], []],
    ["another's change", [['other', STAT]], ['XO']],
    ['a change that may be its own', [['unsure', STAT]], ['XO']],
    [
      "another's release of its hold",
      [
        ['destination', HELD],
        ['other', {}],
      ],
      ['RL'],
    ],
    [
      "another's undoing of its change",
      [
        ['destination', STAT],
        ['other', {}],
      ],
      ['XO'],
    ],
    [
      "another's change before its hold",
      [
        ['other', STAT],
        ['destination', { ...STAT, ...HELD }],
      ],
      ['XO'],
    ],
  ];
  for (const [what, versions, expected] of ROWS) {
    it(`is [${expected}] after ${what}`, () => {
      const graphs = [graphOf(), ...versions.map(([, changes]) => graphOf(changes))];
      const stages = graphs.map(({ order }) => ({ ...outlineOf(order, undefined), order }));
      const edits = versions.map(([by], at) => ({ by, before: stages[at], after: stages[at + 1] }));
      const [told, graph] = [snapshotOf(graphs[0], 'active'), graphs.at(-1)!];
      const known = withOwnEdits(told, { edits, contentBefore: told.content }, graph, undefined);
      const decision = decide({ graph }, LIS, known);
      expect(Array.isArray(decision) ? decision.map(({ control }) => control) : []).to.eql(
        expected,
      );
    });
  }

  it("is DC after its start and another's stop", () => {
    const graphs = [graphOf(), graphOf(), graphOf({ status: 'revoked' })];
    const ledgers = [undefined, { messages: 2, progress: 'in-progress' } as const, undefined];
    const stages = graphs.map(({ order }, at) => ({ ...outlineOf(order, 0, ledgers[at]), order }));
    const edits: Edit[] = [
      { by: 'destination', before: stages[0], after: stages[1] },
      { by: 'other', before: stages[1], after: stages[2] },
    ];
    const [told, graph] = [snapshotOf(graphs[0], 'active'), graphs[2]];
    const known = withOwnEdits(told, { edits, contentBefore: told.content }, graph, undefined);
    expect(decide({ graph }, LIS, known)).to.have.nested.property('[0].control', 'DC');
  });
});
