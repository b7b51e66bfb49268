import { expect } from 'chai';
import { resubmitMessage, retryMessage } from '../../src/gateway/operator/retry.js';
import { isTransaction, type SeenRequest } from '../support/fault-proxy.js';
import { gatewayFixture } from '../support/gateway.js';
import { CBC, message, newOrder, obr, orc, pid } from '../support/orders.js';
import { until } from '../support/until.js';

const OPERATOR = { actor: 'desk' };
const patient = (id: number) => pid(`200${id}^^^NORTH^MR`);
const writes = (text: string) => (request: SeenRequest) =>
  isTransaction(request) && request.body.includes(text);

describe('the guarantees of order', () => {
  const { start } = gatewayFixture();

  describe('in order', () => {
    it('holds a cancel with no PID behind its failing order, and lets others pass', async () => {
      const gateway = await start();
      let open!: () => void;
      const held = new Promise<void>((resolve) => (open = resolve));
      gateway.proxy.inject({ type: 'down' }, { when: writes('"P1"'), times: 1 });
      gateway.proxy.inject({ type: 'hold', until: held }, { when: writes('"P1"') });
      const cancel = message(orc('CA', 'P1'));
      for (const text of [newOrder('P1'), cancel, newOrder('P2', CBC, patient(2))]) {
        await gateway.send(text);
      }
      await until(async () => (await gateway.orders('P2')).length === 1);
      expect(await gateway.stored(cancel)).to.include({ state: 'queued', attempts: 0 });

      open();
      await gateway.drained();
      expect(await gateway.stored(cancel)).to.include({ state: 'delivered', attempts: 1 });
      expect((await gateway.order('P1')).status).to.equal('revoked');
    });

    it('holds a status with only the filler number behind a cancel with only the placer number', async () => {
      const gateway = await start();
      await gateway.deliver(newOrder('P1'), message(orc('OK', 'P1', 'F1')));
      const end = gateway.proxy.inject({ type: 'down' }, { when: writes('"status":"revoked"') });
      const [cancel, status] = [
        message(orc('CA', 'P1')),
        message(orc('SC', '', 'F1', { 5: 'CM' })),
      ];
      for (const text of [cancel, status]) await gateway.send(text);
      await until(async () => (await gateway.stored(status)).error?.code === 'not-its-turn');
      end();
      await gateway.drained();
      expect((await gateway.order('P1')).status).to.equal('completed');
      expect((await gateway.stored(status)).warnings[0].text).to.include(
        'completed after a cancel',
      );
    });

    it('lets a stat order pass a routine backlog', async () => {
      const listener = await start({ fhir: { concurrency: 1 } }, { roles: ['listener'] });
      for (let n = 0; n < 12; n++) await listener.send(newOrder(`P${n}`, CBC, patient(n)));
      await listener.send(message(patient(99), orc('NW', 'URGENT', '', { 7: '^^^^^S' }), obr(CBC)));
      await (await listener.another()).drained();
      const orders = listener.proxy.requests.filter(writes('ServiceRequest'));
      expect(orders.findIndex(writes('URGENT'))).to.equal(0);
    });
  });

  describe('a late message never undoes a newer one', () => {
    const refuseOnce = (gateway, text: string) =>
      gateway.proxy.inject({ type: 'error', status: 422 }, { when: writes(text), times: 1 });
    const change = (priority: string, more = {}) =>
      message(orc('XO', 'P1', '', { 7: `^^^^^${priority}` }), obr(CBC, more));

    it('lets a retried change fill gaps, and overwrite nothing newer', async () => {
      const gateway = await start();
      refuseOnce(gateway, '"asap"');
      const old = await gateway.deliver(newOrder('P1'), change('A', { 31: '^Anaemia' }));
      await gateway.deliver(change('S'));
      await retryMessage(gateway.services, old.id, OPERATOR);
      await gateway.drained();
      const { priority, reasonCode } = await gateway.order('P1');
      expect([priority, reasonCode[0].text]).to.eql(['stat', 'Anaemia']);
    });

    it('gives an edited copy the place of its original, and links the two', async () => {
      const gateway = await start();
      refuseOnce(gateway, '"asap"');
      const old = await gateway.deliver(newOrder('P1'), change('A'));
      await gateway.deliver(change('S'));
      const edited = Buffer.from(change('R', { 31: '^Anaemia' }));
      const copy: any = await resubmitMessage(gateway.services, old.id, edited, OPERATOR);
      await gateway.drained();

      const { priority, reasonCode } = await gateway.order('P1');
      expect([priority, reasonCode[0].text]).to.eql(['stat', 'Anaemia']);
      const original = await gateway.messages.get(old.id);
      expect(original).to.include({ state: 'skipped', resubmittedAs: copy.id });
      expect(original?.history.map(({ error }) => error?.code)).to.include('fhir-refused');
    });

    for (const [late, lateStatus, newer, expected] of [
      // In these the newer message changes nothing, so that only Redis knows of it.
      ['CA', 'revoked', ['UC'], 'active'],
      ['HD', 'on-hold', ['RL'], 'active'],
    ] as const) {
      it(`leaves the order ${expected} when ${late} is retried after ${newer}`, async () => {
        const gateway = await start();
        const update = (step: string) =>
          message(orc(step.split('/')[0], 'P1', '', { 5: step.split('/')[1] }));
        refuseOnce(gateway, `"status":"${lateStatus}"`);
        const old = await gateway.deliver(newOrder('P1'), update(late));
        expect(old.state).to.equal('failed');
        await gateway.deliver(...newer.map(update));
        await retryMessage(gateway.services, old.id, OPERATOR);
        await gateway.drained();
        expect((await gateway.order('P1')).status).to.equal(expected);
      });
    }
  });
});
