import { expect } from 'chai';
import { gatherFromResources } from '../../src/fhir/graph/from-resources.js';
import { getRelease } from '../../src/fhir/releases/index.js';
import { toV2 } from '../../src/index.js';
import { parseMessage } from '../../src/v2/message.js';
import { fhirExamples } from './corpus.js';

const CONTROLS = { active: 'NW', completed: 'SC', 'on-hold': 'HD', revoked: 'CA' };

/** What the reason for sending nothing must be, judged from the order alone. */
function reasonFor({ order, targets }: any): RegExp | undefined {
  if (order.doNotPerform) return /doNotPerform/;
  if (order.status === 'draft') return /draft/;
  if (!/order$/.test(order.intent)) return /intent/;
  if (!(order.status in CONTROLS)) return /status/;
  if (order.modifierExtension) return /modifier extension/;
  const patient = targets.get(order.subject)?.resource;
  if (!patient?.identifier?.some(({ value }) => value)) return /subject|no identifier/;
  return order.code ? undefined : /no code/;
}

describe("the corpus's FHIR orders", () => {
  for (const { folder, release, resources } of fhirExamples()) {
    it(`in ${folder} each read, and export or are refused for the right reason`, async () => {
      const { graphs, unreadable } = gatherFromResources(resources, getRelease(release));
      expect(unreadable).to.eql([]);
      expect(graphs).to.not.be.empty;

      const { messages, withheld } = await toV2(resources, { release });
      const refused = graphs.filter(reasonFor);
      expect(withheld.map(({ order }) => order)).to.eql(refused.map(({ key }) => key));
      refused.forEach((graph, index) => expect(withheld[index].reason).to.match(reasonFor(graph)!));
      const sent = graphs.filter((graph) => !reasonFor(graph));
      expect(messages.map((text) => parseMessage(text).get('ORC-1'))).to.eql(
        sent.map(({ order }) => CONTROLS[order.status]),
      );
    });
  }
});
