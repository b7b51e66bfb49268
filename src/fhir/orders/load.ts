import type { Identifier } from 'fhir/r4.js';
import type { OrderMessage, PartDraft } from '../model/order-message.js';
import { numbersOf } from '../model/order-numbers.js';
import { referenceTo } from '../model/references.js';
import type { EnsuredParties } from '../patients/create.js';
import { loadPatients, wantMissedParties, wantParties } from '../patients/load.js';
import type { Attempt } from '../resources/attempt.js';
import { keyIdentifier, partKey } from '../resources/keys.js';
import { cacheNameOf, loadUnrecorded } from './cache.js';
import type { Receipt, ServerState } from './context.js';
import type { Assignment } from './assignment.js';
import { carrying, numbersOfSiblings } from './match/by-number.js';
import { KnownOrders, storedOrder, type KnownOrder } from './state/known-orders.js';
import { ownedParts } from './merge/parts.js';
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
  options: { receipt: Receipt; hasOtherNewOrder?: HasOtherNewOrder },
): Promise<ServerState> {
  const { target, reader, ids } = attempt;
  const { loaded } = reader;
  const { release } = target;
  const orders = new KnownOrders();
  const loadOrders = async (identifiers: Identifier[]): Promise<void> => {
    for (const type of release.orderTypes) {
      for (const identifier of identifiers) reader.wantSearch(type, identifier);
    }
    await reader.load();
    for (const native of release.orderTypes.flatMap((type) => loaded.found(type, identifiers))) {
      if (!orders.get(referenceTo(native))) orders.add(storedOrder(native, release));
    }
  };

  const numbers = message.orders.flatMap(({ resource, parent, target }) =>
    target ? [] : [...numbersOf(resource.identifier), ...(parent?.numbers ?? [])],
  );
  await wantCached(message, numbers, attempt);
  // Orders are searched for even when cached: another writer may have added a sibling.
  await loadOrders(numbers);
  for (const draft of message.orders) {
    const native = loaded.read(draft.target);
    if (native) orders.add(storedOrder(native, release));
  }
  wantMissedParties(message, attempt);
  await loadOrders(furtherIdentifiers(message, orders));

  const subjects = orders.all().map(({ resource }) => resource.subject?.reference);
  const [identity] = await Promise.all([
    loadPatients(message, subjects, attempt),
    loadUnrecorded(orders.all(), ids),
  ]);
  return { loaded, identity, orders, contested: await contestedStandIns(orders, options) };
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
  { patient, isNewPatient }: EnsuredParties,
  { target, reader }: Attempt,
): Promise<void> {
  for (const { draft, orders, identifiers } of ownedParts(message, assignments, patient)) {
    const type = draft.resource.resourceType;
    const mayExist = orders.length > 0 ? orders.some(({ native }) => native) : !isNewPatient;
    if (!mayExist || !target.release.holds(type)) continue;
    for (const identifier of identifiers) reader.wantSearch(type, identifier);
  }
  for (const { order } of writesTasks(target) ? assignments : []) {
    const key = keyIdentifier(order.key);
    if (order.native && !reader.loaded.found('Task', [key])[0]) reader.wantSearch('Task', key);
  }
  await reader.load();
}
