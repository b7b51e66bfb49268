import { expect } from 'chai';
import { LedgerError, readLedger, withLedger } from '../../../../src/fhir/orders/state/ledger.js';
import { NEW_LIFE } from '../../../../src/fhir/orders/state/lifecycle.js';

const URL = 'https://ordergate.invalid/fhir/StructureDefinition/ledger';
const orderWith = (state: string): any => ({
  id: '7',
  extension: [{ url: URL, extension: [{ url: 'state', valueString: state }] }],
});

describe("an order's ledger", () => {
  it('reads format version 1', () => {
    const state =
      '{"version":1,"life":{"status":"on-hold","progress":"on-hold","heldBy":"placer"},' +
      '"marks":{"$any":5},"applied":["0123456789ab"]}';
    expect(readLedger(orderWith(state))).to.deep.include({
      life: { status: 'on-hold', progress: 'on-hold', heldBy: 'placer' },
      marks: { $any: 5 },
      applied: ['0123456789ab'],
    });
  });

  it('refuses a newer format and a damaged one', () => {
    for (const state of ['{"version":3,"life":{},"marks":{},"applied":[]}', '{"vers']) {
      expect(() => readLedger(orderWith(state))).to.throw(LedgerError, 'order 7');
    }
  });

  it('forgets the oldest messages of a long life, but not the first', () => {
    const applied = Array.from({ length: 300 }, (_, n) => `m${n}`);
    const extension = withLedger([], { life: NEW_LIFE, marks: {}, applied });
    const kept = readLedger({ extension } as any)!.applied;
    expect([kept.length, kept[0], kept[1], kept.at(-1)]).to.eql([200, 'm0', 'm101', 'm299']);
  });
});
