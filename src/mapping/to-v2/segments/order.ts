import type { CodeableConcept, ContactPoint, ServiceRequest, Specimen } from 'fhir/r4.js';
import type { PlannedOrder } from '../../../fhir/model/export-plan.js';
import { isSame } from '../../../fhir/model/json.js';
import { repeat, type Component, type Field, type Fields } from '../../../v2/write.js';
import { tableSystem, TERMINOLOGY } from '../../coding-systems.js';
import { CATEGORY, SERVICE_SECTION } from '../../tables/categories.js';
import { codeFor } from '../../tables/table.js';
import { bareCode, coded, codedAll, tableCode } from '../datatypes/coded.js';
import { xadAll, xtnAll } from '../datatypes/contact.js';
import { ei, sendable } from '../datatypes/identifier.js';
import { xcn, xcnAll, xon, type Party } from '../datatypes/party.js';
import { conceptWords, joined } from '../datatypes/words.js';
import { CORE_EXTENSION, extensionOf, ownConcept, ownExtensions } from '../extensions.js';
import { hasType, numberOf, placerOf } from '../numbers.js';
import type { Writer } from '../writer.js';
import { siteOf, sitesOfOrder, siteWords, type Site } from './body-site.js';
import { modalitiesOf } from './imaging.js';
import { namedBy, PRT_ONLY } from './participants.js';
import { fastingOf, hasSpecimenSource, hasSpm, specimenFields } from './specimens.js';

/** What ORC and OBR both say. */
export interface OrderFacts extends PlannedOrder {
  requester: Party;
  specimens: Specimen[];
  /** TQ, in a message type that has no TQ1. */
  timing?: Component[];
}

export function writeOrc(facts: OrderFacts, w: Writer): void {
  const { control, report, requester, timing } = facts;
  const { order } = w.graph;
  const hasFacility = w.since('2.3.1') && !w.since(PRT_ONLY);
  if (control === 'RO') for (const link of order.replaces ?? []) w.covers(link);
  w.add('ORC', {
    1: control,
    ...numbersOf(facts, w),
    4: ei(sendable([order.requisition])[0], w),
    5: report ? report.status : control === 'SC' ? 'CM' : undefined,
    7: timing,
    8: parentOf(order, w),
    9: eventTime(facts, w),
    10: w.before(PRT_ONLY, () => xcn(namedBy('entered-by', w)[0], w)),
    12: w.before(PRT_ONLY, () => xcnAll(requester.person, w)),
    // In 2.3 it is a bare North American number, and OBR-17 says the same.
    14: w.from('2.3.1', () => callback(requester, w)),
    16: coded(controlReason(facts, w), 'ORC-16', w),
    20: w.from('2.3.1', () => coded(ownConcept(order, 'beneficiary-notice'), 'ORC-20', w)),
    ...(hasFacility && facilityOf(requester, w)),
    28: w.from('2.5', () => confidentiality(order, w)),
    29: w.from('2.5', () =>
      tableCode(
        order.locationCode?.find((one) => tableCode(one, '0482')),
        '0482',
      ),
    ),
  });
}

export function writeObr(facts: OrderFacts, setId: number, w: Writer): void {
  const { snapshot, requester, specimens, timing } = facts;
  const { order } = w.graph;
  const service = coded(order.code, 'OBR-4', w);
  if (!service) w.warn('its code is marked absent, so OBR-4 is empty');
  const { inSource, others } = placeSites(specimens, w);
  const action = bareCode(ownConcept(order, 'specimen-action'), '0065');
  w.add('OBR', {
    1: setId,
    ...numbersOf(facts, w),
    4: service,
    ...specimenFields(specimens, inSource, w),
    11: order.intent === 'reflex-order' ? 'G' : action,
    12: coded(ownConcept(order, 'danger'), 'OBR-12', w),
    13: clinicalInformation(order, specimens, w),
    16: w.before(PRT_ONLY, () => xcnAll(requester.person, w)),
    17: callback(requester, w),
    // Where IHE puts the accession number of a message that has no IPC.
    18: w.type === 'OMI' ? undefined : snapshot.accession?.value,
    24: serviceSection(order, w),
    27: timing,
    28: w.before(PRT_ONLY, () =>
      w.repeatUpTo(Infinity, namedBy('copy-to', w), (one) => xcn(one, w)),
    ),
    29: w.before('2.7', () => parentOf(order, w)),
    30: bareCode(ownConcept(order, 'transport'), '0124'),
    31: repeat(...codedAll(reasonsOf(order, w), 'OBR-31', w)),
    ...details(order, others, w),
  });
}

/** Fields 2 and 3 of both segments. An order that its placer has not numbered yet gets no number. */
function numbersOf({ snapshot }: OrderFacts, w: Writer): Fields {
  return {
    2: snapshot.unnumbered ? undefined : ei(snapshot.placer, w),
    3: ei(snapshot.filler, w, snapshot.ownFiller ?? false),
  };
}

/** ORC-9: when the order was placed, or when it changed. */
function eventTime({ control }: OrderFacts, w: Writer): string | undefined {
  const { authoredOn, meta } = w.graph.order;
  const isPlaced = control === 'NW' || control === 'RO';
  if (isPlaced && (authoredOn || !w.isLoi)) return w.time(authoredOn, 'authoredOn');
  return w.time(control === 'RP' ? w.now : (meta?.lastUpdated ?? w.now), 'meta.lastUpdated');
}

/**
 * ORC-16. The gateway's own extension outlives the event that it explained, so a hold's reason
 * would pass for a later cancel's. It is sent only with a new order.
 */
function controlReason({ control, report }: OrderFacts, w: Writer): CodeableConcept | undefined {
  const { order } = w.graph;
  if (report) return report.reason;
  if (control === 'NW' || control === 'RO') return ownConcept(order, 'control-reason');
  if (control !== 'CA' && control !== 'DC' && control !== 'HD') return undefined;
  return extensionOf(order, `${CORE_EXTENSION}request-statusReason`)?.valueCodeableConcept;
}

function facilityOf({ organization, contacts }: Party, w: Writer): Fields {
  return {
    21: xon(organization, w),
    22: xadAll(organization?.address, w),
    23: xtnAll(organization?.telecom, w),
    24: xadAll(
      contacts.flatMap(({ address = [] }) => address),
      w,
    ),
  };
}

/** EIP: the numbers of the first order that this one is based on. */
function parentOf({ basedOn = [] }: ServiceRequest, w: Writer): Component[] | undefined {
  for (const reference of basedOn) {
    const target = w.graph.targets.get(reference);
    const [named] = sendable([reference.identifier]);
    if (target?.resource.resourceType === 'ServiceRequest') {
      const { key, resource } = target;
      const filler = numberOf(resource, 'FILL');
      // A placer knows no number that the gateway made.
      const isPlacer = w.destination.role === 'placer';
      return [
        ei(isPlacer ? numberOf(resource, 'PLAC') : placerOf(resource, key), w),
        ei(filler, w),
      ];
    }
    if (named) return hasType(named, 'FILL') ? ['', ei(named, w)] : [ei(named, w)];
  }
  return undefined;
}

/** With its coding system, since U is "usual" in table 0177 and "unrestricted" in FHIR. */
function confidentiality({ meta }: ServiceRequest, w: Writer): Field {
  const systems = [tableSystem('0177'), `${TERMINOLOGY}v3-Confidentiality`];
  const label = meta?.security?.find(({ system = '' }) => systems.includes(system));
  return label && coded({ coding: [label] }, 'ORC-28', w);
}

function callback({ contacts }: Party, w: Writer): Field {
  const own = ownExtensions(w.graph.order, 'callback').flatMap(
    (one) => one.valueContactPoint ?? [],
  );
  const isPhone = ({ system }: ContactPoint): boolean => system === 'phone' || system === 'pager';
  const usual = (): ContactPoint[] | undefined =>
    contacts.find(({ telecom }) => telecom)?.telecom?.filter(isPhone);
  // The field repeats at most twice.
  return xtnAll(own.length > 0 ? own : usual(), w, 2);
}

/** Supporting information that is only words, and fasting. OBR-13 is a CWE from 2.7, and repeats from 2.8. */
function clinicalInformation(order: ServiceRequest, specimens: Specimen[], w: Writer): Field {
  const texts = (order.supportingInfo ?? []).flatMap((reference) =>
    w.graph.targets.has(reference) || !reference.display ? [] : [reference.display],
  );
  const fasting = fastingOf(specimens, w);
  if (w.since('2.8')) return repeat(['', texts.join('; ')], ...codedAll(fasting, 'OBR-13', w));
  if (!w.isLoi) {
    const all = joined(...texts, ...new Set(fasting.map(conceptWords)));
    return w.since('2.7') ? ['', all] : all;
  }
  // LOI takes one code here, and no words alone.
  const code = fasting.find(({ coding }) => coding);
  const words = joined(...texts, ...fasting.filter((one) => one !== code).map(conceptWords));
  if (words) w.remark(`Clinical information: ${words}`);
  return coded(code, 'OBR-13', w);
}

function reasonsOf(order: ServiceRequest, w: Writer): CodeableConcept[] {
  const words = (order.reasonReference ?? []).filter((link) => !w.graph.targets.has(link));
  return [...(order.reasonCode ?? []), ...words.map(({ display }) => ({ text: display }))];
}

/** OBR-24. A scanner's worklist is made from the modality, which only OMI has another field for. */
function serviceSection(order: ServiceRequest, w: Writer): string | undefined {
  const categories = order.category ?? [];
  const codes = categories.flatMap(({ coding = [] }) => coding.map(({ code }) => code));
  const own = categories.map((category) => tableCode(category, '0074')).find(Boolean);
  const sites = categories.map(({ text = '' }) => /^[A-Z\d]{1,10}$/.exec(text)?.[0]).find(Boolean);
  const modality = w.type === 'OMI' ? undefined : modalitiesOf(order, w)[0]?.code;
  const name = [...CATEGORY].find(([, { code }]) => codes.includes(code))?.[0];
  // The other categories have no section that stands for all of them.
  const broad = name === 'laboratory' || name === 'imaging' ? name : undefined;
  const mapped = [modality, ...codes].find((code) => w.codeMap('OBR-24')?.has(code ?? ''));
  return w.code(
    'OBR-24',
    mapped ?? name,
    modality ?? own ?? sites ?? codeFor(SERVICE_SECTION, broad),
  );
}

/** The site that OBR-15 holds, and those that neither it nor SPM-8 does. */
function placeSites(specimens: Specimen[], w: Writer): { inSource?: Site; others: Site[] } {
  const concept = specimens[0]?.collection?.bodySite;
  const collected = concept && siteOf(concept, w);
  const sites = sitesOfOrder(w).filter((site) => !isSame(site, collected));
  const all = collected && !hasSpm(w) ? [collected, ...sites] : sites;
  if (!hasSpecimenSource(specimens, w)) return { others: all };
  return { inSource: all[0], others: all.slice(1) };
}

/** Order details, and further body sites, as supplemental information. 2.3 has only notes for them. */
function details(order: ServiceRequest, sites: Site[], w: Writer): Fields {
  if (!w.since('2.3.1')) {
    for (const detail of order.orderDetail ?? []) w.remark(`Detail: ${conceptWords(detail) ?? ''}`);
    for (const site of sites) w.remark(`Body site: ${siteWords(site)}`);
    return {};
  }
  const field = w.since('2.4') ? 46 : 45;
  const concepts = [
    ...codedAll(order.orderDetail, `OBR-${field}`, w),
    ...sites.flatMap(({ place, modifiers }) => [
      coded(place, 'OBR-15.4', w),
      ...codedAll(modifiers, 'OBR-15.5', w),
    ]),
  ];
  return { [field]: repeat(...concepts) };
}
