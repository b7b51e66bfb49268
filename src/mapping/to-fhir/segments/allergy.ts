import type { AllergyIntolerance, CodeableConcept, Reference } from 'fhir/r4.js';
import type { Segment } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { ALLERGEN_CATEGORY, ALLERGY_CRITICALITY, ALLERGY_SEVERITY } from '../../tables/clinical.js';
import { isInTable } from '../../tables/hl7-tables.js';
import type { Context } from '../context.js';
import { concept, conceptOrText, hl7Concept } from '../datatypes/coded.js';
import { isStandard, keyOf, namedKeyOf, nameOf } from '../datatypes/coded.js';
import { dateTime } from '../datatypes/time.js';
import { each, list, one, unknownValue } from '../elements.js';

/** AL1, as an AllergyIntolerance that is known by its allergen. */
export function mapAllergy(context: Context, al1: Segment): Reference | undefined {
  const code = one(context, al1, 3, concept);
  if (!code) {
    context.warn(al1.field(3).position, ErrorCode.requiredField, 'names no allergen');
    return undefined;
  }
  const type = tableCode(context, al1, 2, '0127');
  const severityCode = tableCode(context, al1, 4, '0128');
  const severity = ALLERGY_SEVERITY.get(severityCode);
  const manifestation: CodeableConcept[] | undefined =
    each(context, al1, 5, conceptOrText) ?? (severity && [unknownValue()]);
  const resource: AllergyIntolerance = {
    resourceType: 'AllergyIntolerance',
    meta: context.meta,
    clinicalStatus: hl7Concept('allergyintolerance-clinical', 'active'),
    type: type && type !== 'MC' ? 'allergy' : undefined,
    category: list(ALLERGEN_CATEGORY.get(type)),
    criticality: ALLERGY_CRITICALITY.get(severityCode),
    code,
    patient: context.patient as Reference,
    onsetDateTime: one(context, al1, 6, dateTime),
    reaction: manifestation && [{ manifestation, severity }],
  };
  const key = isStandard(code) ? keyOf(code) : namedKeyOf(code);
  const earlier = context.patientPart<AllergyIntolerance>('AllergyIntolerance', key);
  if (earlier) addReaction(earlier, resource);
  return { reference: context.addPatientPart(key, resource), display: nameOf(code) };
}

/** The JSON of the reactions that each allergy has so far. */
const reactionsOf = new WeakMap<AllergyIntolerance, Set<string>>();

/** Senders repeat the AL1 for each reaction. The worst of them decides the criticality. */
function addReaction(allergy: AllergyIntolerance, further: AllergyIntolerance): void {
  const known =
    reactionsOf.get(allergy) ?? new Set(allergy.reaction?.map((one) => JSON.stringify(one)));
  reactionsOf.set(allergy, known);
  const added = further.reaction?.filter((one) => known.size < known.add(JSON.stringify(one)).size);
  if (added?.length) (allergy.reaction ??= []).push(...added);
  if (further.criticality === 'high') allergy.criticality = 'high';
  else if (allergy.criticality === 'low' && added?.length)
    allergy.criticality = further.criticality;
}

function tableCode(context: Context, al1: Segment, field: number, table: string): string {
  const code = context.code(al1.field(field));
  if (code === '' || isInTable(table, code)) return code;
  return context.unusable(al1.field(field), `a code of table ${table}`, ErrorCode.tableValue) ?? '';
}
