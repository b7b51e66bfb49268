import type { Patient } from 'fhir/r4.js';
import type { AdtMessage, PatientEvent, VisitMove } from '../../model/adt-message.js';
import { spell } from '../../model/identifiers.js';
import type { Draft, SharedDraft } from '../../model/order-message.js';
import { describeIdentifiers } from '../../model/order-numbers.js';
import { creationOf, heldDrafts } from '../../patients/shared-drafts.js';
import { completed, DraftWriter } from '../../resources/drafts.js';
import type { Write, WriteSettings } from '../../resources/entries.js';
import type { Warning } from '../../resources/errors.js';
import { priorDraft } from './merging.js';
import { partIdentifiers } from './registration.js';

export interface AdtPreview {
  /** What a server that holds nothing would get. */
  entries: Write[];
  /** What the message would do to the resources of a server that has them. */
  effects: string[];
  warnings: Warning[];
}

export function previewAdt({ source, events }: AdtMessage, settings: WriteSettings): AdtPreview {
  const warnings: Warning[] = [];
  const patients = asLinked(events);
  const references = new Map<string, string>();
  const entries = new Map<string, Write>();
  const drafts = (): Draft[] =>
    events.flatMap(({ shared, patientParts }) => [...shared, ...patientParts]);
  const writer = new DraftWriter(drafts, references, settings, (one) => void warnings.push(one));
  // A message may name one patient or place twice, but a transaction may create it only once.
  const add = (entry: Write): void => {
    const name = `${entry.request.url}?${entry.request.ifNoneExist}`;
    const first = entries.get(name)?.fullUrl;
    if (!first) entries.set(name, entry);
    else if (entry.fullUrl && entry.fullUrl !== first) references.set(entry.fullUrl, first);
  };
  for (const patient of patients.values()) add(creationOf(patient, { shared: [] }, writer));
  for (const event of events) {
    for (const draft of heldDrafts(event, settings.release)) add(creationOf(draft, event, writer));
    for (const part of event.patientParts) {
      const [key = {}] = partIdentifiers(part, { patient: nameOf(event.subject) });
      add(writer.create(completed(part, [key], undefined), key));
    }
  }
  const effects =
    events.length > 0
      ? events.flatMap(describeEffects)
      : [`${source.type} has no bearing on patients or visits, and is ignored`];
  return { entries: [...entries.values()], effects, warnings };
}

/** Each patient of the message once, as its merges and changed numbers leave them. */
function asLinked(events: PatientEvent[]): Map<string, SharedDraft<Patient>> {
  const patients = new Map<string, SharedDraft<Patient>>();
  const take = (draft: SharedDraft<Patient>): SharedDraft<Patient> => {
    const own = patients.get(nameOf(draft)) ?? { ...draft, resource: { ...draft.resource } };
    patients.set(nameOf(draft), own);
    return own;
  };
  for (const { subject, merges, renumbers } of events) {
    const { fullUrl, resource } = take(subject);
    const old = renumbers?.identity.map((number) => ({ ...number, use: 'old' as const })) ?? [];
    resource.identifier = [...(resource.identifier ?? []), ...old];
    if (!merges) continue;
    const prior = take(priorDraft(merges, subject));
    if (prior.resource.link?.some(({ type }) => type === 'replaced-by')) continue;
    prior.resource.active = false;
    prior.resource.link = [
      ...(prior.resource.link ?? []),
      { other: { reference: fullUrl }, type: 'replaced-by' },
    ];
    resource.link = [
      ...(resource.link ?? []),
      { other: { reference: prior.fullUrl }, type: 'replaces' },
    ];
  }
  return patients;
}

function nameOf({ identity: [first = {}] }: SharedDraft): string {
  return spell(first);
}

function describeEffects({ subject, merges, renumbers, moves = [] }: PatientEvent): string[] {
  const patient = `the patient with ${describeIdentifiers(subject.identity)}`;
  const effects = moves.map((move) => describeMove(move, patient));
  if (renumbers) {
    effects.unshift(
      `the patient with ${describeIdentifiers(renumbers.identity)} would become ${patient}`,
    );
  }
  if (merges) {
    const prior = describeIdentifiers(merges.identity);
    effects.unshift(
      `the orders, visits and results of the patient with ${prior} would pass to ${patient}`,
    );
  }
  return effects;
}

function describeMove(
  { from, visit, account, newAccount, newNumber }: VisitMove,
  patient: string,
): string {
  const visits = visit
    ? `the visit "${visit.value}"`
    : `each visit of the account "${account?.value}"`;
  const changes = [
    from !== 'subject' && `pass to ${patient}, with its orders and results`,
    newAccount && newAccount.value !== account?.value && `get the account "${newAccount.value}"`,
    newNumber && newNumber.value !== visit?.value && `get the number "${newNumber.value}"`,
  ];
  return `${visits} would ${changes.filter(Boolean).join(', and ') || 'stay as it is'}`;
}
