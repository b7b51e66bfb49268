import { expect } from 'chai';
import { isTransaction } from '../support/fault-proxy.js';
import { gatewayFixture } from '../support/gateway.js';
import { RawPeer } from '../support/mllp.js';
import { redisSettings } from '../support/redis.js';
import { check, checkAttention, CLEAN } from './checker.js';
import { interleave, seeded, stories } from './stories.js';

// MODEL_SEED and MODEL_MESSAGES try others, and more.
const SEEDS = process.env.MODEL_SEED?.split(',').map(Number) ?? [1, 2, 3];
const MESSAGES = Number(process.env.MODEL_MESSAGES ?? 150);

describe('generated order stories, through the gateway', function () {
  this.timeout(600 * MESSAGES);
  const { start, keep } = gatewayFixture();

  for (const seed of SEEDS) {
    it(`leave the server as the model says, with resends and lost responses (seed ${seed})`, async () => {
      const random = seeded(seed);
      const all = stories(random, `S${seed}`, MESSAGES, { results: seed > 1, merges: seed > 1 });
      const stream = interleave(random, all);
      const gateway = await start({ feed: { results: 'reports', adt: true } });
      const lossy = seeded(-seed);
      gateway.proxy.inject(
        { type: 'drop-response' },
        { when: (one) => isTransaction(one) && lossy.below(10) === 0 },
      );

      async function sendAll({ portOf, drained }: Pick<typeof gateway, 'portOf' | 'drained'>) {
        const peer = keep(await RawPeer.connect(portOf()));
        for (const [index, text] of stream.entries()) {
          const resend = random.below(8) === 0 ? [stream[random.below(index + 1)]] : [];
          for (const one of [text, ...resend]) peer.send(one);
          for (let replies = 0; replies <= resend.length; replies++)
            expect(await peer.next()).to.include('MSA|AA|');
        }
        await drained();
      }
      await sendAll(gateway);
      const failed = (await gateway.messages.search({ state: 'failed' })).items;
      expect(failed.map(({ controlId, error }) => `${controlId} ${error?.text}`)).to.eql([]);
      expect((await gateway.messages.overview()).states).to.include({ delivered: stream.length });
      expect(gateway.proxy.counts.faults).to.be.above(0);
      const findings = await check(gateway.fhir, all, new Date(0));
      const { items } = await gateway.services.queue.attention.list({ limit: 500 });
      expect(checkAttention(items, all, findings)).to.eql(CLEAN);

      // The FHIR server is the record: the whole feed again, into an empty Redis, undoes nothing.
      await sendAll(await gateway.another({ redis: await redisSettings() }));
      expect(await check(gateway.fhir, all, new Date(0))).to.eql(CLEAN);
    });
  }
});
