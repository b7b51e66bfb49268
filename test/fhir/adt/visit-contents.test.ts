import { expect } from 'chai';
import { contentsOf } from '../../../src/fhir/adt/rules/visit-contents.js';

const to = (reference: string) => ({ reference });
const [MOVED, OTHER] = [to('Encounter/moved'), to('Encounter/other')];
const ORDER = to('ServiceRequest/order');

/** Each resource, its links, and whether it goes with the visit. */
const CHART: [string, object, boolean][] = [
  ['ServiceRequest/grandchild', { basedOn: [to('ServiceRequest/child')] }, true],
  ['ServiceRequest/child', { basedOn: [ORDER] }, true],
  [
    'ServiceRequest/order',
    {
      encounter: MOVED,
      specimen: [to('Specimen/own'), to('Specimen/shared')],
      reasonReference: [to('Condition/reason')],
    },
    true,
  ],
  [
    'ServiceRequest/other',
    { encounter: OTHER, basedOn: [ORDER], specimen: [to('Specimen/shared')] },
    false,
  ],
  ['Task/own', { focus: ORDER }, true],
  ['Task/other', { focus: to('ServiceRequest/other') }, false],
  ['Specimen/own', {}, true],
  ['Specimen/shared', {}, false],
  ['Specimen/requested', { request: [ORDER] }, true],
  ['Condition/reason', {}, false],
  [
    'DiagnosticReport/own',
    { basedOn: [ORDER], encounter: OTHER, result: [to('Observation/panel')] },
    true,
  ],
  ['DiagnosticReport/unsolicited', { encounter: MOVED }, true],
  ['Observation/member', {}, true],
  ['Observation/panel', { hasMember: [to('Observation/member')] }, true],
  ['Observation/pulse', { encounter: MOVED }, true],
  ['Observation/weight', {}, false],
];

describe('what moves with a visit', () => {
  const chart = new Map(
    CHART.map(([reference, links]) => [
      reference,
      { resourceType: reference.split('/')[0], ...links },
    ]),
  );
  const moving = contentsOf([MOVED.reference], chart, 'http://127.0.0.1');

  it('is its orders, and what only they use', () => {
    expect(moving).to.have.members(CHART.filter(([, , moves]) => moves).map(([name]) => name));
  });

  it('is in such an order that the rest is found again after a crash at any point', () => {
    for (let done = 1; done < moving.length; done++) {
      const left = new Map([...chart].filter(([name]) => !moving.slice(0, done).includes(name)));
      const found = contentsOf([MOVED.reference], left, 'http://127.0.0.1');
      expect(found, `after ${moving[done - 1]}`).to.have.members(moving.slice(done));
    }
  });
});
