import type { CodeableConcept, Extension, Identifier, Period } from 'fhir/r4.js';
import type { Specimen, SpecimenContainer } from 'fhir/r4.js';
import { EXTENSION_BASE } from '../../../fhir/model/names.js';
import type { Segment, Value } from '../../../v2/message.js';
import { table } from '../../tables/table.js';
import type { Context } from '../context.js';
import { concept, fromTable } from '../datatypes/coded.js';
import { entityIdentifier, extendedIdentifier, identifierPair } from '../datatypes/identifier.js';
import { practitioner } from '../datatypes/practitioner.js';
import { quantity } from '../datatypes/quantity.js';
import { dateRange, dateTime, period } from '../datatypes/time.js';
import { concat, conceptExtension, each, HL7_EXTENSION, ifAny, list, one } from '../elements.js';
import type { SpecimenGroup } from '../groups.js';
import { linesOf } from './note.js';

/** SPM-20. */
const AVAILABILITY = table<NonNullable<Specimen['status']>>({ Y: 'available', N: 'unavailable' });

/** OBR-11: the lab is to obtain the specimen, or it is pending, or only scheduled. */
const NOT_YET_COLLECTED = new Set(['L', 'P', 'S']);

const specimenType = fromTable('0487');
const additive = fromTable('0371');
const collectionMethod = fromTable('0488');
const condition = fromTable('0493');
const rejectReason = fromTable('0490');

/**
 * SPM and SAC. What they leave out comes from the OBR, where versions before 2.5 keep it: source
 * (OBR-15), collection (OBR-7 to OBR-10) and receipt (OBR-14).
 */
export function mapSpecimen(
  context: Context,
  { spm, containers }: SpecimenGroup,
  obr: Segment | undefined,
): Specimen {
  const source = obr?.rawField(15) ? obr.field(15) : undefined;
  const collected = one(context, spm, 17, dateRange) ?? collectionTime(context, obr);
  const isPeriod = collected?.end !== undefined && collected.end !== collected.start;
  const rejections = each(context, spm, 21, rejectReason);
  const description = spm?.rawField(14) && linesOf(spm.repetitions(14));
  const method = source && !isPlainCode(source) && source.part(3);
  return {
    resourceType: 'Specimen',
    meta: context.meta,
    extension: each(context, spm, 5, typeModifier),
    identifier: concat(
      one(context, spm, 2, identifierPair),
      each(context, spm, 31, extendedIdentifier),
    ),
    accessionIdentifier:
      one(context, spm, 30, extendedIdentifier) ?? accessionOf(context, containers),
    status: rejections ? 'unsatisfactory' : AVAILABILITY.get(spm?.text(20) ?? ''),
    type: one(context, spm, 4, specimenType) ?? (source && sourceType(context, source)),
    subject: context.subject,
    receivedTime: one(context, spm, 18, dateTime) ?? one(context, obr, 14, dateTime),
    parent: each(context, spm, 3, identifierPair)?.map((ids) => ({ identifier: ids[0] })),
    collection: ifAny({
      extension: each(context, spm, 15, handling),
      collector: one(context, obr, 10, practitioner),
      collectedDateTime: isPeriod ? undefined : collected?.start,
      collectedPeriod: isPeriod ? collected : undefined,
      quantity: one(context, spm, 12, quantity) ?? one(context, obr, 9, quantity),
      method: one(context, spm, 7, collectionMethod) ?? (method ? { text: method } : undefined),
      bodySite: specimenSite(context, spm) ?? (source && sourceSite(context, source)),
    }),
    container: mapContainers(context, spm, containers, source),
    condition: concat(each(context, spm, 24, condition), rejections),
    note: description ? [{ text: description }] : undefined,
  };
}

/** SAC-2. A Specimen has one accession number. */
function accessionOf(context: Context, containers: Segment[]): Identifier | undefined {
  const [first, ...others] = containers.filter((sac) => sac.peek(2) !== '');
  for (const sac of others) {
    if (sac.peek(2) !== first?.peek(2)) context.leaveOutFurther(sac.field(2), 'accession number');
  }
  return one(context, first, 2, entityIdentifier);
}

function typeModifier(context: Context, cwe: Value): Extension | undefined {
  return conceptExtension(`${EXTENSION_BASE}type-modifier`, concept(context, cwe));
}

function handling(context: Context, cwe: Value): Extension | undefined {
  return conceptExtension(`${HL7_EXTENSION}specimen-specialHandling`, concept(context, cwe));
}

/** Whether the specimen exists, as opposed to being asked for. */
export function isCollected(specimen: Specimen, { spm }: SpecimenGroup): boolean {
  const { collection, receivedTime, status } = specimen;
  if (receivedTime ?? status ?? collection?.collectedDateTime ?? collection?.collectedPeriod) {
    return true;
  }
  return Boolean(spm?.peek(2, 2));
}

/** Whether OBR-7 is when a specimen was collected, if there is one, and not when it is to be. */
export function tellsCollection(obr: Segment): boolean {
  return (
    obr.rawField(7) !== '' && (!NOT_YET_COLLECTED.has(obr.text(11)) || obr.rawField(14) !== '')
  );
}

/** OBR-15.4 with its modifier, OBR-15.5, which imaging orders use for laterality. */
export function sourceSite(context: Context, sps: Value): CodeableConcept | undefined {
  if (isPlainCode(sps)) return undefined;
  return modified(concept(context, sps.component(4), 'HL70163'), sourceSide(context, sps));
}

/** OBR-15.5. */
export function sourceSide(context: Context, sps: Value): CodeableConcept | undefined {
  return isPlainCode(sps) ? undefined : concept(context, sps.component(5));
}

function specimenSite(context: Context, spm: Segment | undefined): CodeableConcept | undefined {
  return modified(one(context, spm, 8, concept), one(context, spm, 9, concept));
}

// A modifier is no translation of the site, so it joins the text and no coding.
function modified(site?: CodeableConcept, modifier?: CodeableConcept): CodeableConcept | undefined {
  if (!site || !modifier) return site ?? modifier;
  const names = [site, modifier].map(({ text, coding }) => text ?? coding?.[0]?.code);
  const extension = list(conceptExtension(`${EXTENSION_BASE}site-modifier`, modifier));
  return { extension, coding: site.coding, text: names.join(', ') };
}

// The type belongs in the subcomponents of OBR-15.1, but many senders write `BLD^Blood^HL70070`.
function sourceType(context: Context, sps: Value): CodeableConcept | undefined {
  return concept(context, isPlainCode(sps) ? sps : sps.component(1), 'HL70070');
}

function isPlainCode(sps: Value): boolean {
  const isSystem = (n: number): boolean => /^(?:HL7\d{4}|SCT|L|99\w+)$/.test(sps.peek(n));
  return isSystem(3) && (sps.peek(4) === '' || isSystem(6));
}

function collectionTime(context: Context, obr: Segment | undefined): Period | undefined {
  return obr && tellsCollection(obr) ? period(context, obr.field(7), obr.field(8)) : undefined;
}

function mapContainers(
  context: Context,
  spm: Segment | undefined,
  sacs: Segment[],
  source: Value | undefined,
): SpecimenContainer[] | undefined {
  const type = one(context, spm, 27, concept);
  const usual =
    one(context, spm, 6, additive) ??
    (source && !isPlainCode(source) ? additive(context, source.component(2)) : undefined);
  const container = (sac?: Segment): SpecimenContainer | undefined =>
    ifAny({
      identifier: each(context, sac, 3, entityIdentifier),
      type,
      additiveCodeableConcept: one(context, sac, 27, additive) ?? usual,
    });
  return sacs.length > 0 ? list(...sacs.map(container)) : list(container());
}
