import type { CodeableConcept, ContactPoint, ServiceRequest } from 'fhir/r4.js';
import { isSame } from '../../../fhir/model/json.js';
import { repeat, type Component, type Fields } from '../../../v2/write.js';
import { tableSystem, TERMINOLOGY } from '../../coding-systems.js';
import { CATEGORY, SERVICE_SECTION } from '../../tables/categories.js';
import { codeFor } from '../../tables/table.js';
import type { PlannedOrder } from '../../../fhir/model/export-plan.js';
import { coded, codedAll, tableCode } from '../datatypes/coded.js';
import { xad, xtnAll } from '../datatypes/contact.js';
import { ei, sendable } from '../datatypes/identifier.js';
import { partyOf, xon, type Party } from '../datatypes/party.js';
import { ownExtensions } from '../extensions.js';
import { hasType, numberOf, placerOf } from '../numbers.js';
import type { Writer } from '../writer.js';
import { siteOfSpecimen, specimenFields } from './specimens.js';

/** What ORC and OBR both say. */
export interface OrderFacts extends PlannedOrder {
  requester: Party;
  /** TQ, in a message type that has no TQ1. */
  timing?: Component[];
}

/** From this version on, only PRT names people and organisations. */
const PRT_ONLY = '2.9';

export function writeOrc(facts: OrderFacts, now: string, w: Writer): void {
  const { control, snapshot, report, requester, timing } = facts;
  const { order } = w.graph;
  const { organization } = requester;
  const isPlaced = control === 'NW' || control === 'RO';
  const facility: Fields = {
    21: xon(organization, w),
    22: repeat(...(organization?.address ?? []).map(xad)),
    23: repeat(...xtnAll(organization?.telecom, w)),
  };
  if (organization && !w.since('2.3.1')) w.notCarried("the requester's organization");
  w.add('ORC', {
    1: control,
    2: snapshot.unnumbered ? undefined : ei(snapshot.placer, w),
    3: ei(snapshot.filler, w, snapshot.ownFiller ?? false),
    4: ei(sendable([order.requisition])[0], w),
    5: report ? report.status : control === 'SC' ? 'CM' : undefined,
    7: timing,
    8: parentOf(order, w),
    9: isPlaced
      ? w.time(order.authoredOn, 'authoredOn')
      : w.time(control === 'RP' ? now : (order.meta?.lastUpdated ?? now), 'meta.lastUpdated'),
    10: w.before(PRT_ONLY, people('entered-by', w)[0]),
    12: w.before(PRT_ONLY, requester.person),
    // In 2.3 it is a bare North American number, and OBR-17 says the same.
    14: w.from('2.3.1', callback(requester, w)),
    16: coded(report?.reason, 'ORC-16', w),
    ...w.from('2.3.1', w.before(PRT_ONLY, facility)),
    28: w.from('2.5', confidentiality(order, w)),
    29: w.from('2.5', order.locationCode?.map((one) => tableCode(one, '0482')).find(Boolean)),
  });
}

export function writeObr(facts: OrderFacts, setId: number, w: Writer): void {
  const { snapshot, requester, timing } = facts;
  const { order } = w.graph;
  const service = coded(order.code, 'OBR-4', w);
  if (!service) w.warn('its code is marked absent, so OBR-4 is empty');
  const kept = (name: 'specimen-action' | 'danger' | 'transport'): CodeableConcept | undefined =>
    ownExtensions(order, name)[0]?.valueCodeableConcept;
  w.add('OBR', {
    1: setId,
    2: snapshot.unnumbered ? undefined : ei(snapshot.placer, w),
    3: ei(snapshot.filler, w, snapshot.ownFiller ?? false),
    4: service,
    ...specimenFields(w),
    11: order.intent === 'reflex-order' ? 'G' : kept('specimen-action')?.coding?.[0]?.code,
    12: coded(kept('danger'), 'OBR-12', w),
    13: clinicalInformation(order, w),
    16: w.before(PRT_ONLY, requester.person),
    17: callback(requester, w),
    // Where IHE puts the accession number of a message that has no IPC.
    18: w.type === 'OMI' ? undefined : snapshot.accession?.value,
    24: serviceSection(order.category ?? [], w),
    27: timing,
    28: w.before(PRT_ONLY, repeat(...people('copy-to', w))),
    29: w.before('2.7', parentOf(order, w)),
    30: kept('transport')?.coding?.[0]?.code,
    31: repeat(...codedAll(reasonsOf(order, w), 'OBR-31', w)),
    ...details(order, w),
  });
}

/** PRT. `role` is from table 0912. */
export function writePrt({ person, organization }: Party, role: string, w: Writer): void {
  if (!person && !organization) return;
  w.add('PRT', { 2: 'UC', 4: [role, '', 'HL70912'], 5: person, 8: xon(organization, w) });
}

/** EIP: the numbers of the first order that this one is based on. */
function parentOf({ basedOn = [] }: ServiceRequest, w: Writer): Component[] | undefined {
  for (const reference of basedOn) {
    const target = w.graph.targets.get(reference);
    const [named] = sendable([reference.identifier]);
    if (target?.resource.resourceType === 'ServiceRequest') {
      const { key, resource } = target;
      return [ei(placerOf(resource, key), w), ei(numberOf(resource, 'FILL'), w)];
    }
    if (named) return hasType(named, 'FILL') ? ['', ei(named, w)] : [ei(named, w)];
  }
  if (basedOn.length > 0) w.notCarried('basedOn, unless it leads to an order');
  return undefined;
}

function people(extension: 'entered-by' | 'copy-to', w: Writer): Component[][] {
  return ownExtensions(w.graph.order, extension)
    .map(({ valueReference }) => partyOf(valueReference, extension, w).person)
    .filter((person) => person !== undefined);
}

/** With its coding system, since U is "usual" in table 0177 and "unrestricted" in FHIR. */
function confidentiality({ meta }: ServiceRequest, w: Writer): Fields[number] {
  const systems = [tableSystem('0177'), `${TERMINOLOGY}v3-Confidentiality`];
  const label = meta?.security?.find(({ system = '' }) => systems.includes(system));
  return label && coded({ coding: [label] }, 'ORC-28', w);
}

function callback(requester: Party, w: Writer): Fields[number] {
  const own = ownExtensions(w.graph.order, 'callback').flatMap(
    (one) => one.valueContactPoint ?? [],
  );
  const isPhone = ({ system }: ContactPoint): boolean => system === 'phone' || system === 'pager';
  // The field repeats at most twice.
  return repeat(...xtnAll(own.length > 0 ? own : requester.telecom.filter(isPhone), w).slice(0, 2));
}

/** Supporting information that is only words. OBR-13 became a CWE in 2.7. */
function clinicalInformation(order: ServiceRequest, w: Writer): Fields[number] {
  const texts = (order.supportingInfo ?? []).flatMap((reference) =>
    w.graph.targets.has(reference) || !reference.display ? [] : [reference.display],
  );
  return w.since('2.7') ? ['', texts.join('; ')] : texts.join('; ');
}

function reasonsOf(order: ServiceRequest, w: Writer): CodeableConcept[] {
  const words = (order.reasonReference ?? []).filter((link) => !w.graph.targets.has(link));
  return [...(order.reasonCode ?? []), ...words.map(({ display }) => ({ text: display }))];
}

function serviceSection(categories: CodeableConcept[], w: Writer): string | undefined {
  const codes = categories.flatMap(({ coding = [] }) => coding.map(({ code }) => code));
  const own = categories.map((category) => tableCode(category, '0074')).find(Boolean);
  const name = [...CATEGORY].find(([, { code }]) => codes.includes(code))?.[0];
  // The other categories have no section that stands for all of them.
  const broad = name === 'laboratory' || name === 'imaging' ? name : undefined;
  const mapped = codes.find((code) => w.codeMap('OBR-24')?.has(code ?? ''));
  return w.code('OBR-24', mapped ?? name, own ?? codeFor(SERVICE_SECTION, broad));
}

/** Order details, and body sites that no specimen field holds, as supplemental information. */
function details(order: ServiceRequest, w: Writer): Fields {
  const placed = siteOfSpecimen(w);
  const sites = (order.bodySite ?? []).filter((site) => !isSame(site, placed));
  const field = w.since('2.4') ? 46 : 45;
  const concepts = [
    ...codedAll(order.orderDetail, `OBR-${field}`, w),
    ...codedAll(sites, 'OBR-15.4', w),
  ];
  if (w.since('2.3.1')) return { [field]: repeat(...concepts) };
  if (concepts.length > 0) w.notCarried('orderDetail, or a second body site');
  return {};
}
