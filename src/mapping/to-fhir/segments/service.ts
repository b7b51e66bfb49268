import type { CodeableConcept, Coding } from 'fhir/r4.js';
import type { OrderEvent } from '../../../fhir/model/order-message.js';
import type { Segment, Value } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { SNOMED, tableSystem } from '../../coding-systems.js';
import { CATEGORY, MESSAGE_CATEGORY, SERVICE_SECTION } from '../../tables/categories.js';
import { isInTable } from '../../tables/hl7-tables.js';
import type { Context } from '../context.js';
import { concept } from '../datatypes/coded.js';
import { concat, each, list, one } from '../elements.js';
import { problemAt, quote, UnmappedCodeError, type UnmappedCode } from '../errors.js';
import type { OrderGroup } from '../groups.js';

/** DICOM's modalities, which radiology systems send in OBR-24 in place of table 0074. */
const MODALITIES = new Set('CR DX MG MR MRI NM US XA XR RF PET BMD'.split(' '));
/** To a radiology system these are PET and "other", and not physical and occupational therapy. */
const ALSO_MODALITIES = new Set(['PT', 'OT']);

/** OBR-4, else OBR-44. Only a new order must name a service, and a cancel needs no code map. */
export function mapService(
  context: Context,
  { orc, obr }: OrderGroup,
  action: OrderEvent['action'],
): CodeableConcept | undefined {
  const isNeeded = action === 'place';
  const service = one(context, obr, 4, concept);
  if (obr && service) {
    if (isNeeded || action === 'change') checkMapped(context, obr.field(4));
    return service;
  }
  const procedure = one(context, obr, 44, concept);
  if (obr && (isNeeded || procedure)) {
    const outcome = procedure ? 'OBR-44 was used' : 'the order names no service';
    context.warn(obr.field(4).position, ErrorCode.requiredField, `is empty, so ${outcome}`);
  } else if (orc && isNeeded) {
    context.warn(
      orc.position,
      ErrorCode.requiredField,
      'has no OBR, so the order names no service',
    );
  }
  return procedure;
}

function checkMapped(context: Context, cwe: Value): void {
  const map = context.codeMap(cwe);
  if (!map || [1, 4, 2].some((at) => map.has(cwe.token(at)))) return;
  const { path, unmappedService } = context.feed;
  const complaint = `${quote(cwe.token(1) || cwe.whole(2))} is not in the code map ${path}.${map.origin ?? 'codes.service'}`;
  if (unmappedService !== 'fail')
    return context.warn(cwe.position, ErrorCode.tableValue, complaint);
  const advice = `${complaint}; add it, then retry the message`;
  const test = unmappedCode(cwe);
  if (context.unmapped.has(test.code)) return;
  const problem = problemAt(cwe.position, ErrorCode.tableValue, advice);
  context.unmapped.set(test.code, { problem, test });
}

export function unmappedCode(cwe: Value): UnmappedCode {
  const at = cwe.token(1) || !cwe.token(4) ? 1 : 4;
  return {
    code: cwe.token(at) || cwe.token(2),
    text: cwe.whole(at + 1) || cwe.whole(2) || undefined,
    system: cwe.token(at + 2) || undefined,
  };
}

/** Throws once every order is read, so that one edit of the code map can cure the message. */
export function failIfUnmapped({ unmapped }: Context): void {
  const [first] = unmapped.values();
  if (!first) return;
  const tests = [...unmapped.values()].map(({ test }) => test);
  throw new UnmappedCodeError(first.problem, tests);
}

/** OBR-44 where it adds to OBR-4, OBR-45 to OBR-47, and the modality and protocol of each IPC. */
export function mapOrderDetail(context: Context, group: OrderGroup): CodeableConcept[] | undefined {
  const { obr, imaging } = group;
  const addsProcedure = obr?.rawField(44) && obr.peek(4) !== '' && obr.peek(44) !== obr.peek(4);
  return concat(
    addsProcedure ? each(context, obr, 44, concept) : undefined,
    each(context, obr, 45, concept),
    each(context, obr, 46, concept),
    each(context, obr, 47, concept),
    imaging.length > 0 ? stepDetails(context, group) : undefined,
  );
}

function stepDetails(context: Context, { obr, imaging }: OrderGroup): CodeableConcept[] {
  const details = new Map<string, CodeableConcept>();
  for (const ipc of imaging.filter(({ name }) => name === 'IPC')) {
    const protocols = ipc.peek(6) === obr?.peek(4) ? undefined : each(context, ipc, 6, concept);
    for (const detail of concat(each(context, ipc, 5, modality), protocols) ?? []) {
      details.set(JSON.stringify(detail), detail);
    }
  }
  return [...details.values()];
}

function modality(context: Context, cwe: Value): CodeableConcept | undefined {
  return concept(context, cwe, 'DCM');
}

/** The name of an order's category: by OBR-24, the message type, the feed, then its segments. */
export function categoryName(
  context: Context,
  group: OrderGroup,
  messageType: string,
): string | undefined {
  const section = sectionOf(context, group.obr).toUpperCase();
  const usual = usualCategory(context, group, messageType);
  if (MODALITIES.has(section) || (usual === 'imaging' && ALSO_MODALITIES.has(section))) {
    return 'imaging';
  }
  return (
    SERVICE_SECTION.get(section) ??
    (CATEGORY.has(section.toLowerCase()) ? section.toLowerCase() : usual)
  );
}

function usualCategory(
  context: Context,
  group: OrderGroup,
  messageType: string,
): string | undefined {
  return (
    MESSAGE_CATEGORY.get(messageType) ??
    context.feed.category ??
    (group.imaging.length > 0 ? 'imaging' : undefined) ??
    (group.specimens.length > 0 ? 'laboratory' : undefined)
  );
}

export function mapCategory(
  context: Context,
  obr: Segment | undefined,
  name: string | undefined,
): CodeableConcept[] | undefined {
  const known = name === undefined ? undefined : CATEGORY.get(name);
  const section = sectionOf(context, obr);
  const isModality = name === 'imaging' && ALSO_MODALITIES.has(section);
  const isStandard = !isModality && isInTable('0074', section);
  const coding = list<Coding>(
    known && { system: SNOMED, code: known.code, display: known.display },
    isStandard ? { system: tableSystem('0074'), code: section } : undefined,
  );
  const text = (isStandard ? '' : section) || (known ? undefined : name);
  return coding || text ? [{ coding, text }] : undefined;
}

function sectionOf(context: Context, obr: Segment | undefined): string {
  return obr?.rawField(24) ? context.code(obr.field(24)) : '';
}
