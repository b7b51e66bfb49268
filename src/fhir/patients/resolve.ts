import type { Patient, Practitioner, PractitionerRole } from 'fhir/r4.js';
import type { SharedDraft } from '../model/order-message.js';
import { describeIdentifiers } from '../model/order-numbers.js';
import { areWhollyOtherNames } from '../model/person-names.js';
import { localReference, referenceTo, UNLINKED } from '../model/references.js';
import type { NativeResource, Release } from '../releases/release.js';
import { MatchError, type Warn } from '../resources/errors.js';
import type { LoadedResources } from '../resources/loaded.js';
import { aliasOf, contradictionsOf, describeName } from './demographics.js';
import type { Alias, Contradiction } from './demographics.js';
import { contradictionWarning, describeConflict, namesakeDoubts } from './doubts.js';
import { demographicsOf, type PatientIdentity } from './identity.js';
import { isNewer, readLedger } from './ledger.js';
import { heldDrafts, isOwn, type Parties } from './shared-drafts.js';
import { trustIn, type MessageFacts, type PatientSettings, type Trust } from './trust.js';
import { subjectOf, valuesOf, withNumber } from './visits.js';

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
  contradicts?: Contradiction[];
  /** How far the message is believed about a Patient that exists. */
  trust?: Trust;
  /** A birth date and name that are to pass from now on, and where that is to be kept. */
  confirmed?: { alias: Alias; keptIn: 'ledger' | 'notes' };
  /** The other records that have one of the message's record numbers, and keep it. */
  otherRecords?: NativeResource[];
  /** The server's reference for each draft that it holds, by `fullUrl`. */
  references: Map<string, string>;
  found: { draft: SharedDraft; stored: NativeResource }[];
  missing: SharedDraft[];
}

/** The first step: the patient alone, since a visit is known only among its patient's. */
export function resolvePatient(input: ResolveInput): Resolution {
  const { message, facts, patients, loaded } = input;
  const { subject } = message;
  const resolution: Resolution = { references: new Map(), found: [], missing: [] };
  const implied = patients.survivorOf(facts.impliedSubject?.reference);
  if (implied || !subject) {
    if (implied && subject) resolution.references.set(subject.fullUrl, implied);
    const formerPatients = replacedRecords(loaded.read(implied), input);
    return { ...resolution, patient: implied, formerPatients };
  }

  const stored = patients.named();
  note(resolution, subject, stored);
  if (!stored) {
    if (subject.resource.resourceType === 'Patient') checkNewPatient(subject, input);
    return resolution;
  }
  return {
    ...resolution,
    ...checkKnownPatient(subject.resource as Patient, stored, input),
    patient: referenceTo(stored),
    formerPatients: replacedRecords(stored, input),
    otherRecords: patients.carriers().filter((record) => record !== stored),
  };
}

/** The second step: adds the visit, the practitioners, the organizations and the places. */
export function resolveOthers(resolution: Resolution, input: ResolveInput): void {
  const { references, patient } = resolution;
  for (const draft of heldDrafts({ shared: input.message.shared }, input.release)) {
    const { practitioner } = draft.resource as PractitionerRole;
    const isStrangersRole = references.get(practitioner?.reference ?? '') === UNLINKED;
    const stored = isStrangersRole ? undefined : findShared(draft, patient, input);
    if (isStrangersRole || isStranger(draft, stored, input))
      references.set(draft.fullUrl, UNLINKED);
    else note(resolution, draft, stored);
  }
}

function note(
  { references, found, missing }: Resolution,
  draft: SharedDraft,
  stored: NativeResource | undefined,
): void {
  if (!stored) return void missing.push(draft);
  references.set(draft.fullUrl, referenceTo(stored));
  found.push({ draft, stored });
}

function checkNewPatient(subject: SharedDraft, { patients, settings, warn }: ResolveInput): void {
  if (settings?.create === false) {
    const text =
      `${patients.describe()} is not on the FHIR server, and the feed's patients.create is ` +
      'false; retry the message once the patient is there';
    throw new MatchError('patient-not-found', text);
  }
  for (const doubt of namesakeDoubts(subject, patients.namesakes())) warn(doubt);
}

function checkKnownPatient(
  given: Patient,
  stored: NativeResource,
  { facts, patients, settings, confirmPatient, warn }: ResolveInput,
): Pick<Resolution, 'trust' | 'confirmed' | 'contradicts'> {
  const agreement = patients.agreement(stored);
  const isRedirected = patients.isRedirectedTo(stored);
  const { stamp, isRetried } = facts;
  const isLate =
    facts.isLate || (stamp && isNewer(readLedger(stored).marks.details, stamp, isRetried));
  const trust = trustIn({
    agreement,
    facts: { ...facts, isLate },
    settings,
    confirmPatient,
    isOwn: isOwn(stored),
    isRedirected,
  });

  if (trust.verdict !== 'pass') {
    const text = `${patients.describe()} ${describeConflict(given, stored)}`;
    if (trust.verdict === 'fail') {
      const advice = 'correct the message, or retry it with the patient confirmed';
      throw new MatchError('patient-mismatch', `${text}; ${advice}`);
    }
    const advice = 'the stop or hold was applied; check that it was meant for this patient';
    const isDoubt = trust.verdict === 'doubt';
    warn(isDoubt ? { text: `${text}; ${advice}`, doubt: { cause: 'birth-date' } } : { text });
  }

  const keptIn = (settings?.update ?? isOwn(stored)) ? 'ledger' : 'notes';
  const confirmed = trust.confirms ? ({ alias: aliasOf(given), keptIn } as const) : undefined;
  const isCurrent = facts.isPlacers && !facts.isRepeat && !isLate && !isRedirected;
  if (!isCurrent || trust.write) return { trust, confirmed };
  const contradicts = contradictionsOf(given, demographicsOf(stored));
  if (contradicts.length === 0) return { trust, confirmed };
  warn(contradictionWarning(contradicts, given, stored));
  return { trust, confirmed, contradicts };
}

/** A merge links the survivor to every record of the chain, so one step reaches them all. */
export function replacedRecords(
  patient: NativeResource | undefined,
  { release, loaded }: Pick<ResolveInput, 'release' | 'loaded'>,
): string[] {
  const { link = [] } = patient?.link ? (release.read(patient) as Patient) : {};
  return link
    .filter(({ type }) => type === 'replaces')
    .flatMap(({ other }) => localReference(other.reference, loaded.serverUrl) ?? []);
}

/** Whether a doctor's id finds somebody with wholly other names, as when two systems both count from 1. */
function isStranger(
  draft: SharedDraft,
  stored: NativeResource | undefined,
  { warn }: ResolveInput,
): boolean {
  if (stored?.resourceType !== 'Practitioner') return false;
  const [given, theirs] = [(draft.resource as Practitioner).name, demographicsOf(stored).name];
  if (!areWhollyOtherNames(given, theirs)) return false;
  const text =
    `${describeName(given)} has the ${describeIdentifiers(draft.identity)} of ` +
    `${referenceTo(stored)}, who is ${describeName(theirs)}, and so is named but not linked`;
  warn({ text });
  return true;
}

function findShared(
  draft: SharedDraft,
  patient: string | undefined,
  input: ResolveInput,
): NativeResource | undefined {
  const type = draft.resource.resourceType;
  const isVisit = type === 'Encounter';
  const found = isVisit
    ? visitsOf(patient, draft, input)
    : input.loaded.found(type, draft.identity);
  if (found.length <= 1) return found[0];
  // Two merged records may each have had the visit. Any one will do, if it is always the same.
  if (isVisit && found.every(isOwn)) return found.reduce((a, b) => (a.id! < b.id! ? a : b));
  const text =
    `the ${type} with ${describeIdentifiers(draft.identity)} matches ` +
    `${found.map(referenceTo).join(' and ')}; remove the duplicate on the FHIR server`;
  throw new MatchError('ambiguous-match', text);
}

/** The patient's visits that have the draft's number. Other patients' visits may have it too. */
export function visitsOf(
  patient: string | undefined,
  { identity }: SharedDraft,
  { loaded, patients, release }: ResolveInput,
): NativeResource[] {
  if (patient === undefined) return [];
  const theirs = loaded
    .found('Encounter', valuesOf(identity))
    .filter((visit) => patients.survivorOf(subjectOf(visit, release)) === patient);
  return [...new Set(identity.flatMap((number) => withNumber(theirs, number)))];
}
