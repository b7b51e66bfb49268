import type { Encounter, Reference } from 'fhir/r4.js';
import type { SharedDraft } from '../model/order-message.js';
import { describeIdentifiers } from '../model/order-numbers.js';
import { referenceTo } from '../model/references.js';
import type { NativeResource, Release } from '../releases/release.js';
import { MatchError, type Warn } from '../resources/errors.js';
import type { LoadedResources } from '../resources/loaded.js';
import type { PatientIdentity } from './identity.js';
import { heldDrafts, isOwn, type Parties } from './shared-drafts.js';

/** What the rules for orders or results have found out about a message. */
export interface MessageFacts {
  /** The patient of the orders that it matched, if the message names none or only an alike one. */
  impliedSubject?: Reference;
  /** The message was applied before. */
  isRepeat?: boolean;
  /** Each of its events comes from the placer of its order. */
  isPlacers?: boolean;
  /** It only tells a filler's progress or result, and neither places nor changes an order. */
  isStatus?: boolean;
  /** Its sender is the placer of its orders, as a RIS that places and performs them is. */
  senderIsPlacer?: boolean;
  /** A newer message reached one of its orders first. */
  isLate?: boolean;
  /** An operator is retrying it, so newer messages about the patient may have gone first. */
  isRetried?: boolean;
  /** It creates no order, unless that is the child of one that exists. */
  onlyExistingOrders?: boolean;
  /** Each of its events stops or holds an order that was found by its number. */
  stopsByNumber?: boolean;
}

/** A feed's `patients` settings. */
export interface PatientSettings {
  create?: boolean;
  update?: boolean;
  birthDateMismatch?: 'fail' | 'warn';
}

export interface ResolveInput {
  message: Parties;
  facts: MessageFacts;
  loaded: LoadedResources;
  patients: PatientIdentity;
  release: Release;
  settings?: PatientSettings;
  /** An operator has confirmed a doubted patient match. */
  confirmPatient?: boolean;
  warn: Warn;
}

/** Which resource on the server each shared draft of a message is. */
export interface Resolution {
  /** The reference of the message's one patient. Absent until a new patient is created. */
  patient?: string;
  /** The references of the records that were merged into the patient. Parts may be keyed by those. */
  formerPatients?: string[];
  /** Where the message contradicts a Patient that it may not update. */
  contradicts?: ('name' | 'sex')[];
  /** The server's reference for each draft that it holds, by `fullUrl`. */
  references: Map<string, string>;
  found: { draft: SharedDraft; stored: NativeResource; mayUpdate: boolean }[];
  missing: SharedDraft[];
}

/** The first step: the patient alone, since a visit is known only among its patient's. */
export function resolvePatient(input: ResolveInput): Resolution {
  const { message, facts, patients, settings } = input;
  const patient = patients.survivorOf(facts.impliedSubject?.reference);
  const resolution: Resolution = { patient, references: new Map(), found: [], missing: [] };
  if (!message.subject) return resolution;
  if (patient) {
    resolution.references.set(message.subject.fullUrl, patient);
    return resolution;
  }
  const stored = namedPatient(input);
  note(resolution, message.subject, stored, settings?.update ?? false);
  return { ...resolution, patient: stored && referenceTo(stored) };
}

/** The second step: adds the visit, the practitioners, the organizations and the places. */
export function resolveOthers(resolution: Resolution, input: ResolveInput): void {
  for (const draft of heldDrafts({ shared: input.message.shared }, input.release)) {
    const stored = findShared(draft, resolution.patient, input);
    note(resolution, draft, stored, stored !== undefined && isOwn(stored));
  }
}

function note(
  { references, found, missing }: Resolution,
  draft: SharedDraft,
  stored: NativeResource | undefined,
  mayUpdate: boolean,
): void {
  if (!stored) return void missing.push(draft);
  references.set(draft.fullUrl, referenceTo(stored));
  found.push({ draft, stored, mayUpdate });
}

function namedPatient(input: ResolveInput): NativeResource | undefined {
  const { message, facts, patients, settings, confirmPatient, warn } = input;
  const stored = patients.named();
  const isPatient = message.subject?.resource.resourceType === 'Patient';
  if (!stored && isPatient && settings?.create === false) {
    const text =
      `${patients.describe()} is not on the FHIR server, and the feed's patients.create is ` +
      'false; retry the message once the patient is there';
    throw new MatchError('patient-not-found', text);
  }
  if (!stored || facts.isRepeat || !patients.birthDateDiffers(stored)) return stored;

  const text = `${patients.describe()} matches ${referenceTo(stored)}, born ${String(stored.birthDate)}`;
  if (!confirmPatient && settings?.birthDateMismatch !== 'warn') {
    const advice = 'correct the message, or retry it with the patient confirmed';
    throw new MatchError('patient-mismatch', `${text}; ${advice}`);
  }
  warn({ text });
  return stored;
}

function findShared(
  draft: SharedDraft,
  patient: string | undefined,
  input: ResolveInput,
): NativeResource | undefined {
  const type = draft.resource.resourceType;
  const found =
    type === 'Encounter'
      ? visitsOf(patient, draft, input)
      : input.loaded.found(type, draft.identity);
  if (found.length <= 1) return found[0];
  const text =
    `the ${type} with ${describeIdentifiers(draft.identity)} matches ` +
    `${found.map(referenceTo).join(' and ')}; remove the duplicate on the FHIR server`;
  throw new MatchError('ambiguous-match', text);
}

/** The patient's visits that have the draft's number. Other patients' visits may have it too. */
export function visitsOf(
  patient: string | undefined,
  draft: SharedDraft,
  { loaded, patients, release }: ResolveInput,
): NativeResource[] {
  if (patient === undefined) return [];
  return loaded
    .found('Encounter', draft.identity)
    .filter((visit) => patients.survivorOf(subjectOf(visit, release)) === patient);
}

export function subjectOf(visit: NativeResource, release: Release): string | undefined {
  return (release.read(visit) as Encounter).subject?.reference;
}
