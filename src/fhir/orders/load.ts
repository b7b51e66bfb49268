import type { Identifier } from 'fhir/r4.js';
import { identifierType } from '../model/identifiers.js';
import type { OrderDraft, OrderMessage, PartDraft } from '../model/order-message.js';
import { numbersOf, numbersOfType } from '../model/order-numbers.js';
import { localReference, referenceTo } from '../model/references.js';
import type { EnsuredParties } from '../patients/create.js';
import { loadPatients, wantMissedParties, wantParties } from '../patients/load.js';
import type { NativeResource } from '../releases/release.js';
import type { Attempt } from '../resources/attempt.js';
import { keyIdentifier, partKey } from '../resources/keys.js';
import type { Assignment } from './assignment.js';
import { cacheNameOf, loadUnrecorded } from './cache.js';
import type { ApplyContext, ApplyOptions, Receipt, ServerState } from './context.js';
import { carrying, numbersOfSiblings } from './match/by-number.js';
import { mayReachChildren } from './merge/family.js';
import { linksIn, linksToLoad } from './merge/links.js';
import { ownedParts } from './merge/parts.js';
import {
  isSpecimen,
  linkedSpecimens,
  mayMeanOnlySpecimen,
  specimenKeysOf,
} from './merge/specimens.js';
import { KnownOrders, storedOrder, type KnownOrder } from './state/known-orders.js';
import type { Role } from './state/ledger.js';
import { isFinished } from './state/lifecycle.js';
import { writesTasks } from './write/task.js';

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
  const { target, reader, ids } = attempt;
  const { loaded } = reader;
  const { release } = target;
  const orders = new KnownOrders();
  const collect = (natives: NativeResource[], isWanted?: (order: KnownOrder) => boolean): void => {
    for (const native of natives.filter((one) => !orders.get(referenceTo(one)))) {
      const order = storedOrder(native, release, loaded.serverUrl);
      if (isWanted?.(order) ?? true) orders.add(order);
    }
  };
  const found = (identifiers: Identifier[]): NativeResource[] =>
    release.orderTypes.flatMap((type) => loaded.found(type, identifiers));
  const want = (identifiers: Identifier[]): void => {
    for (const type of release.orderTypes) {
      for (const identifier of identifiers) reader.wantSearch(type, identifier);
    }
  };

  const numbered = message.orders.filter(({ target }) => !target);
  const numbers = numbered.flatMap(({ resource, parent }) => [
    ...numbersOf(resource.identifier),
    ...(parent?.numbers ?? []),
  ]);
  await wantCached(message, numbers, attempt);
  // Orders are searched for even when cached: another writer may have added a sibling. A placer
  // number is searched for in every system, as each sender may give it another authority.
  want(
    numbers.map((number) => (identifierType(number) === 'PLAC' ? { value: number.value } : number)),
  );
  await reader.load();
  collect([
    ...found(numbers),
    ...message.orders.flatMap(({ target }) => loaded.read(target) ?? []),
  ]);

  wantMissedParties(message, attempt);
  const further = furtherIdentifiers(message, orders);
  want(further);
  await reader.load();
  collect(found(further));
  const patients = message.subject
    ? loaded.found('Patient', message.subject.identity).map(referenceTo)
    : [];
  for (const draft of numbered) {
    const values = numbersOfType(draft.resource, 'PLAC').map(({ value }) => ({ value }));
    collect(found(values), (order) => mayConcern(draft, order, patients, options.role));
  }

  if (
    message.orders.some(
      ({ unnumbered, event, specimen }) =>
        unnumbered && specimen?.ids[0] && event.action !== 'place',
    )
  ) {
    for (const type of release.orderTypes) {
      for (const patient of patients) reader.wantReferring(type, 'subject', patient);
    }
    await reader.load();
    collect(
      release.orderTypes.flatMap((type) => loaded.ofType(type)),
      ({ ledger }) => !!ledger.specimen?.ids[0],
    );
  }
  await loadFamilies(message, orders, attempt);

  const subjects = orders.all().map(({ resource }) => resource.subject?.reference);
  // Only a new order for a finished one's number is compared by its visit.
  for (const { resource } of message.orders.some(({ event }) => event.action === 'place')
    ? orders.all()
    : []) {
    const visit = localReference(resource.encounter?.reference, loaded.serverUrl);
    if (visit && isFinished(resource.status)) reader.wantRead(visit);
  }
  const [identity] = await Promise.all([
    reader.load().then(() => loadPatients(message, subjects, attempt)),
    loadUnrecorded(orders.all(), ids),
  ]);
  return { loaded, identity, orders, contested: await contestedStandIns(orders, options) };
}

/**
 * Whether an order with the draft's placer number in another system is worth a look. Short numbers
 * recur at every hospital, and each candidate of another patient costs a read of that patient.
 */
function mayConcern(
  draft: OrderDraft,
  order: KnownOrder,
  patients: string[],
  role?: Role,
): boolean {
  if (patients.includes(order.resource.subject?.reference ?? '')) return true;
  if (draft.event.action !== 'place') return false;
  const mayBeStatus = role === 'filler' || numbersOfType(draft.resource, 'FILL').length > 0;
  return mayBeStatus || order.ledger.origin?.standIn !== undefined;
}

/** Adds the parents and the children of the candidates, and theirs in turn. */
async function loadFamilies(
  message: OrderMessage,
  orders: KnownOrders,
  { target: { release }, reader }: Attempt,
): Promise<void> {
  const { loaded } = reader;
  const isStop = message.orders.some(({ event }) => mayReachChildren(event));
  const seen = new Set<KnownOrder>();
  for (
    let next = orders.all();
    next.length > 0;
    next = orders.all().filter((one) => !seen.has(one))
  ) {
    const keys = next.flatMap(({ ledger }) => ledger.children ?? []).map(keyIdentifier);
    for (const order of next) {
      seen.add(order);
      if (order.parent) reader.wantRead(order.parent);
      // A ledger lists the children that the gateway wrote, from format 2 on.
      const { origin } = order.ledger;
      if (isStop && (!origin || origin.format === 1) && release.name !== 'dstu2') {
        reader.wantReferring(order.reference.split('/')[0] ?? '', 'based-on', order.reference);
      }
    }
    for (const key of keys.filter((one) => orders.withValueOf([one]).length === 0)) {
      for (const type of release.orderTypes) reader.wantSearch(type, key);
    }
    await reader.load();
    for (const native of release.orderTypes.flatMap((type) => loaded.ofType(type))) {
      const reference = referenceTo(native);
      const isParent = next.some(({ parent }) => parent === reference);
      if (orders.get(reference) || !(isParent || native.basedOn || keys.length > 0)) continue;
      const order = storedOrder(native, release, loaded.serverUrl);
      if (isParent || orders.parentOf(order)) orders.add(order);
    }
  }
}

/** Asks for all that the id cache points to. */
async function wantCached(
  message: OrderMessage,
  numbers: Identifier[],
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
  const { cached } = attempt;
  for (const id of names.flatMap((name) => cached.get(name) ?? [])) reader.wantRead(id.reference);
  for (const draft of message.orders) {
    if (draft.target) reader.wantRead(draft.target);
    for (const { resource } of draft.parts.filter(isSpecimen)) {
      for (const id of resource.identifier ?? []) reader.wantSearch('Specimen', id);
    }
    const own = numbersOf(draft.resource.identifier).flatMap(
      (number) => cached.get(cacheNameOf(number, ids)) ?? [],
    );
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
    further.push(...numbersOfSiblings(draft, carrying(orders.withValueOf(own), own)));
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

/** After matching: reads the Tasks and parts of the matched orders that the first load missed. */
export async function loadDependents(
  message: OrderMessage,
  assignments: readonly Assignment[],
  parties: EnsuredParties,
  context: ApplyContext,
  { target, reader }: Attempt,
): Promise<void> {
  const { loaded, orders } = context;
  const want = (type: string, identifiers: Identifier[]): void => {
    if (target.release.holds(type)) for (const one of identifiers) reader.wantSearch(type, one);
  };
  for (const { draft, owners, identifiers, formerIdentifiers } of ownedParts(
    message,
    assignments,
    parties,
  )) {
    const type = draft.resource.resourceType;
    const [owner] = owners;
    const mayExist = owner ? owners.some(({ order }) => order.native) : !parties.isNewPatient;
    if (mayExist) want(type, [...identifiers, ...formerIdentifiers]);
    if (
      type !== 'Specimen' ||
      !owner ||
      !mayMeanOnlySpecimen(owner) ||
      loaded.found(type, identifiers)[0]
    )
      continue;
    want(type, specimenKeysOf(owner.order).map(keyIdentifier));
    for (const reference of linkedSpecimens(owner.order, loaded.serverUrl))
      reader.wantRead(reference);
  }

  const linksOf = linksIn(message, parties);
  const reached = new Set<KnownOrder>();
  for (const assignment of assignments) {
    const { order, draft } = assignment;
    for (
      let one: KnownOrder | undefined = order;
      one && !reached.has(one);
      one = orders.parentOf(one)
    )
      reached.add(one);
    if (mayReachChildren(draft.event))
      for (const one of orders.descendantsOf(order)) reached.add(one);
    if (!order.native) continue;
    const { references, keys } = linksToLoad(assignment, linksOf(assignment), context);
    for (const reference of references) reader.wantRead(reference);
    for (const [type, key] of keys) want(type, [keyIdentifier(key)]);
  }
  for (const order of writesTasks(target) ? reached : []) {
    if (!order.native || loaded.found('Task', [keyIdentifier(order.key)])[0]) continue;
    want('Task', [keyIdentifier(order.key)]);
    if (!order.ledger.origin) reader.wantReferring('Task', 'focus', order.reference);
  }
  await reader.load();
}
