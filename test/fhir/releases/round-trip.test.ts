import { expect } from 'chai';
import { parseFhir, stringifyFhir } from '../../../src/fhir/model/json.js';
import { getRelease } from '../../../src/fhir/releases/index.js';
import { RELEASE_NAMES } from '../../../src/fhir/releases/release.js';
import { everyElement, resolveRole, RESOURCE_TYPES } from './every-element.js';
import { differences } from './facts.js';

describe('R4 to a release and back', () => {
  for (const name of RELEASE_NAMES) {
    const release = getRelease(name);
    for (const type of RESOURCE_TYPES.filter((one) => release.holds(one))) {
      it(`keeps every element of ${type} in ${name}, or warns of it`, () => {
        for (const resource of everyElement(type)) {
          const warnings: string[] = [];
          const warn = (text: string) => void warnings.push(text);
          const before = stringifyFhir(resource);
          const written = stringifyFhir(release.write(resource, { resolve: resolveRole, warn }));
          expect(stringifyFhir(resource), 'the input').to.equal(before);
          const back = release.read(parseFhir(written) as any);
          const isWarnedOf = (path: string) =>
            warnings.some((text) =>
              text.includes(
                `.${path
                  .replace(/\[\d+\]/g, '')
                  .split('.')
                  .at(-1)} `,
              ),
            );
          expect(
            differences(resource, back, resolveRole).filter((path) => !isWarnedOf(path)),
            warnings.join(),
          ).to.eql([]);
        }
      });
    }
  }
});
