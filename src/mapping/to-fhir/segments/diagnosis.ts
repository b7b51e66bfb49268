import type { CodeableConcept, Condition, Extension, Reference } from 'fhir/r4.js';
import { EXTENSION_BASE } from '../../../fhir/model/names.js';
import type { PartDraft } from '../../../fhir/model/order-message.js';
import type { Segment } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { DIAGNOSIS_TYPE } from '../../tables/clinical.js';
import type { Context } from '../context.js';
import { concept, hl7Concept, keyOf, namedKeyOf, nameOf } from '../datatypes/coded.js';
import { entityIdentifier } from '../datatypes/identifier.js';
import { isPlaceholder } from '../datatypes/placeholder.js';
import { practitioner } from '../datatypes/practitioner.js';
import { dateTime } from '../datatypes/time.js';
import { each, list, one } from '../elements.js';

const RANK_EXTENSION = `${EXTENSION_BASE}rank`;

/** An order's DG1s: its reasons, and the Conditions that DG1-21 `D` takes off it. */
export function mapDiagnoses(
  context: Context,
  segments: Segment[],
): { reasons?: Reference[]; deleted?: PartDraft[] } {
  if (segments.length === 0) return {};
  const reasons = new Map<string | undefined, Reference>();
  const deleted = new Map<string, PartDraft>();
  for (const dg1 of segments) {
    if (!isDeleted(context, dg1)) {
      const reason = mapDiagnosis(context, dg1);
      if (reason)
        reasons.set(reason.reference ?? reason.display, { extension: rank(dg1), ...reason });
      continue;
    }
    const resource = context.subject === context.patient ? condition(context, dg1) : undefined;
    if (!resource) continue;
    const key = diagnosisKey(context, resource.code);
    deleted.set(key, { fullUrl: context.newUrl(), resource, key });
  }
  // To correct a diagnosis, senders delete it and add it again.
  for (const key of deleted.keys()) {
    const url = context.patientPartUrl('Condition', key);
    if (url && reasons.has(url)) deleted.delete(key);
  }
  return { reasons: list(...reasons.values()), deleted: list(...deleted.values()) };
}

/** DG1, as a Condition of the patient that is known by its code. */
export function mapDiagnosis(context: Context, dg1: Segment): Reference | undefined {
  const resource = condition(context, dg1);
  if (!resource) return undefined;
  const display = nameOf(resource.code);
  // A Condition is a person's, so for an order on a place only its name is kept.
  if (context.subject !== context.patient) return { display };
  return {
    reference: context.addPatientPart(diagnosisKey(context, resource.code), resource),
    display,
  };
}

function isDeleted(context: Context, dg1: Segment): boolean {
  return context.code(dg1.field(21)) === 'D';
}

/** DG1-15, where 1 is the primary diagnosis. It is the order's fact, and not the Condition's. */
function rank(dg1: Segment): Extension[] | undefined {
  const sent = dg1.text(15);
  return /^\d{1,3}$/.test(sent) ? [{ url: RANK_EXTENSION, valueInteger: Number(sent) }] : undefined;
}

function condition(
  context: Context,
  dg1: Segment,
): (Condition & { code: CodeableConcept }) | undefined {
  const description = dg1.field(4).fullText.trim();
  // Before version 2.3 the coding system stood in DG1-2, and many senders still put it there.
  const code = concept(context, dg1.field(3), dg1.text(2)) ?? (description ? {} : undefined);
  if (!code) {
    context.warn(dg1.field(3).position, ErrorCode.requiredField, 'names no diagnosis');
    return undefined;
  }
  if (description) code.text = description;
  if (context.subject !== context.patient) return { resourceType: 'Condition', subject: {}, code };

  const certainty = isDeleted(context, dg1)
    ? 'entered-in-error'
    : DIAGNOSIS_TYPE.get(context.code(dg1.field(6)));
  return {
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
}

/** Its code; with its name, where that code stands for several diagnoses. */
function diagnosisKey(context: Context, code: CodeableConcept): string {
  const key = keyOf(code);
  const earlier = context.patientPart<Condition>('Condition', key)?.code?.text;
  const isShared = earlier && code.text && earlier.toUpperCase() !== code.text.toUpperCase();
  return isShared || isPlaceholder(key) ? namedKeyOf(code) : key;
}
