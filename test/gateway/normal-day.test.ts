import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { parseMessage } from '../../src/v2/message.js';
import { gatewayFixture } from '../support/gateway.js';

const SAMPLES = ['lab', 'radiology', 'patient'].flatMap((folder) =>
  readdirSync(`samples/${folder}`)
    .sort()
    .map((name) => readFileSync(`samples/${folder}/${name}`, 'utf8')),
);

const taking = { timezone: 'America/Chicago', results: 'reports', adt: true };
const SITES = {
  'one feed with no role': [{ name: 'ehr', ...taking }],
  "a placer's and a filler's feed": [
    { name: 'ehr', role: 'placer', patients: { update: true }, ...taking },
    { name: 'departments', role: 'filler', ...taking },
  ],
};

describe('the samples, as a normal day', () => {
  const { start } = gatewayFixture();

  for (const [site, feeds] of Object.entries(SITES)) {
    it(`raise no attention item on ${site}`, async () => {
      const { post, services } = await start({ feeds });
      for (const text of SAMPLES) {
        const feed = parseMessage(text).get('MSH-3') === 'EHR' ? feeds[0] : feeds.at(-1)!;
        expect((await post(text, feed.name)).state, text).to.equal('delivered');
      }
      expect(SAMPLES).to.have.length.above(10);
      expect((await services.queue.attention.list()).items).to.eql([]);
    });
  }
});
