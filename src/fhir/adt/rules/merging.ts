// Which records a merge joins, and how the Patients then tell of it.
import type { Identifier, Patient, PatientLink } from 'fhir/r4.js';
import type { PriorPatient } from '../../model/adt-message.js';
import { isSameIdentifier } from '../../model/identifiers.js';
import type { SharedDraft } from '../../model/order-message.js';
import { describeIdentifiers } from '../../model/order-numbers.js';
import { referenceTo } from '../../model/references.js';
import { aliasOf, conflictOf, isSameAlias } from '../../patients/demographics.js';
import { demographicsOf, type PatientIdentity } from '../../patients/identity.js';
import { readLedger, withLedger } from '../../patients/ledger.js';
import type { NativeResource, Release } from '../../releases/release.js';
import { updateWith } from '../../resources/entries.js';
import { MatchError } from '../../resources/errors.js';
import { identifiersOf } from '../../resources/loaded.js';
import { union } from '../../resources/merge.js';

const NO_CONTEXT = { resolve: () => undefined, warn: () => {} };

/** The numbers that none of the records has. Two records of one person may share a national number. */
export function numbersNotOn(records: NativeResource[], numbers: Identifier[]): Identifier[] {
  const theirs = records.flatMap(identifiersOf);
  return numbers.filter((number) => !theirs.some((own) => isSameIdentifier(own, number)));
}

/** Throws for a merge that reverses an earlier one, or that would take a third record with it. */
export function checkMerge(
  prior: { numbers: Identifier[]; patients: PatientIdentity },
  surviving: { numbers: Identifier[]; patients: PatientIdentity },
  isConfirmed = false,
): void {
  const olds = prior.patients.carriers().map(referenceTo);
  const { successors } = surviving.patients.remembered;
  const ahead = surviving.patients
    .carriers()
    .flatMap((record) => surviving.patients.chainOf(referenceTo(record)).slice(1));
  const [from, into] = [prior, surviving].map(({ numbers }) => describeIdentifiers(numbers));
  if (olds.some((old) => ahead.includes(old)) || shareOne(prior.numbers, successors)) {
    const text =
      `the patient with ${from} cannot be merged into the one with ${into}, as that one was ` +
      'merged into them; to reverse a merge, undo it on the FHIR server first';
    throw new MatchError('merge-cycle', text);
  }

  const survivor = surviving.patients.named();
  const head = survivor && referenceTo(survivor);
  const third = olds
    .map((old) => prior.patients.survivorOf(old))
    .find((other) => other !== head && !olds.includes(other as string));
  const earlier = prior.patients.remembered.successors;
  const isElsewhere =
    earlier.length > 0
      ? !shareOne(earlier, [...surviving.numbers, ...successors])
      : third !== undefined;
  if (!isElsewhere || isConfirmed) return;
  const text =
    `the patient with ${from} is to be merged into the one with ${into}, but was merged into ` +
    `${third ?? describeIdentifiers(earlier)} before; correct the message, or retry it with the ` +
    'patient confirmed, which merges that record too';
  throw new MatchError('patient-mismatch', text);
}

/** A record for a merged patient that the server never had, so that their number leads to the survivor. */
export function priorDraft(
  { identity, name }: PriorPatient,
  subject: SharedDraft,
): SharedDraft<Patient> {
  const { meta } = subject.resource;
  return {
    // The drafts of a message are numbered from its last group of digits.
    fullUrl: subject.fullUrl.replace('-0000-', '-0001-'),
    resource: { resourceType: 'Patient', meta, identifier: identity, active: false, name },
    identity,
  };
}

/**
 * The Patients that a merge changes, the survivor first. It `replaces` each old record and those
 * that they replaced, and their birth dates and names become its former ones.
 */
export function linked(
  survivor: NativeResource,
  olds: NativeResource[],
  release: Release,
): NativeResource[] {
  const change = (stored: NativeResource, links: PatientLink[], more = {}): NativeResource => {
    const withLinks = (old: object): Patient => {
      const patient = old as Patient;
      return { ...patient, ...more, link: union(patient.link ?? [], links, isSameLink) };
    };
    return updateWith(stored, withLinks, release, NO_CONTEXT)?.resource ?? stored;
  };
  const replaces = olds.flatMap((old): PatientLink[] => [
    { other: { reference: referenceTo(old) }, type: 'replaces' },
    ...((release.read(old) as Patient).link ?? []).filter(({ type }) => type === 'replaces'),
  ]);
  const replacedBy: PatientLink = {
    other: { reference: referenceTo(survivor) },
    type: 'replaced-by',
  };

  const ledger = readLedger(survivor);
  const aliases = olds.flatMap((old) => [
    ...(conflictOf(demographicsOf(old), demographicsOf(survivor))
      ? [aliasOf(demographicsOf(old))]
      : []),
    ...(readLedger(old).former ?? []),
  ]);
  const former = union(ledger.former ?? [], aliases, isSameAlias);
  const head = change(survivor, replaces);
  return [
    aliases.length > 0 ? withLedger(head, { ...ledger, former }) : head,
    ...olds.map((old) => change(old, [replacedBy], { active: false })),
  ];
}

/**
 * The Patient with `prior` as old numbers, after its others. Each of `current` takes the place of
 * the one that it follows, and is in use again if it was old. Undefined if that changes nothing.
 */
export function renumbered(
  stored: NativeResource,
  prior: Identifier[],
  current: Identifier[],
  release: Release,
): NativeResource | undefined {
  const change = (old: object): Patient => {
    const patient = old as Patient;
    const all = union(patient.identifier ?? [], prior, isSameIdentifier);
    const isIn = (list: Identifier[], id: Identifier): boolean => shareOne(list, [id]);
    const added = current.filter((id) => !isIn(all, id));
    const place = all.findIndex((id) => isIn(prior, id));
    const inUse = all
      .toSpliced(place, 0, ...added)
      .filter((id) => !isIn(prior, id))
      .map((id) => (id.use === 'old' && isIn(current, id) ? { ...id, use: undefined } : id));
    const givenUp = all
      .filter((id) => isIn(prior, id))
      .map((id) => ({ ...id, use: 'old' as const }));
    const isOld = ({ use }: Identifier): number => Number(use === 'old');
    return { ...patient, identifier: [...inUse, ...givenUp].sort((a, b) => isOld(a) - isOld(b)) };
  };
  return updateWith(stored, change, release, NO_CONTEXT)?.resource;
}

function shareOne(a: Identifier[], b: Identifier[]): boolean {
  return a.some((one) => b.some((other) => isSameIdentifier(one, other)));
}

function isSameLink(a: PatientLink, b: PatientLink): boolean {
  return a.type === b.type && a.other.reference === b.other.reference;
}
