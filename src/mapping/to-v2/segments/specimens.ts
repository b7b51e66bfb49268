import type { CodeableConcept, Specimen } from 'fhir/r4.js';
import { repeat, type Component, type Fields } from '../../../v2/write.js';
import { coded, codedAll, cq } from '../datatypes/coded.js';
import { ei, sendable } from '../datatypes/identifier.js';
import { partyOf } from '../datatypes/party.js';
import { hasType } from '../numbers.js';
import type { Writer } from '../writer.js';

/** For SPM-4, which is required. */
const UNKNOWN_TYPE = ['UNK', 'unknown', 'NULLFL'];

/** Whether the message type has a specimen group. The others describe one specimen, in OBR. */
export function hasSpm(w: Writer): boolean {
  return w.type === 'OML' || w.type === 'OMG';
}

/** Whether OBR-15 is in use, which also holds the body site of an order with no specimen. */
export function hasSpecimenSource(w: Writer): boolean {
  return !w.since('2.7') && !(hasSpm(w) && specimensOf(w).length > 0);
}

export function specimensOf({ graph }: Writer): Specimen[] {
  return graph.specimens.filter(({ status }) => status !== 'entered-in-error');
}

/** The fields of OBR that tell of the specimen. */
export function specimenFields(w: Writer): Fields {
  const [specimen, ...others] = specimensOf(w);
  const { collection, receivedTime } = specimen ?? {};
  if (!hasSpm(w)) {
    if (others.length > 0) w.notCarried('more than one specimen');
    if (sendable(specimen?.identifier).length > 0) w.notCarried("a specimen's identifiers");
    if (specimen?.type && !hasSpecimenSource(w)) w.notCarried("a specimen's type");
  }
  const [start, end] = collectionTimes(specimen, w);
  return {
    7: start,
    8: end,
    9: hasSpm(w) ? undefined : cq(collection?.quantity, 'OBR-9', w),
    10: w.before('2.9', partyOf(collection?.collector, 'Specimen.collection.collector', w).person),
    14: hasSpecimenSource(w) ? w.time(receivedTime, 'Specimen.receivedTime') : undefined,
    15: hasSpecimenSource(w) ? specimenSource(specimen, w) : undefined,
  };
}

/** The order's body site that OBR-15.4 or SPM-8 holds, and that needs no other place. */
export function siteOfSpecimen(w: Writer): CodeableConcept | undefined {
  const own = specimensOf(w)[0]?.collection?.bodySite;
  if (hasSpecimenSource(w)) return own ?? w.graph.order.bodySite?.[0];
  return hasSpm(w) ? own : undefined;
}

/** SPM, and one SAC for each container that has an identifier. */
export function writeSpecimens(w: Writer): void {
  specimensOf(w).forEach((specimen, index) => {
    const { collection, container = [], accessionIdentifier } = specimen;
    const identifiers = sendable(specimen.identifier);
    const placer = identifiers.find((one) => !hasType(one, 'FILL'));
    const filler = identifiers.find((one) => hasType(one, 'FILL')) ?? accessionIdentifier;
    const additives = container.flatMap((one) => one.additiveCodeableConcept ?? []);
    w.add('SPM', {
      1: index + 1,
      2: [ei(placer, w), ei(sendable([filler])[0], w)],
      4: coded(specimen.type, 'SPM-4', w) ?? UNKNOWN_TYPE,
      6: repeat(...codedAll(additives, 'SPM-6', w)),
      7: coded(collection?.method, 'SPM-7', w),
      8: coded(collection?.bodySite, 'SPM-8', w),
      12: cq(collection?.quantity, 'SPM-12', w),
      14: repeat(...(specimen.note ?? []).map(({ text }) => text)),
      17: collectionTimes(specimen, w),
      18: w.time(specimen.receivedTime, 'Specimen.receivedTime'),
      24: repeat(...codedAll(specimen.condition, 'SPM-24', w)),
      27: coded(container[0]?.type, 'SPM-27', w),
    });
    for (const { identifier } of container) {
      const [id] = sendable(identifier);
      if (id) w.add('SAC', { 3: ei(id, w) });
    }
  });
}

/** SPS. */
function specimenSource(specimen: Specimen | undefined, w: Writer): Component[] {
  const additive = coded(specimen?.container?.[0]?.additiveCodeableConcept, 'OBR-15.2', w);
  return [
    coded(specimen?.type, 'OBR-15.1', w),
    // Free text before 2.5.
    w.since('2.5') ? additive : additive?.find(Boolean),
    specimen?.note?.map(({ text }) => text).join(' '),
    coded(siteOfSpecimen(w), 'OBR-15.4', w),
    '',
    w.from('2.3.1', coded(specimen?.collection?.method, 'OBR-15.6', w)),
  ];
}

function collectionTimes(specimen: Specimen | undefined, w: Writer): (string | undefined)[] {
  const { collectedDateTime, collectedPeriod } = specimen?.collection ?? {};
  const times = [collectedDateTime ?? collectedPeriod?.start, collectedPeriod?.end];
  return times.map((time) => w.time(time, 'Specimen.collection.collected'));
}
