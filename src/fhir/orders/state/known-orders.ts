import type { Identifier, ServiceRequest } from 'fhir/r4.js';
import type { Progress } from '../../model/order-message.js';
import type { NativeResource, Release } from '../../releases/release.js';
import { describeConcept, startOf } from '../../model/concepts.js';
import { adoptedKey, keyOf } from './keys.js';
import { readLedger, type Ledger } from './ledger.js';
import { NEW_LIFE, reconcile } from './lifecycle.js';
import { describeIdentifiers, numbersOf } from '../../model/order-numbers.js';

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
  /** The progress that the gateway last wrote, to tell when somebody else has moved it. */
  writtenProgress?: Progress;
  /** The messages that were applied and changed nothing, which its stored ledger lacks. */
  unrecorded?: string[];
  /** The resource holds several orders, as a DiagnosticOrder by another writer can. */
  compound?: boolean;
}

export function referenceTo({ resourceType, id }: NativeResource): string {
  return `${resourceType}/${id}`;
}

export function storedOrder(native: NativeResource, release: Release): KnownOrder {
  const resource = release.read(native) as ServiceRequest;
  const reference = referenceTo(native);
  const ledger = readLedger(resource) ?? { life: NEW_LIFE, applied: [], marks: {} };
  return {
    reference,
    key: keyOf(resource.identifier) ?? adoptedKey(reference),
    native,
    resource,
    ledger: { ...ledger, life: reconcile(ledger.life, resource.status) },
    writtenProgress: ledger.life.progress,
    compound: Array.isArray(native.item) && native.item.length > 1,
  };
}

const MAX_DESCRIBED = 5;

/** For an operator who has to decide which order a message meant. */
export function describeOrders(orders: readonly KnownOrder[]): string {
  const described = orders.slice(0, MAX_DESCRIBED).map(({ reference, native, resource }) => {
    const facts = [
      describeConcept(resource.code),
      resource.status,
      startOf(resource),
      resource.subject?.reference && `for ${resource.subject.reference}`,
      describeIdentifiers(numbersOf(resource.identifier)),
    ];
    return `${native ? reference : 'an order in this message'} [${facts.filter(Boolean).join('; ')}]`;
  });
  const more = orders.length - described.length;
  return described.join(' and ') + (more > 0 ? ` and ${more} more` : '');
}

/** The orders that a message could mean, by the values of their identifiers. */
export class KnownOrders {
  readonly #byReference = new Map<string, KnownOrder>();
  readonly #byValue = new Map<string | undefined, KnownOrder[]>();

  add(order: KnownOrder): void {
    if (this.#byReference.has(order.reference)) return;
    this.#byReference.set(order.reference, order);
    for (const { value } of order.resource.identifier ?? []) {
      const others = this.#byValue.get(value);
      if (others) others.push(order);
      else this.#byValue.set(value, [order]);
    }
  }

  get(reference: string): KnownOrder | undefined {
    return this.#byReference.get(reference);
  }

  all(): KnownOrder[] {
    return [...this.#byReference.values()];
  }

  /** The orders that have the value of any of these identifiers, in any system. */
  withValueOf(identifiers: readonly Identifier[]): KnownOrder[] {
    return [...new Set(identifiers.flatMap(({ value }) => this.#byValue.get(value) ?? []))];
  }
}
