import { expect } from 'chai';
import { merge, patient } from './adt.js';
import { isTransaction } from './fault-proxy.js';
import type { gatewayFixture } from './gateway.js';
import { CBC, newOrder } from './orders.js';
import { until } from './until.js';

/** Merges a patient with `count` Observations, and checks that a second process finishes what the first began. */
export async function mergeThroughCrash(
  start: ReturnType<typeof gatewayFixture>['start'],
  count: number,
) {
  const gateway = await start({ feed: { adt: true }, fhir: { maxTransactionEntries: 40 } });
  const { sandbox, proxy } = gateway;
  await gateway.deliver(newOrder('P1', CBC, patient('OLD')));
  const subject = (await gateway.order('P1')).subject.reference;
  const resource = { resourceType: 'Observation', status: 'final', code: { text: 'Pulse' } };
  const entry = {
    resource: { ...resource, subject: { reference: subject } },
    request: { method: 'POST', url: 'Observation' },
  };
  for (let made = 0; made < count; made += 100)
    await sandbox.client.transaction(Array(100).fill(entry));
  const left = async (): Promise<number> =>
    (await sandbox.request('GET', `Observation?patient=${subject}&_summary=count`)).body.total;

  // The process loses the server in the middle of the merge, and ends. Another takes over.
  let transactions = 0;
  const when = (request) => (transactions += Number(isTransaction(request))) > 12;
  proxy.inject({ type: 'drop-response' }, { when, times: 1 });
  proxy.inject({ type: 'down' }, { when: () => transactions > 12 });
  const text = merge('OLD', 'NEW');
  await gateway.send(text);
  await until(() => proxy.counts.faults > 1);
  await gateway.close();
  expect(await left()).to.be.within(1, count - 1);
  proxy.heal();
  const next = await gateway.another();
  await next.drained();

  const [survivor] = await sandbox.search('Patient?identifier=NEW');
  expect([(await next.stored(text)).state, await left()]).to.eql(['delivered', 0]);
  const moved = await sandbox.search(`Observation?patient=Patient/${survivor.id}&_count=1000`);
  expect(moved).to.have.length(count);
  expect(survivor.link).to.eql([{ other: { reference: subject }, type: 'replaces' }]);
  const sizes = proxy.requests
    .filter(isTransaction)
    .map(({ body }) => JSON.parse(body).entry.length);
  expect(Math.max(...sizes)).to.equal(40);
}
