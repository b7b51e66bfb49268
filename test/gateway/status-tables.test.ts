import { expect } from 'chai';
import { startTestGateway, type TestGateway } from '../support/gateway.js';
import { CBC, GLUCOSE, message, newOrder, obr, orc, pid } from '../support/orders.js';
import { startTestSandbox, type TestSandbox } from '../support/sandbox.js';

/** What follows a new order, as `ORC-1` or `ORC-1/ORC-5`; its status and its Task's; a warning. */
type Row = [story: string, status: string, task: string, warning?: RegExp];

const each = (codes: string, ...rest: [string, string, RegExp?]): Row[] =>
  codes.split(', ').map((code) => [code, ...rest]);

const ORDER_CONTROL: Row[] = [
  ['OK', 'active', 'accepted'],
  ['UA', 'revoked', 'rejected'],
  ...each('CA, OC, CR, DC, OD, DR, RP, RU, RQ', 'revoked', 'cancelled'),
  ...each('HD, OH, HR', 'on-hold', 'on-hold'),
  ...each('SC/IP HD RL, SC/IP OH OE, SC/IP HD OR', 'active', 'in-progress'),
  ...each('OK CA UC, OK DC UD, OK RP UM, OK HD UH', 'active', 'accepted'),
  ['HD RL UR', 'on-hold', 'on-hold'],
  ...each('OK XO, OK XX, OK XR', 'active', 'accepted'),
  ['OK UX', 'active', 'accepted', /unable to change/],
  ...each('OK NA, OK SC, OK SR, OK SS, OK RE, OK RR', 'active', 'accepted'),
  ...each('OK LI, OK CN, OK DE', 'active', 'accepted', /ORC-1/),
];

const ORDER_STATUS: Row[] = [
  ['SC/SC', 'active', 'accepted'],
  ...each('SC/IP, SC/A', 'active', 'in-progress'),
  ['SC/HD', 'on-hold', 'on-hold'],
  ['SC/CM', 'completed', 'completed'],
  ...each('SC/CA, SC/DC, SC/RP', 'revoked', 'cancelled'),
  ['SC/ER', 'entered-in-error', 'entered-in-error'],
  ['OK SC/ZZ', 'active', 'accepted', /ORC-5/],
];

const BOTH: Row[] = [
  ...each('CA/IP, DC/CM', 'revoked', 'cancelled'),
  ['HD/IP', 'on-hold', 'on-hold'],
  ['CA/ER', 'entered-in-error', 'entered-in-error'],
  ['XO/IP', 'active', 'in-progress'],
  ...each('CA XO, CA HD, CA RL, CA SC/IP', 'revoked', 'cancelled', /stays so/),
  ['CA SC/CM', 'completed', 'completed', /completed after a cancel/],
  ['SC/CM DC', 'completed', 'completed', /not stopped/],
  ['HD SC/IP', 'on-hold', 'on-hold', /only a release/],
  ['OH SC/IP', 'active', 'in-progress'],
  ['HD CA UC', 'on-hold', 'on-hold'],
  ['OC UC', 'revoked', 'cancelled'],
];

describe("an order's status", () => {
  let sandbox: TestSandbox;
  let gateway: TestGateway;
  let lastNumber = 0;
  before(async () => {
    sandbox = await startTestSandbox();
    gateway = await startTestGateway({ fhir: { url: sandbox.url } });
  });
  after(async () => {
    await gateway.close();
    await sandbox.close();
  });

  const tables = { 'by ORC-1': ORDER_CONTROL, 'by ORC-5': ORDER_STATUS, 'by both': BOTH };
  for (const [title, rows] of Object.entries(tables)) {
    describe(title, () => {
      for (const [story, status, task, warning] of rows) {
        it(`is ${status}, with its Task ${task}, after NW ${story}`, async () => {
          const number = `P${++lastNumber}`;
          const updates = story.split(' ').map((step) => {
            const [control, reported] = step.split('/');
            return message(orc(control, number, '', { 5: reported }));
          });
          const last = await gateway.deliver(newOrder(number), ...updates);

          const order = await gateway.order(number);
          expect([last.state, order.status, order.task.status]).to.eql(['delivered', status, task]);
          const warnings = last.warnings.map(({ text }) => text).join('\n');
          expect(warnings).to.match(warning ?? /^$/);
        });
      }
    });
  }

  for (const [control, intent, task] of [
    ...['NW', 'PA', 'CH', 'RO'].map((code) => [code, 'order', 'requested']),
    ['SN', 'filler-order', 'accepted'],
  ]) {
    it(`starts active, as ${intent} and ${task}, with ${control}`, async () => {
      await gateway.deliver(message(pid(), orc(control, `NEW-${control}`), obr(CBC)));
      const order = await gateway.order(`NEW-${control}`);
      expect([order.status, order.intent, order.task.status]).to.eql(['active', intent, task]);
    });
  }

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
