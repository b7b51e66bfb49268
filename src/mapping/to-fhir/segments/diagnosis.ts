import type { CodeableConcept, Condition, Reference } from 'fhir/r4.js';
import type { Segment } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { DIAGNOSIS_TYPE } from '../../tables/clinical.js';
import type { Context } from '../context.js';
import { concept, hl7Concept, keyOf, namedKeyOf, nameOf } from '../datatypes/coded.js';
import { entityIdentifier } from '../datatypes/identifier.js';
import { isPlaceholder } from '../datatypes/placeholder.js';
import { practitioner } from '../datatypes/practitioner.js';
import { dateTime } from '../datatypes/time.js';
import { each, one } from '../elements.js';

/** DG1, as a Condition that is known by its code. One that DG1-21 deletes is no reason any more. */
export function mapDiagnosis(context: Context, dg1: Segment): Reference | undefined {
  const description = dg1.field(4).fullText.trim();
  // Before version 2.3 the coding system stood in DG1-2, and many senders still put it there.
  const code = concept(context, dg1.field(3), dg1.text(2)) ?? (description ? {} : undefined);
  if (!code) {
    context.warn(dg1.field(3).position, ErrorCode.requiredField, 'names no diagnosis');
    return undefined;
  }
  if (description) code.text = description;
  // A Condition is a person's, so for an order on a place only its name is kept.
  if (context.subject !== context.patient) return { display: nameOf(code) };

  const isDeleted = dg1.text(21) === 'D';
  const certainty = isDeleted ? 'entered-in-error' : DIAGNOSIS_TYPE.get(context.code(dg1.field(6)));
  const resource: Condition = {
    resourceType: 'Condition',
    meta: context.meta,
    identifier: each(context, dg1, 20, entityIdentifier),
    verificationStatus: certainty ? hl7Concept('condition-ver-status', certainty) : undefined,
    category: [hl7Concept('condition-category', 'encounter-diagnosis')],
    code,
    subject: context.patient as Reference,
    onsetDateTime: one(context, dg1, 5, dateTime),
    recordedDate: one(context, dg1, 19, dateTime),
    asserter: one(context, dg1, 16, practitioner),
  };
  const reference = context.addPatientPart(diagnosisKey(context, code), resource);
  return isDeleted ? undefined : { reference, display: nameOf(code) };
}

/** Its code; with its name, where that code stands for several diagnoses. */
function diagnosisKey(context: Context, code: CodeableConcept): string {
  const key = keyOf(code);
  const earlier = context.patientPart<Condition>('Condition', key)?.code?.text;
  const isShared = earlier && code.text && earlier.toUpperCase() !== code.text.toUpperCase();
  return isShared || isPlaceholder(key) ? namedKeyOf(code) : key;
}
