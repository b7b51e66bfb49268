import type { CodeableConcept, DocumentReference, Extension, FhirResource } from 'fhir/r4.js';
import type { Observation, Reference } from 'fhir/r4.js';
import { EXTENSION_BASE } from '../../../fhir/model/names.js';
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
import { powerUnit } from '../datatypes/quantity.js';
import { dateTime, instant } from '../datatypes/time.js';
import { clearedBy, concat, conceptExtension, each, list, one } from '../elements.js';
import { unknownValue, type Clearable } from '../elements.js';
import type { ObservationGroup } from '../groups.js';
import { gatherPieces, isDeleted, valueType, type Pieces } from '../observation-pieces.js';
import { mapNote } from './note.js';
import { readAnswers } from './observation-value.js';

const CLEARABLE: Clearable = [
  [5, 'value[x]'],
  [5, 'component'],
  [7, 'referenceRange'],
  [8, 'interpretation'],
  [14, 'effective[x]'],
];

const PART_TYPES = ['Observation', 'DocumentReference'] as const;
type PartType = (typeof PART_TYPES)[number];

/** What the OBXs of one group have in common. */
export interface ObservationSetting {
  /** Keeps their keys apart from those of the order's other groups. */
  keyPrefix: string;
  specimen?: Reference;
  /** The time of those that give none. */
  effective?: string;
  /**
   * Gets what an order is to lose, such as the answers that OBX-11 `D` deletes. Only the type and
   * the key of each count. Without this list, a deleted answer is one that was entered in error.
   */
  deleted?: PartDraft[];
}

/** OBXs, as Observations and DocumentReferences that are known by their code and sub-id. */
export function mapObservations(
  context: Context,
  groups: ObservationGroup[],
  setting: ObservationSetting,
): PartDraft[] {
  const parts: PartDraft[] = [];
  const deleted: PartDraft[] = [];
  const counts = new Map<string, number>();
  const deletions = new Map<string, number>();
  for (const pieces of gatherPieces(context, groups)) {
    const { obx } = pieces[0];
    const code = one(context, obx, 3, concept);
    if (!code) {
      const isEmpty = pieces.every((piece) => piece.obx.field(5).isEmpty);
      const complaint = `is empty, so the observation ${isEmpty ? 'was left out' : 'has no code'}`;
      context.warn(obx.field(3).position, ErrorCode.requiredField, complaint);
      if (isEmpty) continue;
    }
    const isDeletion = setting.deleted && isDeleted(context, obx);
    const name = `${setting.keyPrefix}${obx.field(3).token(1) || keyOf(code)}|${obx.rawField(4)}`;
    const tally = isDeletion ? deletions : counts;
    const before = tally.get(name) ?? 0;
    tally.set(name, before + pieces.length);
    const keys = pieces.map((_, index) => `${name}|${before + index + 1}`);
    const remove = (key: string, resourceType: PartType): number =>
      deleted.push({ fullUrl: context.newUrl(), resource: { resourceType } as FhirResource, key });

    if (isDeletion) {
      // A delete need not repeat the value, nor its type.
      for (const key of keys) for (const type of PART_TYPES) remove(key, type);
      continue;
    }
    const type = valueType(context, obx);
    const resource =
      (type === 'ED' || type === 'RP' ? document(context, pieces, type, code) : undefined) ??
      observation(context, pieces, type, code ?? unknownValue(), setting);
    const cleared = resource.resourceType === 'Observation' ? clearedIn(resource, obx) : undefined;
    parts.push({ fullUrl: context.newUrl(), resource, key: keys[0] as string, cleared });
    // Stored orders can have a resource for each piece, and the whole value replaces them all.
    for (const key of keys.slice(1)) remove(key, resource.resourceType);
  }
  for (const part of withoutRestated(deleted, parts)) setting.deleted?.push(part);
  return parts;
}

/** To correct an answer, senders delete it and give it again. */
function withoutRestated(deleted: PartDraft[], parts: PartDraft[]): PartDraft[] {
  if (deleted.length === 0) return deleted;
  const nameOf = ({ resource, key }: PartDraft): string => `${resource.resourceType}|${key}`;
  const given = new Set(parts.map(nameOf));
  return deleted.filter((part) => !given.has(nameOf(part)));
}

/** One answer is a value and several are components, so each form must replace the other. */
function clearedIn(resource: Observation, obx: Segment): string[] | undefined {
  const hasValue = Object.keys(resource).some((name) => name.startsWith('value'));
  const replaced = resource.component ? 'value[x]' : hasValue && 'component';
  return concat(clearedBy(obx, CLEARABLE), replaced ? [replaced] : undefined);
}

function observation(
  context: Context,
  pieces: Pieces,
  type: string,
  code: CodeableConcept,
  setting: ObservationSetting,
): Observation {
  const { obx } = pieces[0];
  const notes = pieces.flatMap((piece) => piece.notes);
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
  const answers = readAnswers(
    context,
    obx,
    type,
    pieces.slice(1).map((piece) => piece.obx),
  );
  if (answers[0]?.valueString) resource.extension = unitsOfText(context, obx);
  if (answers.length === 1) Object.assign(resource, answers[0]);
  else if (answers.length > 1) resource.component = answers.map((answer) => ({ code, ...answer }));
  else if (obx.text(11) === 'N')
    resource.dataAbsentReason = hl7Concept('data-absent-reason', 'not-asked');
  return resource;
}

/** OBX-6 of an answer that is text, whose `valueString` ends in these units. */
function unitsOfText(context: Context, obx: Segment): Extension[] | undefined {
  const power = powerUnit(obx.field(6));
  const units = power ? { text: power } : one(context, obx, 6, concept);
  return list(conceptExtension(`${EXTENSION_BASE}units`, units));
}

function document(
  context: Context,
  pieces: Pieces,
  type: 'ED' | 'RP',
  code: CodeableConcept | undefined,
): DocumentReference | undefined {
  const { obx } = pieces[0];
  const notes = pieces.flatMap((piece) => piece.notes);
  const chunks = pieces.slice(1).map((piece) => piece.obx.field(5));
  const attachments = each(context, obx, 5, (_, value) =>
    type === 'ED' ? encapsulatedData(context, value, chunks) : referencePointer(context, value),
  );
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

export function interpretation(context: Context, cwe: Value): CodeableConcept | undefined {
  const code = context.code(cwe);
  if (INTERPRETATIONS.has(code)) return hl7Concept('v3-ObservationInterpretation', code);
  return concept(context, cwe);
}

function performingOrganization(context: Context, obx: Segment): Reference | undefined {
  if (obx.rawField(23) === '') return undefined;
  const address = each(context, obx, 24, businessAddress);
  return organization(context, obx.field(23), { address })?.reference;
}
