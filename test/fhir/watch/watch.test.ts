import { expect } from 'chai';
import { changedSince, deletedSince } from '../../../src/fhir/watch/changes.js';
import { Cursor } from '../../../src/fhir/watch/cursor.js';
import { FhirClient } from '../../../src/fhir/rest/client.js';
import { startFaultProxy } from '../../support/fault-proxy.js';
import { fhirPatient } from '../../support/fhir-orders.js';
import { gatewayFixture } from '../../support/gateway.js';
import { startTestSandbox } from '../../support/sandbox.js';

describe('finding what changed', () => {
  const { keep } = gatewayFixture();

  it('follows pages on a real server, and sees a change that is made meanwhile', async () => {
    const sandbox = keep(await startTestSandbox());
    const request = { method: 'POST', url: 'Patient' };
    const entries = Array.from({ length: 250 }, (_, n) => ({
      resource: fhirPatient(`${n}`),
      request,
    }));
    await sandbox.client.transaction(entries);
    const seen = new Set<string>();
    for await (const page of changedSince(sandbox.client, 'Patient', 0)) {
      if (seen.size === 0) await sandbox.update({ ...page[0], active: true });
      for (const { id, meta } of page) seen.add(`${id} ${meta!.versionId}`);
    }
    expect(seen.size).to.equal(251);
  });

  /** The fault: pages by offset, so that each change in mid-paging hides one resource. */
  function offsetServer(times: number[], { sorts = true } = {}) {
    const rows = times.map((time, id) => ({ id: `${id}`, time }));
    let changes = 2;
    async function* pages(query: string) {
      const from = Date.parse(decodeURIComponent(/=ge([^&]+)/.exec(query)![1]));
      for (let offset = 0, hasMore = true; hasMore; offset += 3) {
        const matches = rows.filter(({ time }) => time >= from);
        if (sorts) matches.sort((a, b) => a.time - b.time);
        const entry = matches.slice(offset, offset + 3).map(({ id, time }) => {
          return {
            resource: {
              resourceType: 'Patient',
              id,
              meta: { lastUpdated: new Date(time).toISOString() },
            },
          };
        });
        hasMore = offset + 3 < matches.length;
        yield { bundle: { entry, link: hasMore ? [{ relation: 'next', url: 'next' }] : [] } };
        if (sorts && changes-- > 0) matches[offset].time = 1000;
      }
    }
    return { pages } as any;
  }

  for (const [what, times, options] of [
    ['distinct times', [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], {}],
    ['one time', [5, 5, 5, 5, 5, 5, 5, 5, 5, 5], {}],
    ['a tie across pages', [1, 5, 5, 5, 5, 5, 5, 5, 8, 9], {}],
    ['a server that does not sort', [9, 3, 7, 1, 8, 2, 6, 4, 5, 10], { sorts: false }],
  ] as const) {
    it(`misses nothing with ${what}`, async () => {
      const seen = new Set<string | undefined>();
      for await (const page of changedSince(offsetServer([...times], options), 'Patient', 0)) {
        for (const { id } of page) seen.add(id);
      }
      expect(seen.size).to.equal(10);
    });
  }

  it('reads deletions from history, and tells a server that has none from an outage', async () => {
    const sandbox = keep(await startTestSandbox());
    const proxy = keep(await startFaultProxy(sandbox.url));
    const client = keep(new FhirClient({ url: proxy.url }));
    const { id } = await sandbox.create(fhirPatient());
    await sandbox.remove(`Patient/${id}`);
    expect((await deletedSince(client, 'Patient', 0))![0].reference).to.equal(`Patient/${id}`);
    proxy.inject({ type: 'error', status: 405 }, { times: 1 });
    expect(await deletedSince(client, 'Patient', 0)).to.equal(undefined);
    proxy.inject({ type: 'error', status: 503 }, { times: 1 });
    expect(await deletedSince(client, 'Patient', 0).catch(({ status }) => status)).to.equal(503);
  });
});

describe('the export cursor', () => {
  const OVERLAP = 60_000;

  for (const skew of [0, 3_600_000, -3_600_000]) {
    it(`sees a change that is indexed 59 s late, with the server's clock off by ${skew} ms`, () => {
      const serverTime = (now: number) => 1e12 + now + skew;
      const changes = Array.from({ length: 300 }, (_, n) => ({
        time: serverTime(n * 1000),
        visibleAt: n * 1000 + (n % 7 === 0 ? 59_000 : 0),
      }));
      const cursor = new Cursor(serverTime(0), OVERLAP);
      const seen = new Set<number>();
      for (let now = 0; now < 500_000; now += 3000) {
        const from = cursor.from(now);
        const found = changes.filter(({ time, visibleAt }) => time >= from && visibleAt <= now);
        for (const { time } of found) seen.add(time);
        cursor.polled({
          began: now,
          ended: now,
          from,
          newest: Math.max(0, ...found.map(({ time }) => time)),
        });
      }
      expect(seen.size).to.equal(changes.length);
      expect(cursor.settled).to.equal(changes.at(-1)!.time + 1);
    });
  }
});
