// One confirmation of a patient's birth date also releases the other messages that failed on it.
import type { Patient } from 'fhir/r4.js';
import { isSameIdentifier } from '../../../fhir/model/identifiers.js';
import type { SharedDraft } from '../../../fhir/model/order-message.js';
import { aliasOf, isSameAlias } from '../../../fhir/patients/demographics.js';
import type { Attempt } from '../attempt.js';
import type { Inbound } from '../kinds.js';
import { mapMessage } from '../map.js';

/**
 * Retries the messages that failed as `patient-mismatch` and have this patient's record number and
 * birth date; after a confirmation, also the name. Each keeps its place in line.
 */
export async function releaseFailed(
  patient: SharedDraft,
  by: 'confirmation' | 'ADT',
  { stored, settings, runtime: { queue } }: Attempt,
): Promise<void> {
  const alias = aliasOf(patient.resource as Patient);
  const isSamePatient = ({ identity, resource }: SharedDraft): boolean => {
    const theirs = aliasOf(resource as Patient);
    return (
      identity.some((number) => patient.identity.some((own) => isSameIdentifier(own, number))) &&
      (by === 'ADT' ? theirs.birthDate === alias.birthDate : isSameAlias(theirs, alias))
    );
  };
  const note = `The ${by} in ${stored.id} gave its patient's birth date.`;
  for (const { value } of patient.identity) {
    const filter = { patient: value, state: 'failed', errorCode: 'patient-mismatch' } as const;
    for await (const { id } of queue.messages.walk({ ...filter, direction: 'in' })) {
      const failed = await queue.messages.get(id);
      const feed = failed && settings.feeds.get(failed.channel);
      const inbound = feed && (await mapMessage(failed.raw, feed).catch(() => undefined));
      if (inbound && patientsOf(inbound).some(isSamePatient)) {
        await queue.messages.retry(id, { note });
      }
    }
  }
}

/** The patients that a message names. */
export function patientsOf(inbound: Inbound): SharedDraft[] {
  if (inbound.kind === 'adt') return inbound.mapped.events.map(({ subject }) => subject);
  const { subject } = inbound.mapped;
  return subject?.resource.resourceType === 'Patient' ? [subject] : [];
}
