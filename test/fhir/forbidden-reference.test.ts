import { expect } from 'chai';
import { gatherFromServer } from '../../src/fhir/graph/from-server.js';
import { getRelease } from '../../src/fhir/releases/index.js';
import { FhirClient } from '../../src/fhir/rest/client.js';
import { startFaultProxy } from '../support/fault-proxy.js';
import { placerOn } from '../support/fhir-orders.js';
import { gatewayFixture } from '../support/gateway.js';
import { errorOf } from '../support/queue.js';
import { startTestSandbox } from '../support/sandbox.js';

describe('a resource that the server refuses to show', () => {
  const { keep } = gatewayFixture();

  it('fails the order that names it, and neither its cancel nor another order', async () => {
    const sandbox = keep(await startTestSandbox());
    const proxy = keep(await startFaultProxy(sandbox.url));
    const client = keep(new FhirClient({ url: proxy.url }));
    const { create, place } = placerOn(sandbox.client);
    const secret = await create({
      resourceType: 'Observation',
      status: 'final',
      code: { text: 'x' },
    });
    const supportingInfo = [{ reference: secret }];
    const keys = [
      await place('W1', { supportingInfo }),
      await place('W2', { supportingInfo, status: 'revoked' }),
      await place('W3'),
    ];
    const orders = await Promise.all(keys.map(sandbox.read));

    proxy.inject(
      { type: 'error', status: 403 },
      { when: ({ url, body }) => (url + body).includes(secret) },
    );
    const { graphs, unreadable } = await gatherFromServer(orders, client, getRelease('r4'));
    expect(graphs.map(({ key }) => key)).to.eql(keys.slice(1));
    expect(unreadable.map(({ key }) => key)).to.eql([keys[0]]);
    expect(unreadable[0].text).to.include(`${secret} (403)`);

    // With no right to read anything, it is an outage, and no order fails.
    proxy.inject(
      { type: 'error', status: 403 },
      { when: ({ url, body }) => !/Task|Specimen/.test(url + body) },
    );
    expect((await errorOf(gatherFromServer(orders, client, getRelease('r4')))).kind).to.equal(
      'outage',
    );
  });
});
