import type { Identifier, ServiceRequest } from 'fhir/r4.js';
import type { Progress } from '../../model/order-message.js';
import { referenceTo } from '../../model/references.js';
import type { NativeResource, Release } from '../../releases/release.js';
import { keyOf } from '../../resources/keys.js';
import { adoptedKey } from './keys.js';
import { readLedger, type Ledger } from './ledger.js';
import { NEW_LIFE, reconcile } from './lifecycle.js';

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
