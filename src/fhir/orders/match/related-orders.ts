import type { Reference } from 'fhir/r4.js';
import { isSameConcept } from '../../model/concepts.js';
import type { OrderDraft } from '../../model/order-message.js';
import { describeIdentifiers, numbersOf } from '../../model/order-numbers.js';
import type { ApplyContext } from '../context.js';
import type { KnownOrder } from '../state/known-orders.js';
import { carrying, hasValueOf } from './by-number.js';
import { withoutSucceeded } from './replacements.js';
import { compareWithPatient, isOwnPatient } from './same-patient.js';

/** Finds the parent of a new order, and the orders that it replaces. It serves one message. */
export class RelatedOrders {
  readonly #byDraft = new Map<string, KnownOrder[]>();
  /** The last PA, which is the parent of each CH after it that names none. */
  #parent: KnownOrder | undefined;

  constructor(private readonly context: ApplyContext) {}

  /** Notes which orders a draft turned out to mean, for the drafts after it. */
  note(draft: OrderDraft, orders: KnownOrder[]): void {
    this.#byDraft.set(draft.fullUrl, orders);
    if (draft.event.code === 'PA') this.#parent = orders[0];
  }

  /** Whether an earlier draft meant this order. */
  meant({ fullUrl }: OrderDraft, order: KnownOrder): boolean {
    return this.#byDraft.get(fullUrl)?.includes(order) ?? false;
  }

  parentOf({ parent, event }: OrderDraft, ownKey: string): KnownOrder | undefined {
    if (!parent) return event.code === 'CH' ? this.#parent : undefined;
    const isForPatient = (order: KnownOrder): boolean =>
      ['same', 'alike', 'unnamed'].includes(compareWithPatient(order, this.context));
    let candidates = this.context.orders
      .withValueOf(parent.numbers)
      .filter((order) => order.key !== ownKey && isForPatient(order))
      .filter((order) => parent.numbers.some((number) => hasValueOf(order, number)));
    const preferences: ((order: KnownOrder) => boolean)[] = [
      (order) => parent.numbers.every((number) => hasValueOf(order, number)),
      (order) =>
        [order.resource.code, order.ledger.fillerCode].some((code) =>
          isSameConcept(parent.service, code),
        ),
      (order) => order === this.#parent,
      (order) => order.native !== undefined && !order.resource.basedOn,
      (order) => !order.parent,
      (order) => withoutSucceeded(candidates).includes(order),
    ];
    for (const isPreferred of preferences) {
      if (candidates.some(isPreferred)) candidates = candidates.filter(isPreferred);
    }
    return candidates.length === 1 ? candidates[0] : undefined;
  }

  basedOn(draft: OrderDraft, parent: KnownOrder | undefined): Reference | undefined {
    if (parent) return { reference: parent.reference };
    const identifier = draft.parent?.numbers[0];
    if (!identifier) return undefined;
    this.context.warn({
      position: draft.position,
      text:
        `no single parent order has ${describeIdentifiers([identifier])}, ` +
        'so the order names its parent by that number alone',
    });
    return { identifier };
  }

  /** The orders that the draft replaces. */
  predecessorsOf(draft: OrderDraft, nearby: KnownOrder[], ownKey: string): KnownOrder[] {
    if (draft.replaces) return draft.replaces.flatMap((url) => this.#byDraft.get(url) ?? []);
    if (draft.event.code !== 'RO') return [];
    // The RP came in a message of its own, so only a shared number ties the two.
    return carrying(nearby, numbersOf(draft.resource.identifier)).filter(
      (order) =>
        order.key !== ownKey &&
        order.ledger.replacedBy?.length === 0 &&
        isOwnPatient(order, this.context),
    );
  }
}
