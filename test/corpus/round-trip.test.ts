import { expect } from 'chai';
import { Hl7Error, toV2 } from '../../src/index.js';
import { convert, typed } from '../support/bundles.js';
import { CONVERTIBLE, messagesOf } from './corpus.js';
import { KINDS, lostFields } from './lost-fields.js';

type Converted = Awaited<ReturnType<typeof convert>>;

const spell = ({ system, value }: any) => `${system}|${value}`;
const codes = (concept: any) => concept?.coding?.map(({ system, code }) => `${system}|${code}`);

/** What must survive. ORC-2 and ORC-3 each hold one number, which is the order's first. */
function factsOf(order: any, { follow }: Converted) {
  const { boundsPeriod, duration, durationUnit, ...repeats } = order.occurrenceTiming?.repeat ?? {};
  const patient = follow(order.subject);
  return {
    placer: typed(order, 'PLAC').map(spell)[0],
    filler: typed(order, 'FILL').map(spell)[0],
    requisition: order.requisition && spell(order.requisition),
    code: codes(order.code),
    status: order.status,
    priority: order.priority,
    notes: order.note?.map(({ text }) => text),
    instruction: order.patientInstruction,
    authoredOn: order.authoredOn,
    when: order.occurrenceDateTime ?? order.occurrencePeriod ?? boundsPeriod,
    repeats,
    eachLasts: duration && `${duration} ${durationUnit}`,
    patient: {
      identifier: spell(patient.identifier[0]),
      names: patient.name?.map(({ family, given }) => [family, given].join()).sort(),
      birthDate: patient.birthDate,
      gender: patient.gender,
    },
  };
}

describe('v2 to FHIR to v2 to FHIR', () => {
  for (const [message, version] of [
    ['OML^O21', '2.5.1'],
    ['ORM^O01', '2.5.1'],
  ] as const) {
    it(`keeps each placed order of the corpus, through ${message}`, async () => {
      const differences: string[] = [];
      let compared = 0;
      for (const { file } of CONVERTIBLE) {
        const [bytes] = await messagesOf(file);
        const first = await convert(bytes).catch((error) => {
          if (!(error instanceof Hl7Error)) throw error;
        });
        if (!first?.bundle || first.orders.some(({ status }) => status !== 'active')) continue;

        const { messages, withheld } = await toV2(first.bundle, { message, version });
        expect(withheld, file).to.eql([]);
        expect(messages, file).to.have.length(first.orders.length);
        for (const [index, text] of messages.entries()) {
          // The notes that the gateway words hold what no field has room for, and were never notes.
          const second = await convert(text.replace(/\rNTE\|\d+\|O\|[^\r]*/g, ''));
          const before = factsOf(first.orders[index], first);
          const after = factsOf(second.order, second);
          // In ORM a specimen's notes and handling are OBR-39, which is read as a note of the order.
          const ofSpecimens = JSON.stringify(first.all('Specimen'));
          const isOrders = (note: string) =>
            before.notes?.includes(note) || !ofSpecimens.includes(JSON.stringify(note));
          if (message === 'ORM^O01' && after.notes) after.notes = after.notes.filter(isOrders);
          if (after.notes?.length === 0) after.notes = undefined;
          // An order with no placer number is given one.
          if (!before.placer) after.placer = undefined;
          // ORM has no field for a planned collection time, as docs/export-mapping.md says.
          const isPlanned = first
            .all('Specimen')
            .some((one) => one.collection?.collectedDateTime === after.when);
          if (message === 'ORM^O01' && !before.when && isPlanned) after.when = undefined;
          for (const name of Object.keys(before)) {
            const [was, is] = [before, after].map((facts) => JSON.stringify(facts[name]));
            if (was !== is) differences.push(`${file} order ${index + 1} ${name}: ${was} -> ${is}`);
          }
          compared++;
        }
      }
      expect(differences).to.eql([]);
      expect(compared).to.be.above(0);
    });
  }

  it('loses only the kinds of field that the manual lists, and under 4% of the clinical ones', async () => {
    const counts = new Map(KINDS.map(([kind]) => [kind, 0]));
    const kindOf = (field: string) => KINDS.find(([, fields]) => fields.test(field))?.[0];
    const [clinical] = KINDS.at(-1)!;
    const totals = { messages: 0, filled: 0, clinical: 0, lost: 0 };
    const unlisted = new Set<string>();
    for (const { file } of CONVERTIBLE) {
      const [bytes] = await messagesOf(file);
      const first = await convert(bytes).catch((error) => {
        if (!(error instanceof Hl7Error)) throw error;
      });
      if (!first?.bundle || first.orders.some(({ status }) => status !== 'active')) continue;
      const { filled, lost } = await lostFields(bytes, first.bundle);
      if (filled.length > 0) totals.messages++;
      totals.filled += filled.length;
      totals.lost += lost.length;
      totals.clinical += filled.filter((field) => kindOf(field) === clinical).length;
      for (const field of lost) {
        const kind = kindOf(field);
        if (kind) counts.set(kind, counts.get(kind)! + 1);
        else unlisted.add(field);
      }
    }
    console.log('\n', totals, counts);
    expect([...unlisted]).to.eql([]);
    expect(counts.get(clinical)! / totals.clinical).to.be.below(0.04);
  });
});
