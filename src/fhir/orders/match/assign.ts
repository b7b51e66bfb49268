import { isNamed } from '../../model/concepts.js';
import type { OrderDraft, OrderMessage } from '../../model/order-message.js';
import { numbersOf } from '../../model/order-numbers.js';
import { keyIdentifier } from '../../resources/keys.js';
import type { ApplyContext } from '../context.js';
import { describeDraft, describeOrders, notFound } from '../errors.js';
import { appliedKey, orderKey, twinKey } from '../state/keys.js';
import type { KnownOrder } from '../state/known-orders.js';
import { NEW_LIFE } from '../state/lifecycle.js';
import { ANY } from '../state/out-of-order.js';
import type { Assignment } from '../assignment.js';
import { matchNewOrder } from './new-order.js';
import { RelatedOrders } from './related-orders.js';
import { checkNumbering, claimantsOf, isAddOn, isStandInForAnother } from './same-message.js';
import { isOpen } from './same-patient.js';
import { fits } from './siblings.js';
import { firstLife, standInBy, standInFor } from './stand-in.js';
import { checkTarget, matchUpdate } from './update.js';

const MAX_AFTER = 100;

/**
 * Decides which order each draft means, in the message's order, and adds new ones to the context.
 * `onNotFound` takes each update whose order is not known, in place of the `order-not-found` error.
 */
export function assignOrders(
  message: OrderMessage,
  context: ApplyContext,
  onNotFound?: (draft: OrderDraft) => void,
): Assignment[] {
  const assigner = new Assigner(message, context, onNotFound);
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
  readonly #relatives: RelatedOrders;

  constructor(
    private readonly message: OrderMessage,
    private readonly context: ApplyContext,
    private readonly onNotFound?: (draft: OrderDraft) => void,
  ) {
    this.#relatives = new RelatedOrders(context);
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
    const { receipt } = this.context;
    const applied = appliedKey(receipt.fingerprint, draft.position);
    const key = this.#nextKey(draft);
    const target = draft.target && this.context.orders.get(draft.target);
    const nearby = target
      ? [target]
      : this.context.orders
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
    if (target) {
checkTarget(draft, target, this.context);
return [as('update')(target)];
}
    if (draft.target) {
      this.context.warn({ position: draft.position, text: `${draft.target} is not on the server` });
      return [];
    }

    if (draft.event.action === 'place') {
      const parent = this.#relatives.parentOf(draft, key);
      const replaces = this.#relatives.predecessorsOf(draft, nearby, key);
      // What takes the place of an open order is new, even if an earlier replacement was its equal.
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
      matchNewOrder(draft, unrelated, this.context) ?? this.#matchStandIn(draft, unrelated)
    );
  }

  // An update went ahead of its new order and created it, maybe with another service or time.
  #matchStandIn(draft: OrderDraft, orders: KnownOrder[]): KnownOrder | undefined {
    const { receipt, contested, warn } = this.context;
    const order = standInFor(draft, orders, this.context);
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
    const { warn } = this.context;
    const pool = nearby.filter((order) => !isStandInForAnother(draft, order));
    const orders = matchUpdate(draft, pool, this.context);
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
    const { receipt } = this.context;
    const isSameArrival = done.some((order) => this.#isSameArrival(order));
    if (draft.event.action === 'place' || isNamed(draft.resource.code) || !isSameArrival) return [];
    const existed = nearby.filter(
      ({ ledger }) => (ledger.origin?.sequence ?? 0) < receipt.sequence,
    );
    const subjects = new Set(done.map(({ resource }) => resource.subject?.reference));
    const siblings = existed.filter(({ resource }) => subjects.has(resource.subject?.reference));
    return matchUpdate(draft, siblings, this.context).filter((order) => !done.includes(order));
  }

  #mayCreate(draft: OrderDraft, nearby: KnownOrder[]): boolean {
    const { context, onNotFound } = this;
    const { position } = draft;
    const stored = nearby.filter(({ native }) => native);
    if (this.message.subject && isNamed(draft.resource.code)) {
      const text = `no order was found for ${describeDraft(draft)}, so it was created`;
      const near = stored.length > 0 ? `; the same value is on ${describeOrders(stored)}` : '';
      context.warn({ position, text: text + near });
      return true;
    }
    if (onNotFound) {
      onNotFound(draft);
      return false;
    }
    throw notFound(draft, stored);
  }

  #create(draft: OrderDraft, usualKey: string, nearby: KnownOrder[]): KnownOrder {
    const { receipt, warn } = this.context;
    const { feed, sender, sequence } = receipt;
    // The message may end an order and place its equal, which must not take that one's key.
    const keys = new Set(nearby.map(({ key }) => key));
    let key = usualKey;
    for (let nth = 1; keys.has(key); nth++) key = twinKey(usualKey, nth);

    const life = firstLife(draft, nearby, this.context);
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
    this.context.orders.add(order);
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
    const { sequence } = this.context.receipt;
    return assignments
      .filter(({ kind, order }) => kind !== 'repeat' || this.#isSameArrival(order))
      .flatMap(({ order, applied }) =>
        this.context.orders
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
    return (ledger.marks[ANY] ?? 0) >= this.context.receipt.sequence;
  }
}
