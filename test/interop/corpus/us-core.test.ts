import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { stringifyFhir } from '../../../src/fhir/model/json.js';
import { definitions } from '../../../src/fhir/profiles/definitions.js';
import { PLAIN_FEED } from '../../../src/gateway/channels/settings.js';
import { convertMessage } from '../../../src/gateway/operator/convert.js';
import { CORPUS, messagesOf } from '../../corpus/corpus.js';
import { PEER_TIMEOUT_MS, sharedValidator } from '../peers/shared.js';
import { isError } from '../peers/validator.js';

const NIST = 'usnistgov__hit-mu-tools-resource-bundles';
const PROFILED = ['Patient', 'ServiceRequest', 'DiagnosticReport'];

/** All of NIST's messages take minutes for each version, so a normal run takes one in ten. */
const STEP = process.env.ORDERGATE_TEST_ALL ? 1 : 10;

describe("HL7's validator, on NIST's orders and results with us-core", function () {
  this.timeout(PEER_TIMEOUT_MS * 3);
  const bundles = new Map<string, any>();

  before(async () => {
    const files = ['messages', 'results'].flatMap((folder) =>
      readdirSync(join(CORPUS, folder, NIST))
        .filter((name) => /^L[OR]I_/.test(name))
        .map((name) => join(folder, NIST, name)),
    );
    for (const file of files) {
      const { bundle } = await convertMessage((await messagesOf(file))[0], PLAIN_FEED, {
        profile: 'us-core',
      });
      if (bundle) bundles.set(file, bundle);
    }
  });

  it('sees a claim on every patient, order and report, unless its doctor has an NPI of 9 digits', () => {
    const unclaimed = [...bundles].flatMap(([file, { entry }]) =>
      entry
        .filter(
          ({ resource }) => PROFILED.includes(resource.resourceType) && !resource.meta?.profile,
        )
        .filter(
          ({ resource }) =>
            !entry.some(
              (one) =>
                one.fullUrl === resource.requester?.reference &&
                /^\d{9}$/.test(one.resource.identifier[0].value),
            ),
        )
        .map(({ resource }) => `${file} ${resource.resourceType}`),
    );
    expect(unclaimed).to.eql([]);
    expect(bundles.size).to.be.above(50);
  });

  for (const version of ['6.1.0', '8.0.0']) {
    it(`finds no error against ${version}, and knows each of the gateway's extensions`, async () => {
      const folder = join(CORPUS, '../profiles', `us-core-${version}`);
      const given = [...profilesIn(folder), ...definitions().map((one) => JSON.stringify(one))];
      const validator = await sharedValidator();
      const faults: string[] = [];
      for (const [file, bundle] of [...bundles].filter((_, index) => index % STEP === 0)) {
        const [issues] = await validator.validate('r4', [stringifyFhir(bundle)], given);
        const isUnknown = ({ message }) =>
          /unknown extension.*ordergate|extension.*ordergate.*(not be found|unknown)/i.test(
            message,
          );
        faults.push(
          ...issues
            .filter((one) => isError(one) || isUnknown(one))
            .map((one) => `${file} ${one.location}: ${one.message}`),
        );
      }
      expect(faults).to.eql([]);

      const nameless = {
        resourceType: 'Patient',
        meta: [...bundles.values()][0].entry[0].resource.meta,
      };
      const [issues] = await validator.validate('r4', [JSON.stringify(nameless)], given);
      expect(
        issues
          .filter(isError)
          .map(({ message }) => message)
          .join(),
      ).to.include('Patient.name');
    });
  }
});

/** The folder lacks some of US Core. The validator stops at a mention of those, so they are taken out. */
function profilesIn(folder: string) {
  const profiles = readdirSync(folder).map((name) =>
    JSON.parse(readFileSync(join(folder, name), 'utf8')),
  );
  const isAtHand = (url: string) =>
    !url.includes('/us/core/') || profiles.some((one) => one.url === url.split('|')[0]);
  for (const view of profiles.flatMap(({ snapshot, differential }) => [snapshot, differential])) {
    view.element = view.element.filter(({ type = [] }) =>
      type.every(({ profile = [] }) => profile.every(isAtHand)),
    );
    for (const type of view.element.flatMap(({ type = [] }) => type))
      type.targetProfile &&= type.targetProfile.filter(isAtHand);
  }
  return profiles.map((profile) => JSON.stringify(profile));
}
