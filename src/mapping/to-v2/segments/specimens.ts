import type { CodeableConcept, Reference, Specimen } from 'fhir/r4.js';
import { isSame } from '../../../fhir/model/json.js';
import { repeat, type Component, type Fields } from '../../../v2/write.js';
import { table } from '../../tables/table.js';
import { coded, codedAll, cq, tableCode } from '../datatypes/coded.js';
import { cx, ei, sendable } from '../datatypes/identifier.js';
import { xcn } from '../datatypes/party.js';
import { conceptWords, joined, labelled, nameOf, quantityWords } from '../datatypes/words.js';
import { CORE_EXTENSION, extensionsOf, ownExtensions } from '../extensions.js';
import { hasType } from '../numbers.js';
import { isPatientsOwn } from '../persons.js';
import type { Writer } from '../writer.js';
import { siteOf, siteWords, type Site } from './body-site.js';
import { noteTexts } from './notes.js';

/** For SPM-4, which is required. */
const UNKNOWN_TYPE = ['UNK', 'unknown', 'NULLFL'];

/** Table 0916, for a code that comes with no display. */
const FASTING = table<string>({
  F: 'Fasting',
  NF: 'Not fasting',
  FNA: 'Fasting not asked of the patient',
  NG: 'Not asked whether fasting',
});

/** Whether the message type has a specimen group. The others describe one specimen, in OBR. */
export function hasSpm(w: Writer): boolean {
  return w.type === 'OML' || w.type === 'OMG';
}

/** Whether OBR-15 is in use, which also holds the body site of an order with no specimen. */
export function hasSpecimenSource(specimens: Specimen[], w: Writer): boolean {
  return !w.since('2.7') && !w.isLoi && !(hasSpm(w) && specimens.length > 0);
}

/** The patient's own specimens. One that cannot be used gets a note that says so. */
export function specimensOf(w: Writer): Specimen[] {
  // The graph has followed these already; reading them tells of one that was not found.
  for (const link of w.graph.order.specimen ?? []) w.graph.targets.get(link);
  return w.graph.specimens.filter((specimen) => {
    const { status } = specimen;
    if (status === 'entered-in-error') {
      w.leaveOut(specimen, 'is entered-in-error');
      return false;
    }
    const isUnusable = status === 'unsatisfactory' || status === 'unavailable';
    const describe = (): string => {
      const what = nameOfSpecimen(specimen);
      return isUnusable
        ? joined(`${what} is ${status}`, ...(specimen.condition ?? []).map(conceptWords))
        : what;
    };
    if (!isPatientsOwn(specimen, [specimen.subject], w, describe)) return false;
    if (isUnusable) w.remark(`Cannot be used: ${describe()}`);
    return true;
  });
}

function nameOfSpecimen({ identifier, type }: Specimen): string {
  const ids = sendable(identifier).map(({ value }) => value);
  return ['specimen', ...ids, nameOf(type)].filter(Boolean).join(' ');
}

/** The fields of OBR that tell of the first specimen. `site` is what OBR-15 is to hold. */
export function specimenFields(specimens: Specimen[], site: Site | undefined, w: Writer): Fields {
  const [specimen, ...others] = specimens;
  const collection = specimen?.collection;
  const hasSource = hasSpecimenSource(specimens, w);
  const [start, end] = collectionTimes(specimen, w);
  const common = { 7: start, 8: end, 10: w.before('2.9', () => xcn(collection?.collector, w)) };
  for (const other of others) {
    const [theirs, ours] = [other, specimen].map(
      (one) => one && w.reads.original(one).collection?.collector,
    );
    if (theirs && isSame(theirs, ours)) w.covers(theirs);
  }
  if (hasSpm(w))
    return { ...common, 15: hasSource ? specimenSource(undefined, site, w) : undefined };

  for (const other of others) {
    const site = siteWords(siteOf(other.collection?.bodySite, w));
    w.remark(`Further ${joined(nameOfSpecimen(other), site)}`);
    w.leaveOut(
      other,
      `is a further specimen, for which ${w.type} has no fields`,
      'was only named in a note',
    );
  }
  if (specimen?.status === undefined || specimen.status === 'available') {
    const states = (specimen?.condition ?? []).map(conceptWords);
    if (states.length > 0) w.remark(`Specimen condition: ${joined(...states)}`);
  }
  const unplaced = joined(
    !hasSource && conceptWords(specimen?.type),
    ...typeModifiers(specimen).map(conceptWords),
  );
  if (unplaced) w.remark(`Specimen: ${unplaced}`);
  return {
    ...common,
    9: cq(collection?.quantity, 'OBR-9', w),
    14: hasSource ? w.time(specimen?.receivedTime, 'Specimen.receivedTime') : undefined,
    15: hasSource ? specimenSource(specimen, site, w) : undefined,
    39: repeat(
      ...noteTexts(specimen?.note).map((text) => ['', text]),
      ...codedAll(handlingOf(specimen), 'OBR-39', w),
    ),
  };
}

/** Whether the patient fasted, for OBR-13. */
export function fastingOf(specimens: Specimen[], w: Writer): CodeableConcept[] {
  return (hasSpm(w) ? specimens : specimens.slice(0, 1)).flatMap(
    ({ collection }): CodeableConcept[] => {
      const { fastingStatusCodeableConcept: status, fastingStatusDuration } = collection ?? {};
      const duration = labelled('Fasting for', quantityWords(fastingStatusDuration));
      if (!status) return duration ? [{ text: duration }] : [];
      const coding = status.coding?.map(({ system, code, display }) => {
        return { system, code, display: display ?? FASTING.get(tableCode(status, '0916') ?? '') };
      });
      return [{ coding, text: status.text }];
    },
  );
}

/** SPM, and one SAC for each container that has an identifier. */
export function writeSpecimens(specimens: Specimen[], w: Writer): void {
  specimens.forEach((specimen, index) => {
    const { collection, container = [], condition = [], status } = specimen;
    const identifiers = sendable(specimen.identifier);
    const placer = identifiers.find((one) => !hasType(one, 'FILL'));
    const filler = identifiers.find((one) => hasType(one, 'FILL'));
    const [accession] = sendable([specimen.accessionIdentifier]);
    const further = identifiers.filter((one) => one !== placer && one !== filler);
    const additives = container.flatMap((one) => one.additiveCodeableConcept ?? []);
    const site = siteOf(collection?.bodySite, w);
    const rejections = condition.filter((one) => tableCode(one, '0490'));
    const states = condition.filter((one) => !rejections.includes(one));
    w.add('SPM', {
      1: index + 1,
      2: [ei(placer, w), ei(filler ?? accession, w)],
      3: repeat(...(specimen.parent ?? []).map((parent) => parentId(parent, w))),
      4: coded(specimen.type, 'SPM-4', w) ?? UNKNOWN_TYPE,
      5: repeat(...codedAll(typeModifiers(specimen), 'SPM-5', w)),
      6: repeat(...codedAll(additives, 'SPM-6', w)),
      7: coded(collection?.method, 'SPM-7', w),
      8: coded(site.place, 'SPM-8', w),
      9: repeat(...codedAll(site.modifiers, 'SPM-9', w)),
      12: cq(collection?.quantity, 'SPM-12', w),
      14: repeat(...noteTexts(specimen.note)),
      15: repeat(...codedAll(handlingOf(specimen), 'SPM-15', w)),
      17: collectionTimes(specimen, w),
      18: w.time(specimen.receivedTime, 'Specimen.receivedTime'),
      20: status && (status === 'available' ? 'Y' : 'N'),
      21: repeat(...codedAll(rejections, 'SPM-21', w)),
      24: repeat(...codedAll(states, 'SPM-24', w)),
      27: coded(container[0]?.type, 'SPM-27', w),
      30: w.from('2.7', () => filler && accession && cx(accession, w, 'ACSN')),
      31: w.from('2.7', () => repeat(...further.map((id) => cx(id, w, 'SID')))),
    });
    for (const { identifier } of w.isLoi ? [] : container) {
      const [id] = sendable(identifier);
      if (id) w.add('SAC', { 3: ei(id, w) });
    }
  });
}

/** EIP. */
function parentId({ identifier }: Reference, w: Writer): Component[] | undefined {
  const [id] = sendable([identifier]);
  return id && (hasType(id, 'FILL') ? ['', ei(id, w)] : [ei(id, w)]);
}

function typeModifiers(specimen: Specimen | undefined): CodeableConcept[] {
  return ownExtensions(specimen, 'type-modifier').flatMap((one) => one.valueCodeableConcept ?? []);
}

function handlingOf(specimen: Specimen | undefined): CodeableConcept[] {
  return extensionsOf(specimen?.collection, `${CORE_EXTENSION}specimen-specialHandling`).flatMap(
    (one) => one.valueCodeableConcept ?? [],
  );
}

/** SPS. */
function specimenSource(
  specimen: Specimen | undefined,
  site: Site | undefined,
  w: Writer,
): Component[] {
  const additive = specimen?.container?.[0]?.additiveCodeableConcept;
  const method = specimen?.collection?.method;
  const [side, ...further] = site?.modifiers ?? [];
  for (const modifier of further)
    w.remark(`Body site (${nameOf(site?.place) ?? 'modifier'}): ${conceptWords(modifier)}`);
  return [
    coded(specimen?.type, 'OBR-15.1', w),
    // Free text before 2.5.
    w.since('2.5') ? coded(additive, 'OBR-15.2', w) : coded(additive, 'OBR-15.2', w)?.find(Boolean),
    w.code('OBR-15.3', method?.coding?.[0]?.code, conceptWords(method)),
    coded(site?.place, 'OBR-15.4', w),
    coded(side, 'OBR-15.5', w),
  ];
}

function collectionTimes(specimen: Specimen | undefined, w: Writer): (string | undefined)[] {
  const { collectedDateTime, collectedPeriod } = specimen?.collection ?? {};
  const times = [collectedDateTime ?? collectedPeriod?.start, collectedPeriod?.end];
  return times.map((time) => w.time(time, 'Specimen.collection.collected'));
}
