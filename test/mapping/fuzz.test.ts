import { expect } from 'chai';
import { RELEASE_NAMES } from '../../src/fhir/releases/release.js';
import { Hl7Error, toV2 } from '../../src/index.js';
import { parseMessage } from '../../src/v2/message.js';
import { seeded } from '../model/stories.js';
import { convert } from '../support/bundles.js';
import { gatewayFixture } from '../support/gateway.js';
import { startTestSandbox } from '../support/sandbox.js';
import { mutatedMessage, mutateJson } from './mutations.js';

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 200);

/** A refusal is an answer. Any other error is a fault, and is shown with its seed. */
const unlessRefused = (seed: number) => (error: Error) => {
  if (!(error instanceof Hl7Error)) throw new Error(`Seed ${seed}: ${error.stack}`);
};

describe('odd input', function () {
  this.timeout(ROUNDS * 200);
  const { keep } = gatewayFixture();

  it('to the v2 mapper is refused, or gives a Bundle that a validating server takes', async () => {
    const sandbox = keep(await startTestSandbox());
    let taken = 0;
    for (let seed = 0; seed < ROUNDS; seed++) {
      const result = await convert(mutatedMessage(seeded(seed))).catch(unlessRefused(seed));
      if (!result?.json) continue;
      expect(result.json, `seed ${seed}`).to.not.match(/"\w+":\[?(null|""|\[\]|\{\})[,\]}]/);
      const { status, text } = await sandbox.request('POST', '', result.json);
      expect(status, `seed ${seed}: ${text}`).to.equal(200);
      taken++;
    }
    expect(taken).to.be.above(ROUNDS / 2);
  });

  it('to the FHIR mapper is withheld, or gives messages with one order each', async () => {
    let written = 0;
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = seeded(seed);
      const release = random.pick(RELEASE_NAMES);
      const result = await convert(mutatedMessage(random), { release }).catch(unlessRefused(seed));
      if (!result?.bundle) continue;
      mutateJson(random, result.bundle);
      // Without it, the library would refuse the argument and the mapper would see nothing.
      result.bundle.resourceType = 'Bundle';
      const message = random.pick(['ORM^O01', 'OML^O21', 'OMI^O23'] as const);
      const exported = await toV2(result.bundle, { message, release }).catch(unlessRefused(seed));
      for (const text of exported?.messages ?? []) {
        expect(parseMessage(text).all('ORC'), `seed ${seed}`).to.have.length(1);
        expect(text, `seed ${seed}`).to.not.match(/undefined|\[object|NaN|function /);
        written++;
      }
    }
    expect(written).to.be.above(ROUNDS / 4);
  });
});
