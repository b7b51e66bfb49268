import { expect } from 'chai';
import { BARE_EXTENSION, PATIENT_LEDGER_EXTENSION } from '../../../src/fhir/model/names.js';
import { conflictOf, contradictionsOf } from '../../../src/fhir/patients/demographics.js';
import { isNewer, readLedger, withLedger } from '../../../src/fhir/patients/ledger.js';
import { trustIn, type Case } from '../../../src/fhir/patients/trust.js';
import { againstStored, withNumber } from '../../../src/fhir/patients/visits.js';

/** From `Family Given 1980-01-02 female`, where a dash leaves a part out. */
function person(text: string): any {
  const [family, given, birthDate, gender] = text
    .split(' ')
    .map((part) => (part === '-' ? undefined : part));
  return { name: family && [{ family, given: given && [given] }], birthDate, gender };
}

describe('trust in what a message says of its patient', () => {
  const update = { update: true };
  const status = { isStatus: true, isPlacers: false };
  const ROWS: [string, Partial<Case>, string][] = [
    ['a feed that does not update', { agreement: 'same' }, 'pass'],
    ['a feed that does', { agreement: 'same', settings: update }, 'pass update'],
    ['its status', { agreement: 'same', settings: update, facts: status }, 'pass'],
    [
      'a status of the placer',
      { agreement: 'same', settings: update, facts: { ...status, senderIsPlacer: true } },
      'pass update',
    ],
    [
      "the placer's result",
      { agreement: 'same', settings: update, facts: { isResult: true, senderIsPlacer: true } },
      'pass',
    ],
    ['a late message', { agreement: 'same', settings: update, facts: { isLate: true } }, 'pass'],
    ['a merged number', { agreement: 'merged', settings: update, isRedirected: true }, 'pass'],
    ['another birth date', { settings: update }, 'fail'],
    ['one where the feed only warns', { settings: { birthDateMismatch: 'warn' } }, 'warn'],
    ['one in a stop', { settings: update, facts: { stopsByNumber: true } }, 'doubt'],
    ['one in a repeat', { facts: { isRepeat: true } }, 'pass'],
    ['one in an A08', { settings: update, facts: { corrects: true } }, 'pass update'],
    ['one in an A08 that may not write', { facts: { corrects: true } }, 'pass confirms'],
    ['one in a late A08', { settings: update, facts: { corrects: true, isLate: true } }, 'pass'],
    [
      "a confirmation, on the gateway's Patient",
      { confirmPatient: true, isOwn: true },
      'warn correct',
    ],
    ["one on another's Patient", { confirmPatient: true }, 'warn confirms'],
    ["a filler's", { confirmPatient: true, isOwn: true, facts: status }, 'warn confirms'],
    ['a confirmed date', { agreement: 'confirmed' }, 'pass'],
    ['a former date on a new order', { agreement: 'former' }, 'fail'],
    [
      'one on an order that exists',
      { agreement: 'former', settings: update, facts: { onlyExistingOrders: true } },
      'pass',
    ],
  ];
  for (const [what, given, expected] of ROWS) {
    it(`${what}: ${expected}`, () => {
      const { verdict, write, confirms } = trustIn({ agreement: 'other', facts: {}, ...given });
      expect([verdict, write, confirms && 'confirms'].filter(Boolean).join(' ')).to.equal(expected);
    });
  }
});

describe('comparing a patient with Lee Robert 1980-01-02 male', () => {
  const stored = person('Lee Robert 1980-01-02 male');
  for (const [given, conflict, contradictions] of [
    ['LEE ROB 1980 unknown', undefined, []],
    ['Lée R - -', undefined, []],
    ['Ray Ann 1980-01-02 female', undefined, ['name', 'sex']],
    ['Ray Robert - male', undefined, ['name']],
    ['Ray Ann - -', 'name', ['name']],
    ['Lee Robert 1980-02-01 male', 'birthDate', []],
    ['山田 太郎 - -', undefined, []],
    ['- - - -', undefined, []],
  ] as const) {
    it(given, () => {
      expect(conflictOf(person(given), stored)).to.equal(conflict);
      expect(contradictionsOf(person(given), stored)).to.eql(contradictions);
    });
  }
});

describe("a patient's ledger", () => {
  const noon = Date.parse('2024-11-03T12:00:00Z');
  const stamp = (minutes: number, more = {}) => ({
    sequence: noon * 1000,
    sender: 'EHR',
    sentAt: new Date(noon + minutes * 60_000).toISOString(),
    ...more,
  });
  for (const [what, mark, own, retried, expected] of [
    ['five minutes', stamp(0), stamp(-5), false, false],
    ['six minutes', stamp(0), stamp(-6), false, true],
    ["another sender's clock", stamp(0), stamp(-60, { sender: 'LIS' }), false, false],
    ['the repeated hour', stamp(0), stamp(-50, { inRepeatedHour: true }), false, false],
    ['a mark from a clock that ran a year ahead', stamp(525_600), stamp(0), false, false],
    ["Redis's clock, on a first delivery", stamp(0), stamp(0, { sequence: 1 }), false, false],
    ['the place in line of a retry', stamp(0), stamp(0, { sequence: 1 }), true, true],
  ] as const) {
    it(`${expected ? 'is' : 'is not'} made late by ${what}`, () => {
      expect(isNewer(mark, own, retried)).to.equal(expected);
    });
  }

  it('is read back as it was written, and refused in a later format', () => {
    const ledger = { applied: ['a'], marks: {}, former: [{ birthDate: '1900-01-01' }] };
    expect(readLedger(withLedger({ resourceType: 'Patient' }, ledger))).to.eql(ledger);
    const valueString = JSON.stringify({ ...ledger, version: 2 });
    const later = {
      resourceType: 'Patient',
      extension: [{ url: PATIENT_LEDGER_EXTENSION, valueString }],
    };
    expect(() => readLedger(later)).to.throw(/upgrade ordergate/);
  });
});

describe("a patient's visits", () => {
  /** `A` is an authority, `bare` a sender's system, and `account` is bare too. */
  const number = (system: string) => ({
    system,
    value: '1',
    extension: system.length > 1 ? [{ url: BARE_EXTENSION }] : undefined,
    type: { coding: [{ code: system === 'account' ? 'AN' : 'VN' }] },
  });
  for (const [stored, given, expected] of [
    ['A', 'bare', 'A'],
    ['bare', 'A', 'bare'],
    ['A', 'B', ''],
    ['A B', 'bare', ''],
    ['A bare', 'A', 'A'],
    ['account', 'bare', ''],
  ]) {
    it(`under ${stored}: a number under ${given} means ${expected || 'none'}`, () => {
      const visits = stored
        .split(' ')
        .map((id) => ({ resourceType: 'Encounter', id, identifier: [number(id)] }));
      expect(
        withNumber(visits, number(given))
          .map(({ id }) => id)
          .join(),
      ).to.equal(expected);
    });
  }

  /** From `status start-end`, with days of one month. */
  function visit(text: string): any {
    const [status, days = ''] = text.split(' ');
    const [start, end] = days.split('-').map((day) => (day ? `2024-03-0${day}` : undefined));
    return { status, class: { code: 'IMP' }, period: days ? { start, end } : undefined };
  }
  for (const [stored, given, reopens, expected] of [
    ['finished 1-2', 'in-progress 1-', false, 'finished 1-2'],
    ['finished 1-2', 'in-progress 1-', true, 'in-progress 1-'],
    ['finished 1-2', 'in-progress 3-', false, 'in-progress 3-'],
    ['cancelled', 'in-progress', false, 'cancelled'],
    ['in-progress 1-', 'planned', false, 'in-progress 1-'],
    ['in-progress 1-', 'finished -2', false, 'finished 1-2'],
    ['in-progress 3-', 'finished -2', false, 'finished -2'],
  ] as const) {
    it(`${stored}, and ${reopens ? 'an A13' : 'a message'} with ${given}: ${expected}`, () => {
      const { resource } = againstStored(
        { fullUrl: '', resource: visit(given) },
        visit(stored),
        reopens,
      );
      expect(resource).to.eql(visit(expected));
    });
  }
});
