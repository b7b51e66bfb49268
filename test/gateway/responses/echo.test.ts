import { expect } from 'chai';
import { withoutEchoes } from '../../../src/gateway/responses/echo.js';
import { mapToFhir } from '../../../src/mapping/to-fhir/index.js';
import { parseMessage } from '../../../src/v2/message.js';
import { CBC, GLUCOSE, message, obr, orc, pid } from '../../support/orders.js';

const service = { coding: [{ code: 'CBC' }] };
const filler = (state: string, lastSent: object, more = {}) => {
  const terms = { service, priority: 'routine' };
  return {
    key: 'ServiceRequest/1',
    placer: { value: 'P1' },
    service,
    terms,
    state,
    lastSent,
    ...more,
  };
};
const placer = (state: string, lastSent: object, more = {}) =>
  filler(state, lastSent, { told: { state, work: 'IP' }, ...more });

describe('telling an echo from an act', () => {
  // prettier-ignore
  const ROWS: [string, segments: string[], record: object, 'echo' | 'terms dropped' | 'as sent'][] = [
    ["a placer's CA after OC", [orc('CA', 'P1'), obr(CBC)], placer('stopped', { OC: 1 }), 'echo'],
    ["a placer's SC with ORC-5 CA after OC", [orc('SC', 'P1', '', { 5: 'CA' })], placer('stopped', { OC: 1 }), 'echo'],
    ["a placer's CA of a sibling", [orc('CA', 'P1'), obr(GLUCOSE)], placer('stopped', { OC: 1 }), 'as sent'],
    ["a placer's CA after the order was booked again", [orc('CA', 'P1')], placer('active', { OC: 1, SC: 2 }), 'as sent'],
    ["a placer's CA before the OC has reached it", [orc('CA', 'P1')], placer('stopped', {}), 'as sent'],
    ["a placer's HD after OH", [orc('HD', 'P1')], placer('on-hold', { OH: 1 }), 'echo'],
    ["a placer's HD after OH and its own RL", [orc('HD', 'P1')], placer('on-hold', { OH: 1 }, { actedAfter: 1 }), 'as sent'],
    ["a placer's CA after OH", [orc('CA', 'P1')], placer('on-hold', { OH: 1 }), 'as sent'],
    ["a placer's IP after IP", [orc('SC', 'P1', '', { 5: 'IP' })], placer('active', { SC: 1 }), 'echo'],
    ["a placer's CM after IP", [orc('SC', 'P1', '', { 5: 'CM' })], placer('active', { SC: 1 }), 'as sent'],
    ["a placer's XO after XX", [orc('XO', 'P1'), obr(CBC)], placer('active', { XX: 1 }), 'terms dropped'],
    ["a placer's XO to stat after XX", [orc('XO', 'P1', '', { 7: '^^^^^S' }), obr(CBC)], placer('active', { XX: 1 }), 'as sent'],
    ["a filler's OH after HD, in its own code", [orc('OH', 'P1'), obr(GLUCOSE)], filler('on-hold', { HD: 2 }), 'echo'],
    ["a filler's own OH", [orc('OH', 'P1')], filler('active', { NW: 1 }), 'as sent'],
    ["a filler's OC after CA", [orc('OC', 'P1')], filler('stopped', { CA: 2 }), 'as sent'],
  ];
  for (const [what, segments, record, expected] of ROWS) {
    it(`takes ${what}: ${expected}`, () => {
      const feed = { name: 'ehr', path: 'feeds[0]' };
      const { orders } = mapToFhir(parseMessage(message(pid(), ...segments)), feed);
      const [draft] = withoutEchoes(orders, [record as any]).drafts;
      if (expected === 'as sent') expect(draft).to.equal(orders[0]);
      else if (expected === 'echo')
        expect(draft.event).to.include({ action: 'report', echo: true });
      else expect([draft.target, draft.resource.code]).to.eql(['ServiceRequest/1', undefined]);
    });
  }
});
