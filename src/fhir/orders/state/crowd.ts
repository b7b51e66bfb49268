// A crowd is the many orders under one number, such as a long stay's. A sketch of each tells which
// of them a message can mean, so that the others need not be read.
import type { CodeableConcept } from 'fhir/r4.js';
import { isNamed, isSameConcept, isSameText } from '../../model/concepts.js';
import { isSameTime, startOf } from '../../model/occurrence.js';
import type { OrderDraft } from '../../model/order-message.js';
import { numbersOfType } from '../../model/order-numbers.js';
import type { KnownOrder } from './known-orders.js';
import { isFinished } from './lifecycle.js';
import { hasPlacer } from './roles.js';

export interface Sketch {
  reference: string;
  key: string;
  /** `meta.lastUpdated`, which shows whether the sketch is still true. */
  writtenAt?: string;
  /** False if it has relatives or no placer. Such an order is always read. */
  isPlain: boolean;
  isFinished: boolean;
  isRevoked: boolean;
  /** The order's code, and the filler's. */
  services: CodeableConcept[];
  /** Absent if the order has none, or has had another. */
  start?: string;
  fillerNumbers: (string | undefined)[];
  /** The newest order that took over its number. */
  successor?: string;
}

/** `earlier`, with these orders sketched afresh. */
export function withSketches(earlier: readonly Sketch[], orders: readonly KnownOrder[]): Sketch[] {
  const byKey = new Map(earlier.map((sketch) => [sketch.key, sketch]));
  for (const order of orders) {
    byKey.set(order.key, { ...sketchOf(order), successor: byKey.get(order.key)?.successor });
  }
  for (const { ledger, reference } of orders) {
    for (const key of ledger.origin?.succeeds ?? []) {
      const succeeded = byKey.get(key);
      if (succeeded) byKey.set(key, { ...succeeded, successor: reference });
    }
  }
  return [...byKey.values()];
}

function sketchOf(order: KnownOrder): Sketch {
  const { reference, key, native, resource, ledger, parent } = order;
  const hasRelatives = Boolean(parent ?? ledger.children ?? ledger.replacedBy);
  return {
    reference,
    key,
    writtenAt: native?.meta?.lastUpdated,
    isPlain: hasPlacer(order) && !!ledger.origin && !ledger.origin.standIn && !hasRelatives,
    isFinished: isFinished(resource.status),
    isRevoked: resource.status === 'revoked',
    services: [resource.code ?? [], ledger.fillerCode ?? []].flat(),
    start: ledger.formerStarts ? undefined : startOf(resource),
    fillerNumbers: numbersOfType(resource, 'FILL').map(({ value }) => value),
  };
}

/** The references of the orders that the draft may bear on; undefined if that may be any of them. */
export function nearOrders(draft: OrderDraft, crowd: readonly Sketch[]): string[] | undefined {
  const { event, resource, parent, target, replaces } = draft;
  const hasRelatives = parent ?? target ?? replaces ?? event.undoes;
  if (hasRelatives || event.action === 'replace') return undefined;
  if (event.action === 'place' && event.code !== 'NW') return undefined;

  const given = numbersOfType(resource, 'FILL').map(({ value }) => value);
  const hasNumber = ({ fillerNumbers }: Sketch): boolean =>
    fillerNumbers.some((value) => given.includes(value));
  const hasOtherNumber = (sketch: Sketch): boolean =>
    given.length > 0 && sketch.fillerNumbers.length > 0 && !hasNumber(sketch);
  const hasService = ({ services }: Sketch): boolean =>
    services.some((one) => isSameConcept(resource.code, one) || isSameText(resource.code, one));
  const isNumberKnown = crowd.some(hasNumber);

  let isNear: (sketch: Sketch) => boolean;
  if (event.action === 'place') {
    if (!isNamed(resource.code)) return undefined;
    // An NW at the collection may give another time than the first did.
    const isAtCollection = draft.collection ?? draft.specimen?.ids[0];
    const isOtherTime = ({ start }: Sketch): boolean =>
      !isAtCollection && isSameTime(startOf(resource), start) === false;
    const mayRepeat = (sketch: Sketch): boolean =>
      hasService(sketch) && (sketch.isRevoked || !(hasOtherNumber(sketch) || isOtherTime(sketch)));
    // A new order takes over the number from each finished one that still has it.
    isNear = (sketch) => mayRepeat(sketch) || (sketch.isFinished && !sketch.successor);
  } else if (isNumberKnown) {
    isNear = (sketch) => hasService(sketch) && !hasOtherNumber(sketch);
  } else {
    // An unknown code may be the filler's name for any of them.
    if (!crowd.some(hasService)) return undefined;
    isNear = hasService;
  }
  return crowd
    .filter((sketch) => !sketch.isPlain || hasNumber(sketch) || isNear(sketch))
    .flatMap(({ reference, successor }) => [reference, successor ?? []].flat());
}
