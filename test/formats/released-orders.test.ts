// The orders of format 1 have ledgers that name no placer, no filler and no time of the last event.
import { expect } from 'chai';
import { numbers } from '../support/bundles.js';
import { gatewayFixture } from '../support/gateway.js';
import { message, obr, orc, segment } from '../support/orders.js';
import { readSnapshot, restoreFhir } from './snapshot.js';

const { fhir: resources, delivered } = readSnapshot('format-1.json');

const from = (sender: string, ...segments: string[]) =>
  message({ 3: sender, 4: 'RIVERSIDE', 7: '20260302120000-0600' }, ...segments);
const priority = (code: string) => ({ 7: `^^^^^${code}` });
const LIPIDS = obr('57698-3^Lipid panel with direct LDL^LN');
const OTHER_PATIENT = segment('PID', { 3: '700999^^^RIVERSIDE^MR', 5: 'Other^Sam', 7: '19600101' });

/** As recorded: the EHR's L5001 and L5002 are accepted by the LIS, and its R7001 is on hold. */
const CASES: [name: string, number: string, messages: string[], facts: object][] = [
  [
    'is found by its filler number alone',
    'L5001',
    [from('LIS', orc('SC', '', '26-0042^LIS', { 5: 'CM' }))],
    { status: 'completed', task: 'completed' },
  ],
  [
    'is changed by its placer, and its filler cannot lower the priority',
    'L5001',
    [
      from('EHR', orc('XO', 'L5001^EHR', '', priority('S')), LIPIDS),
      from('LIS', orc('XX', 'L5001^EHR', '26-0042^LIS', { 5: 'IP', ...priority('R') }), LIPIDS),
    ],
    { priority: 'stat', task: 'in-progress' },
  ],
  [
    "keeps its code and the placer's instruction when the filler speaks in its own",
    'L5001',
    [from('LIS', orc('XX', 'L5001^EHR', '26-0042^LIS'), obr('LP^Lipids^LIS'), 'NTE|1||On ice.')],
    { service: '57698-3', notes: ['Nothing but water for 12 hours before the draw.', 'On ice.'] },
  ],
  [
    "stays cancelled when work begins after the placer's cancel, which is a doubt",
    'L5002',
    [from('EHR', orc('CA', 'L5002^EHR')), from('LIS', orc('SC', '', '26-0043^LIS', { 5: 'IP' }))],
    { status: 'revoked', attention: ['doubt'] },
  ],
  [
    "is opened again after the filler's own stop",
    'L5002',
    ['CA', 'IP'].map((status) => from('LIS', orc('SC', '', '26-0043^LIS', { 5: status }))),
    { status: 'active', task: 'in-progress' },
  ],
  [
    "keeps the placer's hold through a status",
    'R7001',
    [from('RIS', orc('SC', 'R7001^EHR', 'X1^RIS', { 5: 'SC' }))],
    { status: 'on-hold', filler: ['X1'] },
  ],
  [
    'is released',
    'R7001',
    [from('EHR', orc('RL', 'R7001^EHR'))],
    { status: 'active', task: 'requested' },
  ],
  [
    'is not placed again by its NW under a new control id',
    'L5001',
    [delivered[0].replace('EHR-1001', 'EHR-9001')],
    { status: 'active', task: 'accepted' },
  ],
  [
    "is not cancelled in another patient's name",
    'L5001',
    [from('EHR', OTHER_PATIENT, orc('CA', 'L5001^EHR'), LIPIDS)],
    { status: 'active', failure: 'patient-mismatch' },
  ],
];

describe('an order that the first release wrote', () => {
  const { start } = gatewayFixture();

  for (const [name, number, messages, facts] of CASES) {
    it(name, async () => {
      const { sandbox, deliver, order, services } = await start({ feeds: [{ name: 'lab' }] });
      await restoreFhir(sandbox, resources);
      const recorded = await order(number);

      const { error } = await deliver(...messages);
      const found = await order(number);
      expect({
        ...{ id: found.id, status: found.status, task: found.task.status, failure: error?.code },
        ...{ priority: found.priority, service: found.code.coding[0].code },
        filler: numbers(found, 'FILL'),
        notes: [found.patientInstruction, ...(found.note ?? []).map(({ text }) => text)],
        attention: (await services.queue.attention.list()).items.map(({ kind }) => kind),
      }).to.deep.include({ id: recorded.id, failure: undefined, attention: [], ...facts });
    });
  }
});
