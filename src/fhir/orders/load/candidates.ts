import type { Identifier } from 'fhir/r4.js';
import { identifierType } from '../../model/identifiers.js';
import type { OrderDraft, OrderMessage, PartDraft } from '../../model/order-message.js';
import { numbersOf, numbersOfType } from '../../model/order-numbers.js';
import { localReference, referenceTo } from '../../model/references.js';
import { loadPatients, wantMissedParties, wantParties } from '../../patients/load.js';
import type { Attempt } from '../../resources/attempt.js';
import type { CachedId } from '../../resources/id-cache.js';
import { keyIdentifier, partKey } from '../../resources/keys.js';
import type { ApplyOptions, Receipt, ServerState } from '../context.js';
import { carrying } from '../match/by-number.js';
import { subjectOf } from '../match/same-patient.js';
import { isSpecimen } from '../merge/specimens.js';
import type { KnownOrder, KnownOrders } from '../state/known-orders.js';
import { specimenIdsIn, type Role } from '../state/ledger.js';
import { isFinished } from '../state/lifecycle.js';
import { writesTasks } from '../write/task.js';
import { cacheNameOf, loadUnrecorded } from './cache.js';
import { Crowds } from './crowds.js';
import { loadFamilies } from './families.js';
import { OrderFinder } from './finder.js';

/** Whether a message from before that sequence, not yet delivered, places an order so numbered. */
export type HasOtherNewOrder = (numbers: string[], before: number) => Promise<boolean>;

/** Beyond this many orders under one number, their parts are read once the match is known. */
const MAX_GUESSED_OWNERS = 4;

/**
 * Reads the message's patient, shared resources and candidate orders. If the id cache is right,
 * that is one request, which also brings the Tasks and parts that the write will need.
 */
export async function loadServerState(
  message: OrderMessage,
  attempt: Attempt,
  options: ApplyOptions & { hasOtherNewOrder?: HasOtherNewOrder },
): Promise<ServerState> {
  const { reader, ids } = attempt;
  const { loaded } = reader;
  const finder = new OrderFinder(attempt);
  const { orders } = finder;
  const numbered = message.orders.filter(({ target }) => !target);
  const numbers = numbered.flatMap(({ resource, parent }) => [
    ...numbersOf(resource.identifier),
    ...(parent?.numbers ?? []),
  ]);

  const crowds = new Crowds(attempt);
  await wantCached(message, numbers, crowds, attempt);
  // Orders are searched for even when cached: another writer may have added a sibling. A placer
  // number is searched for in every system, as each sender may give it another authority.
  const searched = numbers.filter(({ value }) => !crowds.narrowed.has(value));
  finder.want(searched.map((one) => (identifierType(one) === 'PLAC' ? { value: one.value } : one)));
  await reader.load();
  await crowds.remember();
  finder.keep(finder.found(numbers));
  finder.keep(message.orders.flatMap(({ target }) => loaded.read(target) ?? []));

  wantMissedParties(message, attempt);
  const further = furtherIdentifiers(message, orders);
  finder.want(further);
  await reader.load();
  finder.keep(finder.found(further));

  const patients = loaded.found('Patient', message.subject?.identity ?? []).map(referenceTo);
  const known = new Set([...patients, ...orders.all().map(subjectOf)]);
  for (const draft of numbered) {
    const values = numbersOfType(draft.resource, 'PLAC').map(({ value }) => ({ value }));
    finder.keep(finder.found(values), (order) => mayConcern(draft, order, known, options.role));
  }
  if (message.orders.some(isMatchedBySpecimen)) await loadPatientsOrders(patients, finder, attempt);
  await loadFamilies(message, finder, attempt);
  await loadVisitsOfFinished(message, orders, attempt);

  const subjects = orders.all().map(({ resource }) => resource.subject?.reference);
  const [identity] = await Promise.all([
    loadPatients(message, subjects, attempt),
    loadUnrecorded(orders.all(), ids),
  ]);
  return { loaded, identity, orders, contested: await contestedStandIns(orders, options) };
}

function isMatchedBySpecimen({ unnumbered, event, specimen }: OrderDraft): boolean {
  return unnumbered === true && event.action !== 'place' && specimen?.ids[0] !== undefined;
}

async function loadPatientsOrders(
  patients: readonly string[],
  finder: OrderFinder,
  { target, reader }: Attempt,
): Promise<void> {
  for (const type of target.release.orderTypes) {
    for (const patient of patients) reader.wantReferring(type, 'subject', patient);
  }
  await reader.load();
  finder.keep(finder.everyLoaded(), ({ ledger }) => specimenIdsIn(ledger).length > 0);
}

/** A new order under a finished one's number is a reuse of that number if it names another visit. */
async function loadVisitsOfFinished(
  message: OrderMessage,
  orders: KnownOrders,
  { reader }: Attempt,
): Promise<void> {
  if (!message.orders.some(({ event }) => event.action === 'place')) return;
  for (const { resource } of orders.all()) {
    const visit = localReference(resource.encounter?.reference, reader.loaded.serverUrl);
    if (visit && isFinished(resource.status)) reader.wantRead(visit);
  }
  await reader.load();
}

/**
 * Whether an order with the draft's placer number in another system is worth a look. Short numbers
 * recur at every hospital, and each candidate of another patient costs a read of that patient.
 */
function mayConcern(
  draft: OrderDraft,
  order: KnownOrder,
  patients: ReadonlySet<string | undefined>,
  role?: Role,
): boolean {
  if (patients.has(subjectOf(order))) return true;
  if (draft.event.action !== 'place') return false;
  const mayBeStatus = role === 'filler' || numbersOfType(draft.resource, 'FILL').length > 0;
  return mayBeStatus || order.ledger.origin?.standIn !== undefined;
}

/** Asks for all that the id cache points to. */
async function wantCached(
  message: OrderMessage,
  numbers: Identifier[],
  crowds: Crowds,
  attempt: Attempt,
): Promise<void> {
  const { target, reader, ids } = attempt;
  const wantParts = (owner: string, parts: readonly PartDraft[]): void => {
    for (const part of parts) {
      const type = part.resource.resourceType;
      if (target.release.holds(type)) reader.wantSearch(type, keyIdentifier(partKey(owner, part)));
    }
  };
  const names = numbers.map((number) => cacheNameOf(number, ids));
  for (const patient of await wantParties(message, attempt, names)) {
    wantParts(patient, message.patientParts);
  }
  await crowds.want(message, numbers);
  const cachedUnder = (some: Identifier[]): CachedId[] => {
    const wanted = some.filter(({ value }) => !crowds.narrowed.has(value));
    const distinct = new Set(wanted.map((number) => cacheNameOf(number, ids)));
    return [...distinct].flatMap((name) => attempt.cached.get(name) ?? []);
  };
  for (const id of cachedUnder(numbers)) reader.wantRead(id.reference);
  for (const draft of message.orders) {
    if (draft.target) reader.wantRead(draft.target);
    for (const { resource } of draft.parts.filter(isSpecimen)) {
      for (const id of resource.identifier ?? []) reader.wantSearch('Specimen', id);
    }
    const own = cachedUnder(numbersOf(draft.resource.identifier));
    for (const { key, task } of own) {
      if (task && writesTasks(target)) reader.wantRead(task);
      if (key && own.length <= MAX_GUESSED_OWNERS) wantParts(key, draft.parts);
    }
  }
}

/** What to search for next: a number that found nothing, in any system, and replacements by key. */
function furtherIdentifiers(message: OrderMessage, orders: KnownOrders): Identifier[] {
  const further: Identifier[] = [];
  for (const draft of message.orders) {
    const { resource, event, target, parent } = draft;
    const isFound = target !== undefined && orders.get(target) !== undefined;
    const own = event.action === 'place' || isFound ? [] : numbersOf(resource.identifier);
    for (const given of [own, parent?.numbers ?? []]) {
      if (carrying(orders.withValueOf(given), given).length > 0) continue;
      further.push(...given.map(({ value }) => ({ value })));
    }
  }
  if (message.orders.some(({ event }) => event.undoes === 'replace')) {
    const replacements = orders.all().flatMap(({ ledger }) => ledger.replacedBy ?? []);
    further.push(...replacements.map(keyIdentifier));
  }
  return further;
}

async function contestedStandIns(
  orders: KnownOrders,
  { receipt, hasOtherNewOrder }: { receipt: Receipt; hasOtherNewOrder?: HasOtherNewOrder },
): Promise<Set<KnownOrder>> {
  const contested = new Set<KnownOrder>();
  for (const order of orders.all()) {
    const { origin } = order.ledger;
    if (!origin?.standIn || origin.sequence <= receipt.sequence) continue;
    const numbers = numbersOf(order.resource.identifier).flatMap(({ value }) => value ?? []);
    if (await hasOtherNewOrder?.(numbers, origin.sequence)) contested.add(order);
  }
  return contested;
}
