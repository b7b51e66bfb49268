import { isNamed } from '../../model/concepts.js';
import type { OrderDraft, OrderMessage } from '../../model/order-message.js';
import { numbersOf } from '../../model/order-numbers.js';
import { assignTo, isSameArrival, type Assignment } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { notFound } from '../errors.js';
import { appliedKey, orderKey, plainKey, twinKey } from '../state/keys.js';
import type { KnownOrder } from '../state/known-orders.js';
import { stops } from '../state/lifecycle.js';
import { hasPlacer, speakerOf, yieldToFiller } from '../state/roles.js';
import { underPlacerNumber, withSameSpecimen } from './by-number.js';
import { childOfNewOrder, type NewChild } from './children.js';
import { asStatus } from './fillers-new-order.js';
import { matchNewOrder, type Keys } from './new-order.js';
import { newOrderFrom, type Creation } from './origin.js';
import { RelatedOrders } from './related-orders.js';
import { isPlacedLater, withdrawReplacements } from './replacements.js';
import { checkUpdateOfAll, isAddOn, isStandInForAnother } from './same-message.js';
import { isOpen, subjectOf } from './same-patient.js';
import { isSameService } from './siblings.js';
import { warnOfStandIn } from './stand-in.js';
import { matchUpdate } from './update.js';

/**
 * Decides which order each draft means, in the message's order, and adds new ones to the context.
 * `onNotFound` takes each update whose order is not known, in place of the `order-not-found` error.
 * A result whose order is not known is no error, and gets no assignment.
 */
export function assignOrders(
  message: OrderMessage,
  context: ApplyContext,
  onNotFound?: (draft: OrderDraft) => void,
): Assignment[] {
  const assigner = new Assigner(message, context, onNotFound);
  return message.orders.flatMap((draft) => assigner.assign(draft));
}

/** The orders that a new one is related to. */
type Relatives = Partial<NewChild> & Pick<Creation, 'succeeds'> & { replaced?: KnownOrder };

class Assigner {
  /** The orders that earlier drafts of the message took. A new order repeats none of them. */
  readonly #taken = new Set<KnownOrder>();
  /** The earlier drafts that updated each order, which may turn out to change nothing. */
  readonly #updates = new Map<KnownOrder, string[]>();
  readonly #keyCounts = new Map<string, number>();
  readonly #related: RelatedOrders;

  constructor(
    private readonly message: OrderMessage,
    private readonly context: ApplyContext,
    private readonly onNotFound?: (draft: OrderDraft) => void,
  ) {
    this.#related = new RelatedOrders(context);
  }

  assign(draft: OrderDraft): Assignment[] {
    const assignments = this.#match(draft);
    for (const { order, kind, applied, speaker } of assignments) {
      this.#taken.add(order);
      if (speaker.role === 'filler' && stops(draft.event)) order.isBeingStopped = true;
      if (kind === 'update')
        this.#updates.set(order, [...(this.#updates.get(order) ?? []), applied]);
    }
    this.#related.note(
      draft,
      assignments.map(({ order }) => order),
    );
    return assignments.concat(withdrawReplacements(assignments, this.context));
  }

  #match(draft: OrderDraft): Assignment[] {
    const { context } = this;
    const applied = appliedKey(context.receipt.fingerprint, draft.position);
    const keys = this.#nextKeys(draft);
    const parent = this.#related.parentOf(draft, keys.key);
    const nearby = nearbyOrders(draft, parent, context).filter(
      ({ ledger }) => draft.target || !ledger.origin?.after?.includes(applied),
    );

    for (const order of nearby) yieldToFiller(order, draft, context);

    const done = nearby.filter(({ ledger }) => ledger.applied.includes(applied));
    if (done.length > 0) {
      const repeats = done.map((order) => assignTo(draft, order, 'repeat', context));
      const rest = this.#leftOver(draft, nearby, done);
      return [...repeats, ...rest.map((order) => assignTo(draft, order, 'update', context))];
    }
    if (draft.target && nearby.length === 0) {
      context.warn({ position: draft.position, text: `${draft.target} is not on the server` });
      return [];
    }
    if (draft.event.action !== 'place' || draft.target) {
      return (
        this.#update(draft, keys, nearby, parent) ?? this.#standIn(draft, keys, nearby, parent)
      );
    }
    const status = asStatus(draft, nearby, context);
    return (
      (status && this.#update(status, keys, nearby, parent)) ??
      this.#place(draft, keys, nearby, parent)
    );
  }

  #nextKeys(draft: OrderDraft): Keys {
    const nth = (key: string, earlier: number): string =>
      earlier === 0 ? key : twinKey(key, earlier);
    const key = orderKey(draft, this.message.subject);
    const earlier = this.#keyCounts.get(key) ?? 0;
    this.#keyCounts.set(key, earlier + 1);
    const plain = (draft.modifiers ?? draft.steps) ? plainKey(draft, this.message.subject) : key;
    return { key: nth(key, earlier), plain: nth(plain, earlier) };
  }

  #place(draft: OrderDraft, keys: Keys, nearby: KnownOrder[], parent?: KnownOrder): Assignment[] {
    const { context, message } = this;
    const replaces = this.#related.predecessorsOf(draft, nearby, keys.key);
    // What takes the place of an open order is new, even if an earlier replacement was its equal.
    const pool = replaces.some(isOpen) ? nearby.filter(isOpen) : nearby;
    const free = pool.filter((order) => !this.#taken.has(order));
    const relatives = [parent, ...replaces];
    const match = matchNewOrder(draft, keys, free, relatives, message.orders, context);
    const { order, succeeds, adopts = [], ...reading } = match;
    if (order) {
      const basedOn = this.#related.basedOn(draft, parent);
      return [{ ...assignTo(draft, order, 'update', context), ...reading, basedOn, replaces }];
    }
    const child = childOfNewOrder(draft, parent, nearby, message.orders, context);
    const created = this.#create(draft, keys, nearby, {
      parent,
      succeeds,
      replaced: replaces[0],
      ...child,
    });
    for (const draw of adopts) context.orders.adopt(created.order, draw);
    return [{ ...created, replaces }];
  }

  /** Undefined if the update finds no order, and makes no child. */
  #update(
    draft: OrderDraft,
    keys: Keys,
    nearby: KnownOrder[],
    parent?: KnownOrder,
  ): Assignment[] | undefined {
    const { context } = this;
    const drafts = this.message.orders;
    const pool = nearby.filter((order) => !isStandInForAnother(draft, order));
    const { orders, child, ...reading } = matchUpdate(draft, pool, parent, drafts, context);
    if (child) return [this.#create(draft, keys, nearby, child)];

    const [order] = orders;
    if (!order) return undefined;
    const tookIt = (other: OrderDraft): boolean => this.#related.meant(other, order);
    if (orders.length > 1) checkUpdateOfAll(draft, orders, drafts, context.warn);
    else if (!draft.target && isAddOn(draft, order, drafts, tookIt)) return undefined;
    return orders.map((one) => ({ ...assignTo(draft, one, 'update', context), ...reading }));
  }

  // An update for all tests of a requisition, split over transactions and interrupted half way.
  #leftOver(draft: OrderDraft, nearby: KnownOrder[], done: KnownOrder[]): KnownOrder[] {
    const { context } = this;
    const isForAll =
      draft.event.action !== 'place' && !isNamed(draft.resource.code) && !draft.target;
    if (!isForAll || !done.some((order) => isSameArrival(order, context))) return [];
    const subjects = new Set(done.map(subjectOf));
    const siblings = nearby
      .filter(({ ledger }) => (ledger.origin?.sequence ?? 0) < context.receipt.sequence)
      .filter((order) => subjects.has(subjectOf(order)));
    const { orders } = matchUpdate(draft, siblings, undefined, this.message.orders, context);
    return orders.filter((order) => !done.includes(order));
  }

  /** An update with no order creates one, if it says enough. */
  #standIn(draft: OrderDraft, keys: Keys, nearby: KnownOrder[], parent?: KnownOrder): Assignment[] {
    const { context, onNotFound } = this;
    if (draft.event.result || draft.target) return [];
    const stored = nearby.filter(({ native }) => native);
    if (!this.message.subject || !isNamed(draft.resource.code) || draft.unnumbered) {
      if (!onNotFound) throw notFound(draft, stored);
      onNotFound(draft);
      return [];
    }
    warnOfStandIn(draft, stored, context);
    return [this.#create(draft, keys, nearby, { parent })];
  }

  #create(
    draft: OrderDraft,
    { key }: Keys,
    nearby: KnownOrder[],
    { parent, kind: child, isWholeDraw, succeeds, replaced }: Relatives,
  ): Assignment {
    const { context } = this;
    const { role } = speakerOf(
      draft,
      parent ?? replaced ?? siblingOf(draft, nearby, context),
      context,
    );
    const earlier = nearby.flatMap((one) => this.#updates.get(one) ?? []);
    const order = newOrderFrom(
      draft,
      { key, role, nearby, earlier, parent, child, isWholeDraw, succeeds },
      context,
    );
    context.orders.add(order);
    return {
      ...assignTo(draft, order, 'create', context, { role, separate: false }),
      basedOn: this.#related.basedOn(draft, parent),
    };
  }
}

/** The orders that share a value with the draft's numbers, or that stand in for those. */
function nearbyOrders(
  draft: OrderDraft,
  parent: KnownOrder | undefined,
  context: ApplyContext,
): KnownOrder[] {
  const { orders } = context;
  const target = draft.target && orders.get(draft.target);
  if (draft.target) return target ? [target, ...orders.childrenOf(target)] : [];
  const numbers = numbersOf(draft.resource.identifier);
  const isNew = draft.event.action === 'place' && draft.event.code !== 'RO';
  const numbered = (isNew ? orders.besideNewOrder(numbers) : orders.withValueOf(numbers)).filter(
    (one) => !isPlacedLater(one, context),
  );
  if (!draft.unnumbered || draft.event.action === 'place') return numbered;
  const children = parent
    ? orders.childrenOf(parent).filter((one) => isSameService(draft, one))
    : [];
  return [...new Set([...numbered, ...children, ...withSameSpecimen(draft, context)])];
}

/** An order under the same placer number, which shows what role the sender of a new one has. */
function siblingOf(
  draft: OrderDraft,
  nearby: readonly KnownOrder[],
  context: ApplyContext,
): KnownOrder | undefined {
  return underPlacerNumber(draft, nearby, context).find(hasPlacer);
}
