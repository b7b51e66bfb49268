// A resend is normally only acknowledged. But a sender also resends to refill a FHIR server that was
// wiped or restored from a backup, and then the message must be delivered again.
import { identifiersOf } from '../../fhir/resources/loaded.js';
import type { Written } from '../../fhir/resources/transaction.js';
import type { NativeResource } from '../../fhir/releases/release.js';
import { FhirError } from '../../fhir/rest/fhir-error.js';
import { writtenAt } from '../../fhir/watch/changes.js';
import { originOf } from '../runtime/log.js';
import type { Runtime } from '../runtime/runtime.js';

/** What delivery stored with the message. */
interface Result {
  written?: Written[];
  orders?: { reference: string; numbers: string[] }[];
  reports?: { reference: string }[];
}

const NOTE = 'It was sent again, and the FHIR server no longer has what it wrote.';

/** Looks at resends one at a time, after their ACKs, so that they keep their order. */
export class Resends {
  readonly #waiting = new Set<string>();
  #turn = Promise.resolve();

  constructor(
    private readonly runtime: Runtime,
    private readonly closing: AbortSignal,
  ) {}

  /** Queues the delivered message again if the server has lost its effect. */
  check(id: string): void {
    if (this.#waiting.has(id)) return;
    this.#waiting.add(id);
    this.#turn = this.#turn.then(async () => {
      this.#waiting.delete(id);
      try {
        if (!this.closing.aborted) await this.#check(id);
      } catch (error) {
        const facts = error instanceof FhirError ? { code: error.code } : originOf(error);
        if (!this.closing.aborted)
          this.runtime.log.warn({ id, ...facts }, 'a resend was not compared with the FHIR server');
      }
    });
  }

  async #check(id: string): Promise<void> {
    const { queue, fhir, log } = this.runtime;
    const stored = await queue.messages.get(id);
    if (stored?.state !== 'delivered' || stored.resubmittedAs) return;
    const { written = [], orders = [], reports = [] } = (stored.result ?? {}) as Result;
    const references = new Set([...orders, ...reports].map(({ reference }) => reference));
    if (references.size === 0 && written[0]) references.add(written[0].reference);

    for (const reference of references) {
      const found = await fhir.client.lookUp(reference);
      // What somebody deleted is not brought back.
      if (found === 'deleted') continue;
      const version = written.findLast((one) => one.reference === reference)?.versionId;
      const numbers = orders.find((one) => one.reference === reference)?.numbers ?? [];
      if (
        found !== 'unknown' &&
        carries(found, numbers) &&
        !isBefore(found, version, stored.receivedAt)
      )
        continue;
      log.warn({ id }, 'the FHIR server has lost what a message wrote; its resend is delivered');
      await queue.messages.retry(id, {
        actor: 'ordergate',
        note: NOTE,
        context: { ...stored.context, remap: false },
      });
      return;
    }
  }
}

/** False if the server has given the order's id to another order. */
function carries(order: NativeResource, numbers: string[]): boolean {
  return (
    numbers.length === 0 || identifiersOf(order).some(({ value = '' }) => numbers.includes(value))
  );
}

/** Whether the resource is at an earlier version than the one that the message wrote. */
function isBefore(
  resource: NativeResource,
  written: string | undefined,
  receivedAt: number,
): boolean {
  const version = resource.meta?.versionId;
  if (written === undefined || version === written) return false;
  const ahead = Number(version) - Number(written);
  return Number.isNaN(ahead) ? writtenAt(resource) < receivedAt : ahead < 0;
}
