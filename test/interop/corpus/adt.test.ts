import { expect } from 'chai';
import { RELEASE_NAMES } from '../../../src/fhir/releases/release.js';
import { ADT_FILES, refusalOf } from '../../corpus/adt-files.js';
import { messagesOf } from '../../corpus/corpus.js';
import { convert } from '../../support/bundles.js';
import { PEER_TIMEOUT_MS, sharedValidator } from '../peers/shared.js';
import { isError } from '../peers/validator.js';

describe("HL7's validator, on the public ADT messages", function () {
  this.timeout(PEER_TIMEOUT_MS);

  for (const release of RELEASE_NAMES) {
    it(`finds no error in any Bundle as ${release}`, async () => {
      const validator = await sharedValidator();
      const errors: string[] = [];
      for (const file of ADT_FILES.filter((one) => !refusalOf(one))) {
        const { json } = await convert((await messagesOf(file))[0], { release });
        const [issues] = await validator.validate(release, [json!]);
        errors.push(
          ...issues.filter(isError).map((one) => `${file} ${one.location}: ${one.message}`),
        );
      }
      expect(errors).to.eql([]);
    });
  }
});
