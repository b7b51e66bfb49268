import type { Identifier, ServiceRequest } from 'fhir/r4.js';
import { isSameConcept } from '../../model/concepts.js';
import type { Progress } from '../../model/order-message.js';
import { localReference, referenceTo } from '../../model/references.js';
import type { NativeResource, Release } from '../../releases/release.js';
import { keyOf } from '../../resources/keys.js';
import { adoptedKey } from './keys.js';
import { emptyLedger, readLedger, type Ledger } from './ledger.js';
import { reconcile } from './lifecycle.js';

/** An order on the server, or one that the message in hand creates. */
export interface KnownOrder {
  /** `Type/id`, or the draft's `fullUrl` while the order is new. */
  reference: string;
  key: string;
  /** As the server has it; absent while the order is new. */
  native?: NativeResource;
  /** As R4. */
  resource: ServiceRequest;
  ledger: Ledger;
  /** The reference of the order that it is based on. */
  parent?: string;
  /** The progress that the gateway last wrote, to tell when somebody else has moved it. */
  writtenProgress?: Progress;
  /** The messages that were applied and changed nothing, which its stored ledger lacks. */
  unrecorded?: string[];
  /** An earlier order of the message in hand is the filler's stop of this one. */
  isBeingStopped?: boolean;
  /** The resource holds several orders, as a DiagnosticOrder by another writer can. */
  compound?: boolean;
}

export function storedOrder(
  native: NativeResource,
  release: Release,
  serverUrl: string,
): KnownOrder {
  const resource = release.read(native) as ServiceRequest;
  const reference = referenceTo(native);
  const ledger = readLedger(resource) ?? emptyLedger();
  return {
    reference,
    key: keyOf(resource.identifier) ?? adoptedKey(reference),
    native,
    resource,
    ledger: {
      ...ledger,
      life: reconcile(ledger.life, resource.status),
      fillerCode: fillerCodeOf(ledger, resource),
    },
    parent: resource.basedOn
      ?.map((link) => localReference(link.reference, serverUrl))
      .find((link) => release.orderTypes.some((type) => link?.startsWith(`${type}/`))),
    writtenProgress: ledger.life.progress,
    compound: Array.isArray(native.item) && native.item.length > 1,
  };
}

/** The filler's name for the order, which is stale if an app has changed the service since. */
function fillerCodeOf(
  { fillerCode, service }: Ledger,
  { code }: ServiceRequest,
): Ledger['fillerCode'] {
  return fillerCode && isSameConcept(service, code) === false
    ? { ...fillerCode, stale: true }
    : fillerCode;
}

/** Enough to show that a number has several orders, and who placed them. */
const NEW_ORDERS_SHOWN = 8;

/** The orders that a message could mean, by the values of their identifiers. */
export class KnownOrders {
  readonly #byReference = new Map<string, KnownOrder>();
  /** By the reference of their parent. */
  readonly #children = new Map<string, KnownOrder[]>();
  readonly #byValue = new Map<string | undefined, KnownOrder[]>();
  /** As `#byValue`, with only the first few of the orders that the message in hand creates. */
  readonly #fewByValue = new Map<string | undefined, KnownOrder[]>();
  readonly #newKeys = new Set<string>();

  add(order: KnownOrder): void {
    if (this.#byReference.has(order.reference)) return;
    this.#byReference.set(order.reference, order);
    if (order.parent) this.#addChild(order.parent, order);
    if (!order.native) this.#newKeys.add(order.key);
    for (const { value } of order.resource.identifier ?? []) {
      const others = this.#byValue.get(value);
      if (others) others.push(order);
      else this.#byValue.set(value, [order]);

      const few = this.#fewByValue.get(value) ?? [];
      this.#fewByValue.set(value, few);
      const isAlike = (other: KnownOrder): boolean =>
        !other.native && !other.parent === !order.parent;
      if (order.native || few.filter(isAlike).length < NEW_ORDERS_SHOWN) few.push(order);
    }
  }

  get(reference: string): KnownOrder | undefined {
    return this.#byReference.get(reference);
  }

  /** Whether the message in hand creates an order with this key. */
  hasNew(key: string): boolean {
    return this.#newKeys.has(key);
  }

  parentOf({ parent }: KnownOrder): KnownOrder | undefined {
    return parent === undefined ? undefined : this.get(parent);
  }

  childrenOf({ reference }: KnownOrder): readonly KnownOrder[] {
    return this.#children.get(reference) ?? [];
  }

  /** Its children, their children, and so on. */
  descendantsOf(order: KnownOrder): Set<KnownOrder> {
    const all = new Set(this.childrenOf(order));
    for (const one of all) for (const child of this.childrenOf(one)) all.add(child);
    return all;
  }

  /** Makes an order that is known already the child of another. */
  adopt(parent: KnownOrder, child: KnownOrder): void {
    child.parent = parent.reference;
    this.#addChild(parent.reference, child);
  }

  #addChild(parent: string, child: KnownOrder): void {
    const others = this.#children.get(parent);
    if (others) others.push(child);
    else this.#children.set(parent, [child]);
  }

  all(): KnownOrder[] {
    return [...this.#byReference.values()];
  }

  /** The orders that have the value of any of these identifiers, in any system. */
  withValueOf(identifiers: readonly Identifier[]): KnownOrder[] {
    return [...new Set(identifiers.flatMap(({ value }) => this.#byValue.get(value) ?? []))];
  }

  /** As `withValueOf`, for a new order. That repeats none of its own message's, so a few of those do. */
  besideNewOrder(identifiers: readonly Identifier[]): KnownOrder[] {
    return [...new Set(identifiers.flatMap(({ value }) => this.#fewByValue.get(value) ?? []))];
  }
}
