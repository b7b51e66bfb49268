import type { Encounter, Reference } from 'fhir/r4.js';
import { spell } from '../model/identifiers.js';
import type { OrderMessage, SharedDraft } from '../model/order-message.js';
import type { NativeResource } from '../releases/release.js';
import type { Assignment } from '../orders/match/assign.js';
import { commit, type Written } from '../resources/transaction.js';
import type { DeliveryOptions, FhirTarget } from '../orders/context.js';
import { referenceTo } from '../orders/state/known-orders.js';
import { describeIdentifiers } from '../model/order-numbers.js';
import { OrderError, type OrderWarning } from '../resources/errors.js';
import { createShared, writeContext, type Situation } from '../orders/write/plan.js';
import type { Recall, Sighting } from '../resources/id-cache.js';
import { replaceReferences } from '../model/references.js';
import { forCreation, heldDrafts, isOwn } from './shared-drafts.js';
import type { Survey } from '../orders/load.js';

/** Another worker changed what was read. The message is to be read and merged again. */
export class Overtaken extends Error {}

export interface Settled extends Pick<Situation, 'references' | 'updatable' | 'impliedSubject'> {
  /** The reference of the one patient that the orders are for. */
  patient?: string;
  /** The patient is new, so none of their parts can exist. */
  isNewPatient: boolean;
  written: Written[];
}

export interface SettleInput {
  message: OrderMessage;
  assignments: readonly Assignment[];
  survey: Survey;
  target: FhirTarget;
  recall: Recall;
  options: DeliveryOptions;
  warn: (warning: OrderWarning) => void;
}

/** Finds or creates the patient, the visit and the people and places that a message names. */
export async function settleShared(input: SettleInput): Promise<Settled> {
  const { message, survey, target, recall } = input;
  const references = new Map<string, string>();
  const updatable: Situation['updatable'][number][] = [];
  const missing: SharedDraft[] = [];
  const sightings = new Map<string, Sighting[]>();
  const settle = (draft: SharedDraft, stored: NativeResource, mayUpdate?: boolean): void => {
    references.set(draft.fullUrl, referenceTo(stored));
    if (mayUpdate) updatable.push({ draft, stored });
    const type = stored.resourceType;
    for (const identifier of draft.identity) {
      const name = recall.nameOf(type, identifier);
      const isKnown = survey.sightings.get(name)?.[0]?.reference === referenceTo(stored);
      if (isKnown || !survey.reader.found(type, [identifier]).includes(stored)) continue;
      sightings.set(name, [{ reference: referenceTo(stored) }]);
    }
  };

  const impliedSubject = subjectOfOrders(input);
  let patient = survey.patients.survivorOf(impliedSubject?.reference);
  if (message.subject && patient) {
    references.set(message.subject.fullUrl, patient);
  } else if (message.subject) {
    const stored = namedPatient(input);
    if (stored) settle(message.subject, stored, input.options.patients?.update);
    else missing.push(message.subject);
    patient = stored && referenceTo(stored);
  }

  for (const draft of heldDrafts(message, target.release)) {
    const stored = await findShared(draft, patient, input);
    if (stored) settle(draft, stored, isOwn(stored));
    else missing.push(draft);
  }
  await recall.remember(sightings);

  const isNewPatient = message.subject !== undefined && missing.includes(message.subject);
  const written = await createMissing(missing, references, impliedSubject, input);
  patient ??= message.subject && references.get(message.subject.fullUrl);
  return { references, updatable, impliedSubject, patient, isNewPatient, written };
}

/** The patient of the matched orders, where that stands in for the one that the message names. */
function subjectOfOrders({ message, assignments, survey }: SettleInput): Reference | undefined {
  const { patients } = survey;
  const subjects = assignments.flatMap(({ order }) => (order.native ? order.resource.subject : []));
  if (message.subject && subjects.every((subject) => patients.kinship(subject) === 'same')) {
    return undefined;
  }
  const distinct = new Set(subjects.map((subject) => patients.survivorOf(subject?.reference)));
  if (distinct.size <= 1) return subjects[0];
  const hasVisit = message.shared.some(({ resource }) => resource.resourceType === 'Encounter');
  if (!message.subject && !hasVisit && message.patientParts.length === 0) return undefined;
  const text = `the message's orders belong to different patients: ${[...distinct].join(' and ')}`;
  throw new OrderError('patient-mismatch', text);
}

function namedPatient(input: SettleInput): NativeResource | undefined {
  const { message, assignments, survey, options, warn } = input;
  const { patients } = survey;
  const stored = patients.named();
  const isPatient = message.subject?.resource.resourceType === 'Patient';
  if (!stored && isPatient && options.patients?.create === false) {
    const text =
      `${patients.describe()} is not on the FHIR server, and the feed's patients.create is ` +
      'false; retry the message once the patient is there';
    throw new OrderError('patient-not-found', text);
  }
  const isRepeat = assignments.every(({ kind }) => kind === 'repeat');
  if (!stored || isRepeat || !patients.birthDateDiffers(stored)) return stored;

  const text = `${patients.describe()} matches ${referenceTo(stored)}, born ${String(stored.birthDate)}`;
  if (!options.confirmPatient && options.patients?.birthDateMismatch !== 'warn') {
    const advice = 'correct the message, or retry it with the patient confirmed';
    throw new OrderError('patient-mismatch', `${text}; ${advice}`);
  }
  warn({ text });
  return stored;
}

async function findShared(
  draft: SharedDraft,
  patient: string | undefined,
  input: SettleInput,
): Promise<NativeResource | undefined> {
  const { reader, patients } = input.survey;
  const type = draft.resource.resourceType;
  let found = reader.found(type, draft.identity);
  if (type === 'Encounter' && found.length > 0) {
    const subjectOf = (visit: NativeResource): string | undefined =>
      (input.target.release.read(visit) as Encounter).subject?.reference;
    const isTheirs = (visit: NativeResource): boolean =>
      patient !== undefined && patients.survivorOf(subjectOf(visit)) === patient;
    if (!found.some(isTheirs)) {
      // The visit number was reused, or its patient has since been merged into this one.
      for (const identifier of draft.identity) reader.wantSearch(type, identifier);
      await reader.load();
      found = reader.found(type, draft.identity);
      await patients.load(found.map(subjectOf));
    }
    found = found.filter(isTheirs);
  }
  if (found.length <= 1) return found[0];
  const text =
    `the ${type} with ${describeIdentifiers(draft.identity)} matches ` +
    `${found.map(referenceTo).join(' and ')}; remove the duplicate on the FHIR server`;
  throw new OrderError('ambiguous-match', text);
}

// Servers race on concurrent conditional creates, so one worker at a time creates each resource.
async function createMissing(
  missing: SharedDraft[],
  references: Map<string, string>,
  impliedSubject: Reference | undefined,
  { message, survey, target, recall, warn }: SettleInput,
): Promise<Written[]> {
  if (missing.length === 0) return [];
  const namesOf = ({ resource, identity }: SharedDraft): string[] =>
    identity.map((identifier) => recall.nameOf(resource.resourceType, identifier));
  const names = missing.flatMap(namesOf);
  const identity = message.subject?.identity[0];
  const patient = identity ? spell(identity) : (impliedSubject?.reference ?? '');

  return recall.withLock(names, async () => {
    const now = await recall.sightings(names);
    const isNews = (name: string): boolean =>
      now.get(name)?.[0]?.reference !== survey.sightings.get(name)?.[0]?.reference;
    if (names.some(isNews)) throw new Overtaken();

    const context = writeContext(message, references, target, warn);
    const units = missing.map((shared) => {
      const { draft, condition } = forCreation(shared, patient, impliedSubject);
      return createShared(replaceReferences(draft, references), condition, target.release, context);
    });
    const results = await commit(target.client, units, target.maxTransactionEntries);
    const byUrl = new Map([...results].map(([{ fullUrl }, written]) => [fullUrl, written]));
    const sightings = new Map<string, Sighting[]>();
    for (const draft of missing) {
      const reference = byUrl.get(draft.fullUrl)?.reference ?? '';
      references.set(draft.fullUrl, reference);
      for (const name of namesOf(draft)) sightings.set(name, [{ reference }]);
    }
    await recall.remember(sightings);
    // The search missed a patient that exists, whose birth date is therefore still unchecked.
    if (byUrl.get(message.subject?.fullUrl ?? '')?.action === 'found') throw new Overtaken();
    return [...results.values()].filter(({ action }) => action === 'created');
  });
}
