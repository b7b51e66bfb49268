import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { adt, merge, mrn, patient, pv1 } from '../support/adt.js';
import { isTransaction } from '../support/fault-proxy.js';
import { folderFixture } from '../support/folder.js';
import { gatewayFixture } from '../support/gateway.js';
import { mergeThroughCrash } from '../support/merge-crash.js';
import { CBC, GLUCOSE, message, obr, orc } from '../support/orders.js';
import { redisSettings } from '../support/redis.js';
import { until } from '../support/until.js';

const feed = { adt: true };
const order = (number: string, ...segments: string[]) =>
  message(...segments, orc('NW', number), obr(CBC));

describe('ADT', () => {
  const { start } = gatewayFixture();
  const folder = folderFixture();

  it('finishes a merge after a crash, within the transaction limit', () =>
    mergeThroughCrash(start, 600)).timeout(60_000);

  it("doubles no allergy, diagnosis or insurance after a merge, and renames the order's patient", async () => {
    const { deliver, sandbox, order: stored } = await start({ feed });
    const parts = ['IN1|1|GOLD|PAY1|Example Insurance', 'AL1|1||PCN^Penicillin'];
    const dg1 = 'DG1|1||E11.9^Diabetes^I10';
    const placed = (number: string, pid: string) =>
      message(pid, ...parts, orc('NW', number), obr(GLUCOSE), dg1);
    await deliver(
      placed('P1', patient('A', { 5: 'Trauma^Alpha' })),
      merge('A', 'B'),
      merge('B', 'C'),
    );
    await deliver(placed('P2', patient('C')), adt('A08', patient('C'), ...parts, dg1));

    const { subject, text } = await stored('P1');
    expect([subject, text.div.includes('Alpha')]).to.eql([(await stored('P2')).subject, false]);
    for (const type of ['AllergyIntolerance', 'Condition', 'Coverage']) {
      const owners = (await sandbox.search(type)).map(
        (one) => one.patient ?? one.subject ?? one.beneficiary,
      );
      expect(owners, type).to.eql([subject]);
    }
  });

  it('makes no new version when all is replayed with Redis emptied', async () => {
    const gateway = await start({ feed });
    const renamed = patient('B', { 5: 'Other^Pat', 7: '19800201' });
    const day = [
      adt('A01', patient('A', { 18: 'X1' }), pv1('V1')),
      order('P1', patient('A'), pv1('V1')),
      adt('A08', patient('A'), pv1('V1')),
      adt('A02', patient('A'), pv1('V1', { 3: 'ICU' })),
      adt('A47', patient('B'), `MRG|${mrn('A')}`),
      adt('A08', renamed),
      adt('A03', renamed, pv1('V1', { 3: 'ICU' })),
      adt('A44', patient('C', { 18: 'X1' }), `MRG|${mrn('B')}||X1`),
      merge('C', 'D'),
    ];
    await gateway.deliver(...day);
    const again = await gateway.another({ redis: await redisSettings() });
    gateway.proxy.forget();
    await again.deliver(...day.filter((text) => text.includes('ADT')));
    expect((await again.messages.overview()).states.delivered).to.equal(day.length - 1);
    expect(gateway.proxy.requests.filter(isTransaction).map(({ body }) => body)).to.eql([]);
  });

  it('lets a merge wait for an earlier order of the prior patient, under any of their numbers', async () => {
    const { deliver, send, drained, proxy, stored, order: found } = await start({ feed });
    await deliver(adt('A28', patient('', { 3: `${mrn('A')}~N1^^^NATION^NI` })));
    let release!: () => void;
    const held = new Promise<void>((resolve) => (release = resolve));
    proxy.inject({ type: 'hold', until: held }, { when: ({ body }) => body.includes('P1') });
    const text = merge('A', 'B');
    await send(order('P1', patient('', { 3: 'N1^^^NATION^NI' })));
    await send(text);
    await until(async () => (await stored(text)).attempts > 1);
    release();
    await drained();
    const { orders } = await stored(text);
    expect(orders).to.eql([`ServiceRequest/${(await found('P1')).id}`]);
  });

  it('merges the rest where the server withholds one type, and raises a doubt', async () => {
    const { deliver, proxy, services, order: found } = await start({ feed });
    proxy.inject({ type: 'error', status: 403 }, { when: ({ url }) => url.includes('Specimen?') });
    await deliver(order('P1', patient('A')), order('P2', patient('B')), merge('A', 'B'));
    expect((await found('P1')).subject).to.eql((await found('P2')).subject);
    const { items } = await services.queue.attention.list();
    expect(items.map(({ cause }) => cause)).to.eql(['not-all-merged']);
  });

  it('leaves an order for a known patient and visit at two requests, also with a bare visit number', async () => {
    const { deliver, proxy } = await start({ feed });
    await deliver(adt('A01', patient('A'), pv1('V1^^^STAY')), order('P1', patient('A'), pv1('V1')));
    for (const [number, visit] of [
      ['P2', 'V1^^^STAY'],
      ['P3', 'V1'],
    ]) {
      proxy.forget();
      await deliver(order(number, patient('A'), pv1(visit)));
      expect(proxy.requests, visit).to.have.length(2);
    }
  });

  it('runs a hook of its own, ignores a bed status, and tells the sender of a cycle', async () => {
    const hooks = join(folder(), 'hooks.mjs');
    writeFileSync(
      hooks,
      `export const afterMapping = () => { throw new Error('not for ADT'); };
       export function afterAdtMapping({ events }) {
         for (const { subject } of events) subject.resource.gender = 'other';
       }`,
    );
    const ack = { waitForFhir: '10s' };
    const { deliver, send, sandbox } = await start({ feed: { ...feed, hooks, ack } });
    expect((await deliver(merge('A', 'B'), adt('A20', 'NPU|WARD|H'))).state).to.equal('ignored');
    expect((await sandbox.search('Patient?identifier=B'))[0].gender).to.equal('other');
    const reply = await send(merge('B', 'A'));
    expect(reply.get('MSA-1')).to.equal('AE');
    expect(reply.toString()).to.include('The surviving record was merged into the prior one');
  });
});
