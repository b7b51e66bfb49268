import { expect } from 'chai';
import { retryMessage } from '../../../src/gateway/operator/retry.js';
import { certificates } from '../../support/certificates.js';
import { fhirPatient } from '../../support/fhir-orders.js';
import { reply, startLab } from '../../support/lab.js';
import { END, VT } from '../../support/mllp.js';
import { until } from '../../support/until.js';
import { exportFixture } from './rig.js';

describe('sending to a destination', () => {
  const { rig, keep } = exportFixture();
  const states = (messages) => messages.map(({ state }) => state);

  for (const [what, fault] of Object.entries({
    'is silent': () => undefined,
    'answers junk': ({ socket }) => void socket.write(`${VT}hello${END}`),
    'hangs up': ({ socket }) => void socket.destroy(),
    'says "try later"': (message) => reply(message, 'AR'),
    'acknowledges another message': (message) => reply({ ...message, get: () => 'OTHER' }),
  })) {
    it(`sends the same bytes again, ahead of the cancel, when the peer ${what}`, async () => {
      const { place, change, quiet, outgoing, lab } = await rig(
        { ack: { timeout: '150ms' } },
        fault,
      );
      const order = await place('W1');
      await lab.nth(2);
      await change(order, { status: 'revoked' });
      await until(async () => (await outgoing('queued')).length === 2);
      lab.answer = (message) => reply(message);
      await quiet();
      const texts = lab.received.map(({ text }) => text);
      expect(new Set(texts.slice(0, -1))).to.have.length(1);
      expect(lab.controls().at(-1)).to.equal('CA');
      expect(states(await outgoing())).to.eql(['delivered', 'delivered']);
    });
  }

  for (const [replies, state] of [
    [['CA', 'AA'], 'delivered'],
    [['CA', 'AE'], 'failed'],
    [['CA'], 'delivered'],
    [['CR'], 'failed'],
  ] as const) {
    it(`takes ${replies.join(' then ')} as ${state} in enhanced mode`, async () => {
      const answer = (message) => replies.map((code) => reply(message, code));
      const { place, quiet, outgoing } = await rig(
        { ack: { mode: 'enhanced', timeout: '1s' } },
        answer,
      );
      await place('W1');
      await quiet();
      expect(states(await outgoing())).to.eql([state]);
    });
  }

  it('retries the codes that it is told to', async () => {
    const { place, quiet, outgoing, lab } = await rig({ ack: { retryOn: ['AE'] } }, (message) =>
      reply(message, lab.received.length === 1 ? 'AE' : 'AR'),
    );
    await place('W1');
    await quiet();
    expect(lab.received).to.have.length(2);
    expect((await outgoing())[0].error!.code).to.equal('destination-ar');
  });

  it('sends the next message with no error after the peer closed the idle connection', async () => {
    const { place, quiet, outgoing, lab } = await rig();
    await place('W1');
    await quiet();
    lab.hangUp();
    await place('W2');
    await quiet();
    expect((await outgoing()).map(({ attempts }) => attempts)).to.eql([1, 1]);
  });

  it('is not delayed by another destination that is down, which catches up later', async () => {
    const gone = await startLab();
    await gone.close();
    const { place, lab } = await rig({}, undefined, {
      destinations: [gone.destination({ name: 'ris' })],
    });
    for (const number of ['W1', 'W2']) await place(number);
    await lab.nth(2);
    const back = keep(await startLab(undefined, { port: gone.port }));
    expect((await back.nth(2)).get('ORC-2')).to.match(/^W2/);
  });

  it('sends the change that mends a refused order as NW', async () => {
    const { place, change, quiet, outgoing, order, lab } = await rig({}, (message) =>
      reply(message, 'AE', 'ERR|||103|E||||Unknown test'),
    );
    const reference = await place('W1');
    await quiet();
    const refused = await order('W1');
    expect([refused.status, refused.task.note[0].text]).to.satisfy(
      ([status, note]) => status === 'active' && note.includes('Unknown test'),
    );
    lab.answer = (message) => reply(message);
    await change(reference, { code: { coding: [{ code: 'K' }] } });
    await quiet();
    expect(lab.controls()).to.eql(['NW', 'NW']);
    expect(states(await outgoing())).to.eql(['skipped', 'delivered']);
  });

  it('does not send a retried NW once the order is cancelled', async () => {
    const { place, change, quiet, outgoing, services, lab } = await rig({}, (one) =>
      reply(one, 'AE'),
    );
    const reference = await place('W1');
    await quiet();
    await change(reference, { status: 'revoked' });
    await quiet();
    await retryMessage(services, (await outgoing())[0].id, { actor: 'test' });
    await quiet();
    expect(lab.controls()).to.eql(['NW', 'CA']);
    expect(states(await outgoing())).to.eql(['skipped', 'failed']);
  });

  it("fails a character that the destination's set lacks, or substitutes it and says so", async () => {
    const lenient = keep(await startLab());
    const destinations = [
      lenient.destination({ name: 'ris', charset: '8859/1', unencodable: 'substitute' }),
    ];
    const { place, create, quiet, outgoing } = await rig({ charset: '8859/1' }, undefined, {
      destinations,
    });
    const patient = await create(fhirPatient('7', { name: [{ family: 'Müller-Dvořák' }] }));
    await place('W1', { subject: { reference: patient } });
    await quiet();
    const [failed, sent] = await outgoing();
    expect(failed.error!.text).to.include('PID-5');
    expect(sent.warnings).to.have.length(1);
    expect(lenient.received[0].bytes.toString('latin1')).to.include('Müller-Dvorák');
  });

  it('shows a client certificate to a destination that its CA vouches for', async () => {
    const { ca, server, client } = certificates();
    const secure = keep(await startLab(undefined, { tls: { ...server, ca, requestCert: true } }));
    const tls = { ca, cert: client.cert, key: client.key };
    const { place } = await rig({}, undefined, {
      destinations: [secure.destination({ name: 'ris', tls })],
    });
    await place('W1');
    expect(((await secure.nth(1)).socket as any).authorized).to.equal(true);
  });
});
