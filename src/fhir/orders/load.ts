import type { Identifier } from 'fhir/r4.js';
import type { OrderMessage, PartDraft, SharedDraft } from '../model/order-message.js';
import type { FhirClient } from '../rest/client.js';
import { keyIdentifier, partKey } from './state/keys.js';
import { KnownOrders, referenceTo, storedOrder } from './state/known-orders.js';
import { newestMarks } from './state/out-of-order.js';
import { carrying, numbersOfSiblings } from './match/update.js';
import { numbersOf } from '../model/order-numbers.js';
import { writesTasks, type WriteSettings } from './write/order-entries.js';
import { Patients } from '../patients/identity.js';
import { Reader } from '../resources/batch-reader.js';
import type { Recall, Sighting } from '../resources/id-cache.js';
import { heldDrafts } from '../patients/shared-drafts.js';

/** The type under which orders are remembered, whatever the release calls them. */
export const ORDER = 'order';

/** What the server holds that bears on one message. */
export interface Survey {
  reader: Reader;
  patients: Patients;
  orders: KnownOrders;
  /** What was remembered when the survey began. */
  sightings: Map<string, Sighting[]>;
}

/**
 * Reads the message's patient, shared resources and candidate orders. Where memory holds, that is
 * one request, which also brings the Tasks and parts that the write will need.
 */
export async function surveyServer(
  message: OrderMessage,
  client: FhirClient,
  recall: Recall,
  settings: WriteSettings,
): Promise<Survey> {
  const { release } = settings;
  const reader = new Reader(client);
  const shared = [...(message.subject ? [message.subject] : []), ...heldDrafts(message, release)];
  const numbers = message.orders.flatMap(({ resource, parent, target }) =>
    target ? [] : [...numbersOf(resource.identifier), ...(parent?.numbers ?? [])],
  );
  const namesOf = ({ resource, identity }: SharedDraft): string[] =>
    identity.map((identifier) => recall.nameOf(resource.resourceType, identifier));
  const sightings = await recall.sightings([
    ...shared.flatMap(namesOf),
    ...numbers.map((number) => recall.nameOf(ORDER, number)),
  ]);
  const sighted = (type: string, identifiers: Identifier[]): Sighting[] =>
    identifiers.flatMap((identifier) => sightings.get(recall.nameOf(type, identifier)) ?? []);
  const wantOrders = (identifier: Identifier): void => {
    for (const type of release.orderTypes) reader.wantSearch(type, identifier);
  };
  const wantParts = (owner: string, parts: readonly PartDraft[]): void => {
    for (const part of parts) {
      const type = part.resource.resourceType;
      if (release.holds(type)) reader.wantSearch(type, keyIdentifier(partKey(owner, part)));
    }
  };

  for (const draft of shared) {
    const type = draft.resource.resourceType;
    for (const identifier of draft.identity) {
      const [sighting] = sighted(type, [identifier]);
      if (sighting) reader.wantRead(sighting.reference);
      else reader.wantSearch(type, identifier);
      if (sighting && draft === message.subject)
        wantParts(sighting.reference, message.patientParts);
    }
  }
  // Orders are searched for even when remembered: another writer may have added a sibling.
  numbers.forEach(wantOrders);
  for (const { reference } of sighted(ORDER, numbers)) reader.wantRead(reference);
  for (const { resource, target, parts } of message.orders) {
    if (target) reader.wantRead(target);
    const seen = sighted(ORDER, numbersOf(resource.identifier));
    for (const { key, task } of seen) {
      if (task && writesTasks(settings)) reader.wantRead(task);
      if (key && seen.length <= MAX_GUESSED_OWNERS) wantParts(key, parts);
    }
  }
  await reader.load();

  // What memory got wrong is searched for after all, and so is a bare number in other systems.
  for (const { resource, identity } of shared) {
    const type = resource.resourceType;
    if (reader.found(type, identity).length > 0) continue;
    for (const identifier of identity) reader.wantSearch(type, identifier);
  }
  const orders = new KnownOrders();
  const collect = (identifiers: Identifier[]): void => {
    for (const type of release.orderTypes) {
      for (const native of reader.found(type, identifiers)) {
        if (!orders.get(referenceTo(native))) orders.add(storedOrder(native, release));
      }
    }
  };
  collect(numbers);
  const further: Identifier[] = [];
  for (const draft of message.orders) {
    const { resource, event, target, parent } = draft;
    const native = reader.read(target);
    if (native) orders.add(storedOrder(native, release));
    const own = event.action === 'place' || native ? [] : numbersOf(resource.identifier);
    further.push(...numbersOfSiblings(draft, carrying(orders.withValueOf(own), own)));
    for (const given of [own, parent?.numbers ?? []]) {
      if (carrying(orders.withValueOf(given), given).length > 0) continue;
      further.push(...given.map(({ value }) => ({ value })));
    }
  }
  if (message.orders.some(({ event }) => event.undoes === 'replace')) {
    further.push(
      ...orders
        .all()
        .flatMap(({ ledger }) => ledger.replacedBy ?? [])
        .map(keyIdentifier),
    );
  }
  further.forEach(wantOrders);
  await reader.load();
  collect(further);

  const patients = new Patients(message.subject, reader, client.url);
  const subjects = message.subject ? orders.all().map(({ resource }) => resource.subject) : [];
  await Promise.all([
    patients.load([
      ...patients.records().map(referenceTo),
      ...subjects.map((subject) => subject?.reference),
    ]),
    addUnrecorded(orders, recall),
  ]);
  return { reader, patients, orders, sightings };
}

/** Beyond this many orders under one number, their parts are read once the match is known. */
const MAX_GUESSED_OWNERS = 4;

async function addUnrecorded(orders: KnownOrders, recall: Recall): Promise<void> {
  const all = orders.all();
  const unrecorded = await recall.unrecorded(all.map(({ key, reference }) => key + reference));
  all.forEach((order, index) => {
    const extra = unrecorded[index];
    if (!extra) return;
    const { applied, marks } = order.ledger;
    order.unrecorded = extra.applied.filter((key) => !applied.includes(key));
    order.ledger.applied = [...applied, ...order.unrecorded];
    order.ledger.marks = newestMarks(marks, extra.marks);
  });
}
