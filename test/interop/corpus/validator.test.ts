import { expect } from 'chai';
import { RELEASE_NAMES } from '../../../src/fhir/releases/release.js';
import { CONVERTIBLE, messagesOf } from '../../corpus/corpus.js';
import { convert } from '../../support/bundles.js';
import { PEER_TIMEOUT_MS, sharedValidator } from '../peers/shared.js';
import { isError } from '../peers/validator.js';

describe("HL7's validator, on the corpus", function () {
  this.timeout(PEER_TIMEOUT_MS);

  for (const release of RELEASE_NAMES) {
    it(`finds no error in any Bundle as ${release}`, async () => {
      const validator = await sharedValidator();
      const errors: string[] = [];
      let validated = 0;
      for (const { file, outcome } of CONVERTIBLE) {
        for (const bytes of await messagesOf(file)) {
          const { json } = await convert(bytes, { release }).catch((error) => {
            if (outcome !== 'judge') throw error;
            return { json: undefined };
          });
          if (!json) continue;
          const [issues] = await validator.validate(release, [json]);
          errors.push(
            ...issues.filter(isError).map((one) => `${file} ${one.location}: ${one.message}`),
          );
          validated++;
        }
      }
      expect(errors).to.eql([]);
      expect(validated).to.be.at.least(
        CONVERTIBLE.filter((row) => row.outcome === 'accept').length,
      );
    });
  }
});
