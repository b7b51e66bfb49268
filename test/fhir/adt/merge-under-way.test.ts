import { expect } from 'chai';
import { gatherFromServer } from '../../../src/fhir/graph/from-server.js';
import { getRelease } from '../../../src/fhir/releases/index.js';
import { startTestSandbox } from '../../support/sandbox.js';

describe('an order whose patient is being merged', () => {
  it('has its specimen for export, whichever of the two has moved', async () => {
    const { create, update, client, close } = await startTestSandbox();
    const to = ({ resourceType, id }) => ({ reference: `${resourceType}/${id}` });
    try {
      const old = await create({ resourceType: 'Patient' });
      const link = [{ type: 'replaces', other: to(old) }];
      const survivor = await create({ resourceType: 'Patient', link });
      await update({ ...old, link: [{ type: 'replaced-by', other: to(survivor) }] });
      for (const [one, other] of [
        [old, survivor],
        [survivor, old],
      ]) {
        const order = await create({
          resourceType: 'ServiceRequest',
          status: 'active',
          intent: 'order',
          subject: to(one),
        });
        const { id } = await create({
          resourceType: 'Specimen',
          subject: to(other),
          request: [to(order)],
        });
        const { graphs } = await gatherFromServer([order], client, getRelease('r4'));
        expect(graphs[0].specimens.map((specimen) => specimen.id)).to.eql([id]);
      }
    } finally {
      await close();
    }
  });
});
