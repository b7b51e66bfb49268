import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { expect } from 'chai';
import { patient, post } from '../../sandbox/resources.js';
import { startFaultProxy } from '../../support/fault-proxy.js';
import { listenOnLoopback } from './loopback.js';
import { errorOf, useRig } from './rig.js';

describe('FHIR errors', () => {
  const rig = useRig();
  const entries = [post(patient('1'), 'identifier=1')];

  const kinds = {
    outage: [401, 403, 407, 408, 429],
    server: [500, 502, 503, 504],
    conflict: [409, 412],
    refused: [400, 404, 405, 413, 422],
  };
  for (const [kind, statuses] of Object.entries(kinds)) {
    it(`classes ${statuses.join(', ')} as ${kind}`, async () => {
      const client = rig.connect();
      for (const status of statuses) {
        rig.proxy.inject({ type: 'error', status }, { times: 1 });
        expect(await errorOf(client.transaction(entries))).to.include({
          kind,
          status,
          detail: 'Injected fault',
        });
      }
    });
  }

  it("reads Retry-After in seconds, or as a date on the server's clock", async () => {
    const client = rig.connect();
    rig.proxy.inject({ type: 'throttle', retryAfter: 7 }, { times: 1 });
    expect((await errorOf(client.metadata())).retryAfter).to.equal(7000);
    rig.answerOnce('', 503, {
      date: 'Thu, 01 Jan 2015 10:00:00 GMT',
      'retry-after': 'Thu, 01 Jan 2015 10:01:00 GMT',
    });
    expect((await errorOf(client.metadata())).retryAfter).to.equal(60_000);
    rig.answerOnce('', 429, { 'retry-after': '1767261600' });
    expect((await errorOf(client.metadata())).retryAfter).to.equal(900_000);
    rig.answerOnce('', 429, { 'retry-after': 'soon' });
    expect((await errorOf(client.metadata())).retryAfter).to.equal(undefined);
  });

  for (const status of [200, 404]) {
    it(`takes an HTML page under ${status} for an outage, never for "not found"`, async () => {
      const client = rig.connect();
      rig.proxy.inject({ type: 'html', status });
      const calls = [
        client.metadata(),
        client.read('Patient/1'),
        client.search('Patient'),
        client.getAll(['Patient/1', 'Patient/2']),
        client.transaction(entries),
      ];
      for (const error of await Promise.all(calls.map(errorOf))) {
        expect(error).to.include({
          kind: 'outage',
          code: 'not-fhir',
          detail: 'Down for maintenance',
        });
      }
    });
  }

  it('believes a bare 404 only from a server that is seen to be there', async () => {
    const { id } = await rig.fhir.create(patient('1'));
    rig.answerOnce('', 404);
    expect(await rig.connect().read(`Patient/${id}`)).to.include({ id });
    rig.proxy.inject(
      { type: 'answer', status: 404 },
      { when: ({ url }) => url.includes('Patient') },
    );
    expect(await rig.connect().read('Patient/none')).to.equal(undefined);
  });

  it('takes a wrong base URL, cut-off JSON or the wrong resource for an outage', async () => {
    expect(
      (await errorOf(rig.connect({ url: `${rig.proxy.url}-wrong` }).metadata())).kind,
    ).to.equal('outage');
    for (const body of ['{"resourceType":"Pat', '', '{"status":"ok"}', '{"resourceType":"Task"}']) {
      rig.answerOnce(body);
      expect(await errorOf(rig.connect().read('Patient/1'))).to.include({
        kind: 'outage',
        code: 'not-fhir',
      });
    }
  });

  it('follows no redirect', async () => {
    const elsewhere = rig.closeLater(await startFaultProxy(rig.fhir.url));
    rig.answerOnce('', 307, { location: `${elsewhere.url}/metadata` });
    const error = await errorOf(rig.connect({ auth: { type: 'bearer', token: 't' } }).metadata());
    expect(error).to.include({ kind: 'outage', code: 'redirect' });
    expect(elsewhere.counts.connections).to.equal(0);
  });

  it('takes a reset for an outage, and recovers', async () => {
    const client = rig.connect();
    rig.proxy.inject({ type: 'down' }, { times: 1 });
    expect(await errorOf(client.transaction(entries))).to.include({
      kind: 'outage',
      code: 'connection',
    });
    expect((await client.transaction(entries))[0].created).to.equal(true);
  });

  it('can repeat a transaction whose answer was lost after the commit', async () => {
    const client = rig.connect();
    rig.proxy.inject({ type: 'drop-response' }, { times: 1 });
    expect((await errorOf(client.transaction(entries))).kind).to.equal('outage');
    expect((await client.transaction(entries))[0].created).to.equal(false);
  });

  it('gives up on a server that is slow to start its answer, or never ends it', async () => {
    rig.proxy.inject({ type: 'slow', delay: 60_000 });
    const endless = rig.closeLater(
      await listenOnLoopback(createServer((_, response) => response.write('{'))),
    );
    for (const url of [rig.proxy.url, `http://${endless.address}`]) {
      expect(await errorOf(rig.connect({ url, timeout: 50 }).metadata())).to.include({
        kind: 'outage',
        code: 'timeout',
      });
    }
  });

  it('ends a request under way when it is closed', async () => {
    const client = rig.connect();
    const arrived = new Promise((resolve) => {
      rig.proxy.inject(
        { type: 'slow', delay: 60_000 },
        { when: (request) => (resolve(request), true) },
      );
    });
    const failure = errorOf(client.metadata());
    await arrived;
    await client.close();
    expect(await failure).to.include({ kind: 'outage', code: 'connection' });
  });

  it('refuses an answer over the size limit, and carries on', async () => {
    const client = rig.connect({ maxResponseSize: 1000 });
    expect(await errorOf(client.metadata())).to.include({ kind: 'refused', code: 'too-large' });
    expect(await client.search('Patient')).to.eql([]);
  });

  it('keeps what the server echoes out of all that a logger would print', async () => {
    const client = rig.connect({ auth: { type: 'bearer', token: 'MARKER-token' } });
    rig.proxy.inject({ type: 'echo' });
    const long = post(patient('MARKER'.repeat(1000)));
    for (const error of await Promise.all(
      [client.search('Patient?name=MARKER'), client.transaction([long])].map(errorOf),
    )) {
      expect(error.detail).to.include('MARKER').and.have.length.below(2100);
      expect(inspect(error) + JSON.stringify(error)).not.to.include('MARKER');
    }
    const unsendable = await errorOf(rig.connect({ headers: { 'x-key': 'MARKER\nb' } }).metadata());
    expect(inspect(unsendable)).not.to.include('MARKER');
  });
});
