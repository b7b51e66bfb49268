import { expect } from 'chai';
import { isTransaction } from '../support/fault-proxy.js';
import { gatewayFixture } from '../support/gateway.js';
import { RawPeer } from '../support/mllp.js';
import { redisSettings } from '../support/redis.js';
import { check, CLEAN } from './checker.js';
import { interleave, seeded, stories } from './stories.js';

describe('generated order stories, through the gateway', function () {
  this.timeout(90_000);
  const { start, keep } = gatewayFixture();

  for (const seed of [1, 2, 3]) {
    it(`leave the server as the model says, with resends and lost responses (seed ${seed})`, async () => {
      const random = seeded(seed);
      const all = stories(random, `S${seed}`, 150);
      const stream = interleave(random, all);
      const gateway = await start();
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
      expect((await gateway.messages.overview()).states).to.include({ delivered: stream.length });
      expect(gateway.proxy.counts.faults).to.be.above(0);
      expect(await check(gateway.fhir, all, new Date(0))).to.eql(CLEAN);

      // The FHIR server is the record: the whole feed again, into an empty Redis, undoes nothing.
      await sendAll(await gateway.another({ redis: await redisSettings() }));
      expect(await check(gateway.fhir, all, new Date(0))).to.eql(CLEAN);
    });
  }
});
