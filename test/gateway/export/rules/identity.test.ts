import { expect } from 'chai';
import { isAnotherOrder } from '../../../../src/gateway/export/rules/identity.js';
import { snapshotOf } from '../../../../src/gateway/export/rules/snapshot.js';
import { fhirPatient, placerNumber } from '../../../support/fhir-orders.js';
import { graphOf } from './graphs.js';

const NO_NUMBER = { identifier: undefined };
const W2 = { identifier: [placerNumber('W2')] };
const SODIUM = { code: { coding: [{ system: 'http://loinc.org', code: '2951-2' }] } };
const REVOKED = { status: 'revoked' };
const ELSEWHERE = { subject: { reference: 'Patient/2' } };
const OTHER = fhirPatient('2002', { name: [{ family: 'Other' }], birthDate: '1990-03-04' });
const SURVIVOR = { ...OTHER, link: [{ type: 'replaces', other: { reference: 'Patient/1' } }] };

describe('whether an id still names the order that was exported', () => {
  // prettier-ignore
  const ROWS: [string, sent: object, now: object, patient: object | undefined, rewound: boolean, same: boolean][] = [
    ['another service', {}, SODIUM, undefined, false, true],
    ['a restored copy of it', {}, {}, undefined, true, true],
    ['a merge', {}, { ...ELSEWHERE, ...REVOKED }, SURVIVOR, false, true],
    ['a corrected record number', {}, {}, fhirPatient('1002'), false, true],
    ['a first placer number', NO_NUMBER, { ...W2, ...REVOKED }, undefined, false, true],
    ['a move to another patient', {}, ELSEWHERE, OTHER, false, true],
    ['a move of one with no number', NO_NUMBER, { ...NO_NUMBER, ...ELSEWHERE }, OTHER, false, true],
    ['another number and patient', {}, { ...W2, ...ELSEWHERE }, OTHER, false, false],
    ['another number and service', {}, { ...W2, ...SODIUM }, undefined, false, false],
    ['another number, cancelled', {}, { ...W2, ...REVOKED }, undefined, false, false],
    ["another patient's cancelled order with no number", NO_NUMBER, { ...NO_NUMBER, ...ELSEWHERE, ...REVOKED }, OTHER, false, false],
    ['a restore that reuses the number and both ids', {}, {}, OTHER, true, false],
    ['a restore with another test and no number', NO_NUMBER, { ...NO_NUMBER, ...SODIUM }, undefined, true, false],
  ];
  for (const [what, sent, now, patient, isRewound, isSame] of ROWS) {
    it(`${isSame ? 'does' : 'does not'} after ${what}`, () => {
      const last = snapshotOf(graphOf(sent), 'active');
      expect(isAnotherOrder(graphOf(now, { patient }), last, isRewound)).to.equal(!isSame);
    });
  }
});
