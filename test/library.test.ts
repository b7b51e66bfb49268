import { expect } from 'chai';
import { toFhir, toV2 } from '../src/index.js';
import { newOrder } from './support/orders.js';
import { errorOf } from './support/queue.js';

describe('the library', () => {
  const patient = { resourceType: 'Patient' };
  const mistakes: [() => Promise<unknown>, string][] = [
    [() => toFhir(newOrder('P1'), { release: 'R4' as any }), 'RangeError: release: "R4" is not'],
    [() => toFhir(newOrder('P1'), { timezone: 'Chicago' }), 'RangeError: timezone: "Chicago"'],
    [() => toV2(patient, { release: 'r6' as any }), 'RangeError: release: "r6" is not'],
    [() => toV2(patient, { message: 'OML^O21', version: '2.3' }), 'RangeError: version: OML^O21'],
    [() => toV2([patient, {}]), 'TypeError: resources[1] is not a FHIR resource'],
    [() => toV2(JSON.stringify(patient) as any), 'read JSON text with parseFhir first'],
  ];

  it('names the argument that it cannot use', async () => {
    for (const [call, text] of mistakes) expect(String(await errorOf(call()))).to.include(text);
  });

  it('says so when there is no order to export', async () => {
    expect(await toV2(patient)).to.deep.equal({
      messages: [],
      withheld: [],
      warnings: ['The resources hold no order'],
    });
  });
});
