import { expect } from 'chai';
import { startTestGateway, type TestGateway } from '../support/gateway.js';
import { CBC, GLUCOSE, message, newOrder, obr, orc, pid } from '../support/orders.js';
import { startTestSandbox, type TestSandbox } from '../support/sandbox.js';

describe("a filler's refusal", () => {
  let sandbox: TestSandbox;
  let gateway: TestGateway;
  before(async () => {
    sandbox = await startTestSandbox();
    gateway = await startTestGateway({ fhir: { url: sandbox.url } });
  });
  after(async () => {
    await gateway.close();
    await sandbox.close();
  });

  it('links a replacement, and revokes it when the filler is unable to replace', async () => {
    const replacement = [orc('RP', 'OLD'), obr(CBC), orc('RO', 'NEXT'), obr(GLUCOSE)];
    await gateway.deliver(newOrder('OLD'), message(pid(), ...replacement));
    const old = await gateway.order('OLD');
    expect(old.status).to.equal('revoked');
    expect(await gateway.order('NEXT')).to.deep.include({
      status: 'active',
      replaces: [{ reference: `ServiceRequest/${old.id}` }],
    });

    await gateway.deliver(message(orc('UM', 'OLD')));
    expect((await gateway.order('OLD')).status).to.equal('active');
    expect((await gateway.order('NEXT')).status).to.equal('revoked');
  });

  it('notes a refused change on the Task, and does not apply it', async () => {
    await gateway.deliver(newOrder('KEPT'), message(orc('UX', 'KEPT'), obr(GLUCOSE)));
    const order = await gateway.order('KEPT');
    expect(order.code.coding[0].code).to.equal('CBC');
    expect(order.task.note[0].text).to.include('was unable to change the order');
  });

  for (const type of ['ORR^O02', 'ACK^O01']) {
    it(`changes nothing at a negative ${type}, which is noted for the operator`, async () => {
      const placed = newOrder(`REFUSED-${type.slice(0, 3)}`);
      const { controlId } = await gateway.deliver(placed);
      const header = { 3: 'LIS', 4: 'LAB', 5: 'EHR', 6: 'NORTH', 9: type };
      await gateway.post(message(header, `MSA|AE|${controlId}|Try later`));

      const order = await gateway.order(`REFUSED-${type.slice(0, 3)}`);
      expect([order.status, order.task.status]).to.eql(['active', 'requested']);
      expect(order.task.note[0].text).to.include('Try later');
      expect((await gateway.stored(placed)).history.at(-1)?.note).to.include('AE: Try later');
    });
  }
});
