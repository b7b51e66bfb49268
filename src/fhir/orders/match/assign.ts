import type { Reference } from 'fhir/r4.js';
import type { OrderDraft, OrderMessage } from '../../model/order-message.js';
import { isNamed } from '../../model/concepts.js';
import { appliedKey, keyIdentifier, orderKey, twinKey } from '../state/keys.js';
import { describeOrders, type KnownOrder, type KnownOrders } from '../state/known-orders.js';
import { ANY } from '../state/out-of-order.js';
import { isFinished, NEW_LIFE } from '../state/lifecycle.js';
import { checkPatient, describeDraft, fits } from './update.js';
import { matchNewOrder, matchUpdate, type MatchRules } from './update.js';
import { numbersOf } from '../../model/order-numbers.js';
import { OrderError, type OrderWarning } from '../../resources/errors.js';
import { firstLife, standInBy, standInFor } from './stand-in.js';
import { Relatives } from './related-orders.js';
import { checkNumbering, claimantsOf, isAddOn, isStandInForAnother } from './same-message.js';

/** The stored message that is being applied. */
export interface Receipt {
  /** The same for a message and its resends. */
  fingerprint: string;
  /** Grows with each message that arrives. */
  sequence: number;
  feed: string;
  /** The sending application and facility. */
  sender: readonly string[];
}

/** One order of a message, and one order on the server that it applies to. */
export interface Assignment {
  draft: OrderDraft;
  order: KnownOrder;
  /** `repeat`: this very message was applied to the order before. */
  kind: 'create' | 'update' | 'repeat';
  /** Stands for this draft in the order's ledger. */
  applied: string;
  basedOn?: Reference;
  replaces?: KnownOrder[];
}

export interface AssignOptions {
  rules: MatchRules;
  receipt: Receipt;
  warn: (warning: OrderWarning) => void;
  /** The orders that an update created, and that another undelivered new order may be. */
  contested?: ReadonlySet<KnownOrder>;
  /** Takes each update whose order is not known, in place of the `order-not-found` error. */
  onNotFound?: (draft: OrderDraft) => void;
}

const MAX_AFTER = 100;

/** Decides which order each draft means, in the message's order. It adds new ones to `known`. */
export function assignOrders(
  message: OrderMessage,
  known: KnownOrders,
  options: AssignOptions,
): Assignment[] {
  const assigner = new Assigner(message, known, options);
  const assignments: Assignment[] = [];
  for (const draft of message.orders) assignments.push(...assigner.assign(draft));
  return assignments;
}

class Assigner {
  /** The orders that earlier drafts of the message took. A new order repeats none of them. */
  readonly #taken = new Set<KnownOrder>();
  /** The earlier drafts that updated each order, which may turn out to change nothing. */
  readonly #updates = new Map<KnownOrder, string[]>();
  readonly #keyCounts = new Map<string, number>();
  readonly #relatives: Relatives;

  constructor(
    private readonly message: OrderMessage,
    private readonly known: KnownOrders,
    private readonly options: AssignOptions,
  ) {
    this.#relatives = new Relatives(known, options.rules, options.warn);
  }

  assign(draft: OrderDraft): Assignment[] {
    const assignments = this.#match(draft);
    const orders = assignments.map(({ order }) => order);
    for (const { order, kind, applied } of assignments) {
      this.#taken.add(order);
      if (kind === 'update')
        this.#updates.set(order, [...(this.#updates.get(order) ?? []), applied]);
    }
    this.#relatives.note(draft, orders);
    return assignments.concat(this.#withdrawReplacements(draft, assignments));
  }

  #match(draft: OrderDraft): Assignment[] {
    const { receipt, rules } = this.options;
    const applied = appliedKey(receipt.fingerprint, draft.position);
    const key = this.#nextKey(draft);
    const target = draft.target && this.known.get(draft.target);
    const nearby = target
      ? [target]
      : this.known
          .withValueOf(numbersOf(draft.resource.identifier))
          .filter(({ ledger }) => !ledger.origin?.after?.includes(applied));
    const as =
      (kind: Assignment['kind']) =>
      (order: KnownOrder): Assignment => ({
        draft,
        order,
        kind,
        applied,
      });

    const done = nearby.filter(({ ledger }) => ledger.applied.includes(applied));
    if (done.length > 0) {
      return [...done.map(as('repeat')), ...this.#leftOver(draft, nearby, done).map(as('update'))];
    }
    if (target) return [as('update')(checkPatient(draft, target, rules))];
    if (draft.target) {
      this.options.warn({ position: draft.position, text: `${draft.target} is not on the server` });
      return [];
    }

    if (draft.event.action === 'place') {
      const parent = this.#relatives.parentOf(draft, key);
      const replaces = this.#relatives.predecessorsOf(draft, nearby, key);
      // What takes the place of an open order is new, even if an earlier replacement was its equal.
      const isOpen = ({ resource }: KnownOrder): boolean => !isFinished(resource.status);
      const pool = replaces.some(isOpen) ? nearby.filter(isOpen) : nearby;
      const order = this.#matchNew(draft, key, pool, [parent, ...replaces]);
      const assignment = order
        ? as('update')(order)
        : as('create')(this.#create(draft, key, nearby));
      assignment.basedOn = this.#relatives.basedOn(draft, parent);
      assignment.replaces = replaces;
      return [assignment];
    }

    const orders = this.#matchUpdate(draft, nearby);
    if (orders.length > 0) return orders.map(as('update'));
    if (!this.#mayCreate(draft, nearby)) return [];
    const basedOn = this.#relatives.basedOn(draft, this.#relatives.parentOf(draft, key));
    return [{ ...as('create')(this.#create(draft, key, nearby)), basedOn }];
  }

  #nextKey(draft: OrderDraft): string {
    const key = orderKey(draft, this.message.subject);
    const earlier = this.#keyCounts.get(key) ?? 0;
    this.#keyCounts.set(key, earlier + 1);
    return earlier === 0 ? key : twinKey(key, earlier);
  }

  #matchNew(
    draft: OrderDraft,
    key: string,
    nearby: KnownOrder[],
    relatives: (KnownOrder | undefined)[],
  ): KnownOrder | undefined {
    const free = nearby.filter((order) => !this.#taken.has(order));
    const same = free.find((order) => order.key === key);
    if (same) return same;
    const unrelated = free.filter((order) => !relatives.includes(order));
    return (
      matchNewOrder(draft, unrelated, this.options.rules) ?? this.#matchStandIn(draft, unrelated)
    );
  }

  // An update went ahead of its new order and created it, maybe with another service or time.
  #matchStandIn(draft: OrderDraft, orders: KnownOrder[]): KnownOrder | undefined {
    const { receipt, rules, contested, warn } = this.options;
    const order = standInFor(draft, orders, rules);
    if (!order?.native) return undefined;
    const isLate = receipt.sequence < (order.ledger.origin?.sequence ?? 0);
    const isTheOne =
      isLate && claimantsOf(order, this.message.orders).length === 1 && !contested?.has(order);
    const outcome = isTheOne ? 'is taken to be' : 'was created beside, and may duplicate,';
    warn({
      position: draft.position,
      text: `${describeDraft(draft)} ${outcome} ${describeOrders([order])}, which an update created`,
    });
    return isTheOne ? order : undefined;
  }

  #matchUpdate(draft: OrderDraft, nearby: KnownOrder[]): KnownOrder[] {
    const { rules, warn } = this.options;
    const pool = nearby.filter((order) => !isStandInForAnother(draft, order));
    const orders = matchUpdate(draft, pool, rules);
    const [order] = orders;
    if (!order) return [];
    if (orders.length === 1) {
      const tookIt = (other: OrderDraft): boolean => this.#relatives.meant(other, order);
      return isAddOn(draft, order, this.message.orders, tookIt) ? [] : orders;
    }
    checkNumbering(draft, orders, this.message.orders);
    if (orders.some((one) => fits(draft, one)) && !orders.every((one) => fits(draft, one))) {
      const text =
        `${describeDraft(draft)} names no service, so it was applied to all ${orders.length} ` +
        'orders with that number, though its time, specimen or body site fits only some';
      warn({ position: draft.position, text });
    }
    return orders;
  }

  // An update for all tests of a requisition, split over transactions and interrupted half way.
  #leftOver(draft: OrderDraft, nearby: KnownOrder[], done: KnownOrder[]): KnownOrder[] {
    const { receipt, rules } = this.options;
    const isSameArrival = done.some((order) => this.#isSameArrival(order));
    if (draft.event.action === 'place' || isNamed(draft.resource.code) || !isSameArrival) return [];
    const existed = nearby.filter(
      ({ ledger }) => (ledger.origin?.sequence ?? 0) < receipt.sequence,
    );
    const subjects = new Set(done.map(({ resource }) => resource.subject?.reference));
    const siblings = existed.filter(({ resource }) => subjects.has(resource.subject?.reference));
    return matchUpdate(draft, siblings, rules).filter((order) => !done.includes(order));
  }

  #mayCreate(draft: OrderDraft, nearby: KnownOrder[]): boolean {
    const { warn, onNotFound } = this.options;
    const { position } = draft;
    const stored = nearby.filter(({ native }) => native);
    const near = stored.length > 0 ? `same value is on ${describeOrders(stored)}` : '';
    if (this.message.subject && isNamed(draft.resource.code)) {
      const text = `no order was found for ${describeDraft(draft)}, so it was created`;
      warn({ position, text: near ? `${text}; the ${near}` : text });
      return true;
    }
    if (onNotFound) {
      onNotFound(draft);
      return false;
    }
    const advice =
      near &&
      ` The ${near}; if that is the order, pair the senders under the feed's matching.pairedSenders.`;
    const text =
      `No order was found for ${describeDraft(draft)}, and the message does not name both a ` +
      `patient and a service to create it from. It is applied by itself if that order arrives.${advice}`;
    throw new OrderError('order-not-found', text, position);
  }

  #create(draft: OrderDraft, usualKey: string, nearby: KnownOrder[]): KnownOrder {
    const { receipt, rules, warn } = this.options;
    const { feed, sender, sequence } = receipt;
    // The message may end an order and place its equal, which must not take that one's key.
    const keys = new Set(nearby.map(({ key }) => key));
    let key = usualKey;
    for (let nth = 1; keys.has(key); nth++) key = twinKey(usualKey, nth);

    const life = firstLife(draft, nearby, rules, sequence);
    if (life.status !== NEW_LIFE.status) {
      const text =
        `${describeDraft(draft)} starts as ${life.status}, since a newer message was for ` +
        'every order with that number';
      warn({ position: draft.position, text });
    }
    const earlier = nearby.flatMap((one) => [
      ...(one.unrecorded ?? []),
      ...(this.#updates.get(one) ?? []),
    ]);
    const after = earlier.length > 0 ? [...new Set(earlier)].slice(-MAX_AFTER) : undefined;
    const order: KnownOrder = {
      reference: draft.fullUrl,
      key,
      resource: draft.resource,
      ledger: {
        life,
        applied: [],
        marks: {},
        origin: { feed, sender, sequence, standIn: standInBy(draft.event), after },
        specimen: draft.specimen,
      },
    };
    this.known.add(order);
    return order;
  }

  // The filler is unable to replace an order, so the orders that were to replace it end.
  #withdrawReplacements(draft: OrderDraft, assignments: Assignment[]): Assignment[] {
    if (draft.event.undoes !== 'replace') return [];
    const withdrawal: OrderDraft = {
      fullUrl: `${draft.fullUrl}#withdrawal`,
      position: draft.position,
      resource: { resourceType: 'ServiceRequest' } as OrderDraft['resource'],
      event: { code: draft.event.code, action: 'stop' },
      parts: [],
    };
    // A replayed or late refusal is not about the replacements that were made since.
    const { sequence } = this.options.receipt;
    return assignments
      .filter(({ kind, order }) => kind !== 'repeat' || this.#isSameArrival(order))
      .flatMap(({ order, applied }) =>
        this.known
          .withValueOf((order.ledger.replacedBy ?? []).map(keyIdentifier))
          .filter(({ ledger }) => (ledger.origin?.sequence ?? 0) <= sequence)
          .map((other) => ({
            draft: withdrawal,
            order: other,
            kind: other.ledger.applied.includes(applied) ? 'repeat' : 'update',
            applied,
          })),
      );
  }

  /** Of an order that has had the message: whether that was this copy of it, and no earlier one. */
  #isSameArrival({ ledger }: KnownOrder): boolean {
    return (ledger.marks[ANY] ?? 0) >= this.options.receipt.sequence;
  }
}
