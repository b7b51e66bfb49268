import { expect } from 'chai';
import { retryMessage } from '../../src/gateway/operator/retry.js';
import { exportFixture } from '../gateway/export/rig.js';
import { afterRequest, requestsIn, type FillerOrder } from '../model/filler.js';
import { seeded } from '../model/stories.js';
import { fhirOrder, fhirPatient } from '../support/fhir-orders.js';
import { reply, type Received } from '../support/lab.js';

const CHANGES = [
  { priority: 'stat' },
  { priority: 'asap' },
  { priority: 'routine' },
  { status: 'on-hold' },
  { status: 'active' },
  { status: 'active' },
  { status: 'revoked' },
];

describe('generated changes on FHIR, to a lab that refuses some messages', function () {
  this.timeout(90_000);
  const { rig } = exportFixture();

  for (const seed of [1, 2, 3, 4, 5, 6]) {
    it(`leave the lab as FHIR says, once the failures are retried (seed ${seed})`, async () => {
      const [random, moods] = [seeded(seed), seeded(-seed)];
      const atLab = new Map<string, FillerOrder>();
      const story: string[] = [];
      let isMoody = true;
      function answer(got: Received) {
        const isRefused = isMoody && moods.below(3) === 0;
        for (const request of requestsIn(got.text)) {
          const { control, placer, priority } = request;
          story.push(`${placer} ${control} ${priority}${isRefused ? ' refused' : ''}`);
          const known = atLab.get(placer);
          if (isRefused || (!known && control !== 'NW')) continue;
          atLab.set(placer, afterRequest(known, request));
        }
        return reply(got, isRefused ? 'AE' : 'AA');
      }
      const gateway = await rig({ groupByRequisition: seed % 2 === 0 }, answer);
      const { create, change, quiet, outgoing, services, sandbox } = gateway;
      async function retry(id: string) {
        story.push('retry');
        await retryMessage(services, id, { actor: 'test' });
      }

      const patient = await create(fhirPatient());
      const orders = ['W1', 'W2', 'W3'].map((placer) => ({
        placer,
        status: 'active',
        priority: 'routine',
      }));
      const placed = await sandbox.client.transaction(
        orders.map(({ placer, priority }) => ({
          resource: fhirOrder(placer, patient, { priority, requisition: { value: 'R1' } }),
          request: { method: 'POST', url: 'ServiceRequest' },
        })),
      );
      await quiet();
      for (let step = 0; step < 8; step++) {
        for (let count = random.below(3); count >= 0; count--) {
          const [index, changes] = [random.below(orders.length), random.pick(CHANGES)];
          story.push(`${orders[index].placer} := ${Object.values(changes)}`);
          await change(placed[index].reference, changes);
          Object.assign(orders[index], changes);
        }
        await quiet();
        const failed = await outgoing('failed');
        if (failed.length > 0 && random.below(3) === 0) await retry(random.pick(failed).id);
        await gateway.drained();
      }
      isMoody = false;
      for (const { id } of await outgoing('failed')) await retry(id);
      await quiet();

      expect(await outgoing('failed')).to.eql([]);
      for (const { placer, status, priority } of orders) {
        const known = atLab.get(placer);
        const told = story.filter((line) => line.startsWith(placer) || line === 'retry').join('\n');
        const isOpenAtLab = known && known.status !== 'revoked';
        // A held order is not placed with a lab that does not have it.
        if (isOpenAtLab || status === 'active') expect(known, told).to.eql({ status, priority });
      }
    });
  }
});
