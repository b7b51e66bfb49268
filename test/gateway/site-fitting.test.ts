import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { retryMessage } from '../../src/gateway/operator/retry.js';
import { gatewayFixture } from '../support/gateway.js';
import { CBC, GLUCOSE, message, newOrder, obr, orc, pid } from '../support/orders.js';

const OPERATOR = { actor: 'desk' };
const LOINC_OF_CBC = { CBC: { code: '58410-2', system: 'LN' } };
const codes = (order: any) => order.code.coding.map(({ code }) => code);

describe('a feed that is fitted to its site', () => {
  const { start, keep } = gatewayFixture();

  function hooksFile(source: string) {
    const folder = mkdtempSync(join(tmpdir(), 'ordergate-hooks-'));
    keep({ close: () => rmSync(folder, { recursive: true }) });
    writeFileSync(join(folder, 'hooks.mjs'), source);
    return join(folder, 'hooks.mjs');
  }

  /** Restarts the gateway with other settings, and retries one message. */
  async function retryWith(gateway, feed: object, id: string) {
    await gateway.close();
    const mended = await gateway.another({ feed });
    expect(await retryMessage(mended.services, id, OPERATOR)).to.eql({ ok: true });
    await mended.drained();
    return mended;
  }

  it('fails an unmapped test, and delivers it with its cancel once the map is mended', async () => {
    const feed = { unmappedService: 'fail', codes: { service: { GLU: '2345-7' } } };
    const gateway = await start({ feed });
    const { id, error } = await gateway.deliver(newOrder('P1'));
    expect(error?.code).to.equal('unmapped-code');
    expect(error?.codes).to.eql([{ code: 'CBC', text: 'Blood count', system: '99LAB' }]);
    await gateway.deliver(message(orc('CA', 'P1')));

    const mended = await retryWith(gateway, { ...feed, codes: { service: LOINC_OF_CBC } }, id);
    const order = await mended.order('P1');
    expect(codes(order)).to.have.members(['58410-2', 'CBC']);
    expect(order.status).to.equal('revoked');
  });

  it('maps a delivered message again when it is retried', async () => {
    const gateway = await start();
    const { id } = await gateway.deliver(newOrder('P1'));
    const mended = await retryWith(gateway, { codes: { service: LOINC_OF_CBC } }, id);
    expect(codes(await mended.order('P1'))).to.have.members(['58410-2', 'CBC']);
  });

  it('takes a refused message once its control code is mapped, and not before', async () => {
    const gateway = await start();
    const { id } = await gateway.post(message(pid(), orc('CD:2539', 'P1'), obr(CBC)));
    expect(await retryMessage(gateway.services, id, OPERATOR)).to.include({ reason: 'refused' });
    const mended = await retryWith(gateway, { codes: { orderControl: { 'CD:2539': 'NW' } } }, id);
    expect((await mended.order('P1')).status).to.equal('active');
  });

  it('applies field rules, and keeps the bytes as they came', async () => {
    const gateway = await start({ feed: { rules: [{ copy: 'OBR-18', to: 'ORC-2' }] } });
    const text = message(pid(), orc('NW'), obr(CBC, { 18: 'P1' }));
    expect((await gateway.deliver(text)).raw.toString()).to.equal(text);
    expect((await gateway.order('P1')).identifier[0].type.coding[0].code).to.equal('PLAC');
  });

  it('runs hooks around the mapping, and fails only the message whose hook throws', async () => {
    const hooks = hooksFile(`
      export async function beforeMapping(message) {
        if (message.get('ZOR-1') === 'boom') throw new Error('no such ward');
        if (message.get('ZOR-1') === 'slow') await new Promise((done) => setTimeout(done, 50));
        if (message.get('ZOR-2')) message.set('OBR-4', message.get('ZOR-2'));
      }
      export function afterMapping({ orders }) {
        for (const { resource } of orders) resource.performerType = { text: 'Phlebotomist' };
      }`);
    const gateway = await start({ feed: { hooks } });
    const broken = message(pid(), orc('NW', 'P1'), obr(CBC), 'ZOR|boom');
    await gateway.deliver(broken, message(pid(), orc('NW', 'P2'), obr(GLUCOSE), 'ZOR|slow|TSH'));

    const { error } = await gateway.stored(broken);
    expect(error).to.include({
      code: 'hook-failed',
      text: 'the beforeMapping hook failed: no such ward',
    });
    const order = await gateway.order('P2');
    expect([codes(order), order.performerType.text]).to.eql([['TSH'], 'Phlebotomist']);
  });
});
