import type { CodeableConcept, DocumentReference, Observation, Reference } from 'fhir/r4.js';
import type { PartDraft } from '../../../fhir/model/order-message.js';
import type { Segment, Value } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { INTERPRETATIONS, OBSERVATION_STATUS } from '../../tables/clinical.js';
import type { Context } from '../context.js';
import { businessAddress } from '../datatypes/address.js';
import { encapsulatedData, referencePointer } from '../datatypes/attachment.js';
import { concept, hl7Concept, keyOf } from '../datatypes/coded.js';
import { entityIdentifier } from '../datatypes/identifier.js';
import { organization } from '../datatypes/organization.js';
import { practitioner } from '../datatypes/practitioner.js';
import { dateTime, instant } from '../datatypes/time.js';
import { clearedBy, concat, each, list, one, unknownValue, type Clearable } from '../elements.js';
import type { ObservationGroup } from '../groups.js';
import { mapNote } from './note.js';
import { readAnswers } from './observation-value.js';

const CLEARABLE: Clearable = [
  [5, 'value[x]'],
  [5, 'component'],
  [7, 'referenceRange'],
  [8, 'interpretation'],
  [14, 'effective[x]'],
];

/** What the OBXs of one group have in common. */
export interface ObservationSetting {
  /** Keeps their keys apart from those of the order's other groups. */
  keyPrefix: string;
  specimen?: Reference;
  /** The time of those that give none. */
  effective?: string;
}

/** OBXs, as Observations and DocumentReferences that are known by their code and sub-id. */
export function mapObservations(
  context: Context,
  groups: ObservationGroup[],
  setting: ObservationSetting,
): PartDraft[] {
  const parts: PartDraft[] = [];
  const counts = new Map<string, number>();
  for (const group of groups) {
    const { obx } = group;
    const code = one(context, obx, 3, concept);
    if (!code) {
      const outcome = obx.field(5).isEmpty ? 'was left out' : 'has no code';
      const complaint = `is empty, so the observation ${outcome}`;
      context.warn(obx.field(3).position, ErrorCode.requiredField, complaint);
      if (obx.field(5).isEmpty) continue;
    }
    const type = context.code(obx.field(2)).toUpperCase();
    const resource =
      (type === 'ED' || type === 'RP' ? document(context, group, type, code) : undefined) ??
      observation(context, group, type, code ?? unknownValue(), setting);

    const name = `${setting.keyPrefix}${obx.field(3).token(1) || keyOf(code)}|${obx.rawField(4)}`;
    const nth = (counts.get(name) ?? 0) + 1;
    counts.set(name, nth);
    const cleared = resource.resourceType === 'Observation' ? clearedIn(resource, obx) : undefined;
    parts.push({ fullUrl: context.newUrl(), resource, key: `${name}|${nth}`, cleared });
  }
  return parts;
}

/** One answer is a value and several are components, so each form must replace the other. */
function clearedIn(resource: Observation, obx: Segment): string[] | undefined {
  const hasValue = Object.keys(resource).some((name) => name.startsWith('value'));
  const replaced = resource.component ? 'value[x]' : hasValue && 'component';
  return concat(clearedBy(obx, CLEARABLE), replaced ? [replaced] : undefined);
}

function observation(
  context: Context,
  { obx, notes }: ObservationGroup,
  type: string,
  code: CodeableConcept,
  setting: ObservationSetting,
): Observation {
  const referenceRange = obx.rawField(7) && obx.field(7).fullText.trim();
  const resource: Observation = {
    resourceType: 'Observation',
    meta: context.meta,
    identifier: each(context, obx, 21, entityIdentifier),
    status:
      context.lookUp(obx.field(11), OBSERVATION_STATUS, 'a status of table 0085') ?? 'unknown',
    code,
    subject: context.subject,
    effectiveDateTime: one(context, obx, 14, dateTime) ?? setting.effective,
    performer: concat(
      each(context, obx, 16, practitioner),
      list(performingOrganization(context, obx)),
    ),
    interpretation: each(context, obx, 8, interpretation),
    note: notes.length > 0 ? list(...notes.map((nte) => mapNote(context, nte))) : undefined,
    bodySite: one(context, obx, 20, concept),
    method: one(context, obx, 17, concept),
    specimen: setting.specimen,
    referenceRange: referenceRange ? [{ text: referenceRange }] : undefined,
  };
  const answers = readAnswers(context, obx, type);
  if (answers.length === 1) Object.assign(resource, answers[0]);
  else if (answers.length > 1) resource.component = answers.map((answer) => ({ code, ...answer }));
  else if (obx.text(11) === 'N')
    resource.dataAbsentReason = hl7Concept('data-absent-reason', 'not-asked');
  return resource;
}

function document(
  context: Context,
  { obx, notes }: ObservationGroup,
  type: 'ED' | 'RP',
  code: CodeableConcept | undefined,
): DocumentReference | undefined {
  const attachments = each(context, obx, 5, type === 'ED' ? encapsulatedData : referencePointer);
  if (!attachments) return undefined;
  const isWithdrawn = OBSERVATION_STATUS.get(context.code(obx.field(11))) === 'entered-in-error';
  return {
    resourceType: 'DocumentReference',
    meta: context.meta,
    identifier: each(context, obx, 21, entityIdentifier),
    status: isWithdrawn ? 'entered-in-error' : 'current',
    type: code,
    subject: context.patient,
    date: one(context, obx, 14, instant),
    author: each(context, obx, 16, practitioner),
    description: list(...notes.map((nte) => mapNote(context, nte)?.text))?.join('\n'),
    content: attachments.map((attachment) => ({ attachment })),
  };
}

function interpretation(context: Context, cwe: Value): CodeableConcept | undefined {
  const code = context.code(cwe);
  if (INTERPRETATIONS.has(code)) return hl7Concept('v3-ObservationInterpretation', code);
  return concept(context, cwe);
}

function performingOrganization(context: Context, obx: Segment): Reference | undefined {
  if (obx.rawField(23) === '') return undefined;
  const address = each(context, obx, 24, businessAddress);
  return organization(context, obx.field(23), { address })?.reference;
}
