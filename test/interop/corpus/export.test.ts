import { expect } from 'chai';
import { gatherFromResources } from '../../../src/fhir/graph/from-resources.js';
import { toV2 } from '../../../src/index.js';
import { CONVERTIBLE, fhirExamples, messagesOf } from '../../corpus/corpus.js';
import { convert } from '../../support/bundles.js';
import { destinationWith, writeGraph } from '../../support/to-v2.js';
import { faults } from '../peers/hl7v2-report.js';
import { PEER_TIMEOUT_MS, sharedHl7v2 } from '../peers/shared.js';

const SN = {
  control: 'SN',
  report: { status: 'IP', reason: { text: 'Added' } },
  snapshot: { unnumbered: true },
};

describe("HAPI HL7v2, on the export of the corpus's orders", function () {
  this.timeout(PEER_TIMEOUT_MS);

  for (const [message, version] of [
    ['ORM^O01', '2.3'],
    ['ORM^O01', '2.5.1'],
    ['OML^O21', '2.5.1'],
    ['OMG^O19', '2.7'],
    ['OMI^O23', '2.6'],
  ] as const) {
    it(`finds no misplaced segment in ${message} ${version}`, async () => {
      const hapi = await sharedHl7v2();
      const inputs: [string, object][] = fhirExamples().map(({ folder, resources }) => [
        folder,
        resources,
      ]);
      for (const { file } of CONVERTIBLE.filter(({ outcome }) => outcome === 'accept')) {
        inputs.push([file, (await convert((await messagesOf(file))[0])).bundle]);
      }
      const placer = destinationWith({ message, version, role: 'placer' });
      const found: string[] = [];
      for (const [name, resources] of inputs) {
        const { messages } = await toV2(resources, { message, version });
        // The first of its orders also goes back to a placer, as one that the filler added.
        const graphs =
          messages.length > 0 ? gatherFromResources([resources].flat() as any[]).graphs : [];
        const report = graphs[0] && writeGraph(graphs[0], placer, SN);
        for (const text of [...messages, ...(report ? [report.text] : [])]) {
          const parsed = await hapi.parse(text);
          // HAPI has no place for any Z segment, and IHE puts the study UID of an ORM in ZDS.
          const misplaced = parsed.misplaced.filter((path) => !path.endsWith('/ZDS'));
          // A required field is empty where the order's own sender left it so.
          found.push(
            ...faults({ ...parsed, misplaced, missing: [] }).map((fault) => `${name}: ${fault}`),
          );
        }
      }
      expect(found).to.eql([]);
    });
  }
});
