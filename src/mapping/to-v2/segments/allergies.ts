import type { AllergyIntolerance, AllergyIntoleranceReaction } from 'fhir/r4.js';
import { followAll } from '../../../fhir/model/order-graph.js';
import { repeat } from '../../../v2/write.js';
import { ALLERGEN_CATEGORY, ALLERGY_CRITICALITY, ALLERGY_SEVERITY } from '../../tables/clinical.js';
import { codeFor } from '../../tables/table.js';
import { coded } from '../datatypes/coded.js';
import { conceptWords, joined, labelled, nameOf } from '../datatypes/words.js';
import { isPatientsOwn } from '../persons.js';
import type { Writer } from '../writer.js';
import { isRuledOut } from './diagnoses.js';
import { noteTexts } from './notes.js';

/** Table 0128, the worst first. */
const SEVERITIES = ['SV', 'MO', 'MI', undefined];

/** The patient's present allergies that the order names as supporting information. */
export function allergiesOf(w: Writer): AllergyIntolerance[] {
  return followAll(w.graph, w.graph.order.supportingInfo, 'AllergyIntolerance').filter(
    (allergy) => {
      const describe = (): string =>
        joined(`allergy to ${conceptWords(allergy.code) ?? 'something'}`, ...signsOf(allergy));
      if (isRuledOut(allergy, w) || !isPatientsOwn(allergy, [allergy.patient], w, describe)) {
        return false;
      }
      const state = allergy.clinicalStatus?.coding?.[0]?.code;
      if (state !== 'resolved' && state !== 'inactive') return true;
      w.remark(`Former ${describe()} (${state})`);
      w.leaveOut(allergy, `is ${state}`, 'was sent only as a note');
      return false;
    },
  );
}

export function writeAllergies(allergies: Iterable<AllergyIntolerance>, w: Writer): void {
  let setId = 0;
  for (const allergy of allergies) {
    const substance = allergy.code ?? allergy.reaction?.[0]?.substance;
    const allergen = coded(substance, 'AL1-3', w);
    if (!allergen) {
      w.leaveOut(allergy, 'names no allergen');
      continue;
    }
    const details = detailsOf(allergy, substance);
    if (details) w.remark(`Allergy (${allergen[1] ?? allergen[0]}): ${details}`);
    const signs = signsOf(allergy);
    w.add('AL1', {
      1: ++setId,
      2: typeOf(allergy),
      3: allergen,
      4: worstSeverity(allergy),
      5: w.since('2.3.1') ? repeat(...signs) : signs.join(', '),
      6: w.before('2.7', () => w.day(allergy.onsetDateTime, 'AllergyIntolerance.onsetDateTime')),
    });
  }
}

/** Table 0127. Its AA is an allergy to animals, and FHIR's "biologic" is a vaccine or blood. */
function typeOf({ category = [] }: AllergyIntolerance): string | undefined {
  const [first] = category;
  return first === 'biologic' ? 'MA' : codeFor(ALLERGEN_CATEGORY, first);
}

function worstSeverity({ criticality, reaction = [] }: AllergyIntolerance): string | undefined {
  const codes = [...reaction.map(severityOf), codeFor(ALLERGY_CRITICALITY, criticality)];
  const worst = SEVERITIES.find((code) => codes.includes(code));
  return worst ?? (criticality === 'unable-to-assess' ? 'U' : undefined);
}

function severityOf({ severity }: AllergyIntoleranceReaction): string | undefined {
  return codeFor(ALLERGY_SEVERITY, severity);
}

/** The worst first, as many receivers read only one. */
function signsOf({ reaction = [] }: AllergyIntolerance): string[] {
  const rank = (one: AllergyIntoleranceReaction): number => SEVERITIES.indexOf(severityOf(one));
  const signs = reaction
    .toSorted((a, b) => rank(a) - rank(b))
    .flatMap(({ manifestation = [] }) => manifestation.flatMap((sign) => nameOf(sign) ?? []));
  return [...new Set(signs)];
}

/** What AL1 has no field for. */
function detailsOf(allergy: AllergyIntolerance, allergen: object | undefined): string {
  const certainty = allergy.verificationStatus?.coding?.[0]?.code;
  const state = allergy.clinicalStatus?.coding?.[0]?.code;
  return joined(
    state !== 'active' && state,
    allergy.type === 'intolerance' && 'an intolerance',
    certainty === 'unconfirmed' && certainty,
    labelled('also of the kind', allergy.category?.slice(1).join(', ')),
    labelled('last on', allergy.lastOccurrence),
    ...(allergy.reaction ?? []).flatMap(({ substance, description, exposureRoute, note }) => [
      substance !== allergen && labelled('substance', conceptWords(substance)),
      labelled('route', conceptWords(exposureRoute)),
      description,
      ...noteTexts(note),
    ]),
    ...noteTexts(allergy.note),
  );
}
