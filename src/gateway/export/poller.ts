import { setTimeout as sleep } from 'node:timers/promises';
import { referenceTo } from '../../fhir/model/references.js';
import type { NativeResource } from '../../fhir/releases/release.js';
import { FhirError } from '../../fhir/rest/fhir-error.js';
import { changedSince, deletedSince, serverTime, writtenAt } from '../../fhir/watch/changes.js';
import { Cursor } from '../../fhir/watch/cursor.js';
import { QueueError, type Lease } from '../../queue/index.js';
import { originOf } from '../runtime/log.js';
import type { Services } from '../services.js';
import { exportChanges, exportDeletion, readBatch } from './exporter.js';
import type { Destination } from '../channels/settings.js';
import type { Batch } from './outbox.js';
import {
  hasCheckpoint,
  hasStarts,
  noteFirstRuns,
  openCheckpoint,
  advanceCheckpoint,
} from './checkpoint.js';

/** The signal that makes the poller poll at once, whichever process it is in. */
export const WAKE = 'export';

/** Between polls, however often it is woken. */
const SHORTEST_PAUSE = 50;
/** A stamp this far ahead of our clock is checked against the server's. */
const SUSPICIOUS_LEAD = 5000;

/** What the process that polls says of it. */
export type WatchStatus = { polledAt?: number; error?: string };

interface Watch {
  cursor: Cursor;
  starts: Record<string, number>;
  /** The versions that were exported but that the next poll will read again, with their times. */
  handled: Map<string, number>;
}

/** Polls the FHIR server for changed orders. Of several processes, the one with the lease does. */
export class Poller {
  /**
   * Where exporting starts if Redis has no checkpoint. It moves on with the polls, so that after a
   * loss of Redis's data the orders that were sent count as known, and are not placed again.
   */
  #ranAt = Date.now();
  readonly #lease: Lease;
  readonly #stopListening: () => void;
  readonly #running: Promise<void>;
  #pause = new AbortController();
  #isClosed = false;
  #watch: Watch | undefined;
  #status: WatchStatus = {};
  #hasWarnedOfHistory = false;

  constructor(private readonly services: Services) {
    const wake = (): void => this.#pause.abort();
    this.#lease = services.queue.lease('export', { onChange: wake });
    this.#stopListening = services.queue.signals.listen(WAKE, wake);
    this.#running = this.#run();
  }

  /** Undefined while another process polls. */
  get status(): WatchStatus | undefined {
    return this.#lease.held ? this.#status : undefined;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#pause.abort();
    this.#stopListening();
    await this.#running;
    await this.#lease.close();
  }

  async #run(): Promise<void> {
    await noteFirstRuns(this.services, this.#ranAt).catch((error) => this.#report(error));
    while (!this.#isClosed) {
      this.#pause = new AbortController();
      const { signal } = this.#pause;
      let retryAfter = 0;
      try {
        if (this.#lease.held) await this.#poll();
        else await this.#standBy();
      } catch (error) {
        this.#report(error);
        retryAfter = (error instanceof FhirError && error.retryAfter) || 0;
      }
      const pause = Math.max(this.services.config.export.interval, retryAfter);
      await sleep(SHORTEST_PAUSE);
      await sleep(Math.max(pause - SHORTEST_PAUSE, 0), undefined, { signal }).catch(() => {});
    }
  }

  async #standBy(): Promise<void> {
    this.#watch = undefined;
    const now = Date.now();
    if (await hasCheckpoint(this.services)) this.#ranAt = now;
  }

  async #poll(): Promise<void> {
    const { fhir, log } = this.services;
    const polledFrom = Date.now();
    if (this.#watch && !(await hasStarts(this.services, this.#watch.starts))) {
      log.warn('the export position in Redis is gone or was changed; exporting starts anew');
      this.#watch = undefined;
    }
    const { orderTypes } = await fhir.release();
    const watch = (this.#watch ??= await this.#open());
    const { cursor, handled } = watch;
    const began = performance.now();
    const from = cursor.from(began);
    let newest = 0;
    for (const type of orderTypes) {
      for await (const natives of changedSince(fhir.client, type, from)) {
        if (!this.#lease.held) return;
        await this.#takeChanges(natives, watch);
        newest = Math.max(newest, ...natives.map(writtenAt));
      }
      newest = Math.max(newest, await this.#takeDeletions(type, from, watch));
    }
    // One resource that is stamped in the future must not carry the cursor past the present.
    if (newest > Date.now() + SUSPICIOUS_LEAD) {
      newest = Math.min(newest, (await serverTime(fhir.client, orderTypes[0] ?? '')) ?? newest);
    }

    const { settled } = cursor;
    cursor.polled({ began, ended: performance.now(), from, newest });
    if (cursor.settled > settled) {
      for (const [version, time] of handled) if (time < cursor.settled) handled.delete(version);
      await advanceCheckpoint(this.services, settled, cursor.settled).catch((error: unknown) => {
        this.#watch = undefined;
        throw error;
      });
    }
    this.#ranAt = polledFrom;
    if (this.#status.error) log.info('the FHIR server is being watched again');
    this.#status = { polledAt: Date.now() };
  }

  async #open(): Promise<Watch> {
    const { settled, starts } = await openCheckpoint(this.services, this.#ranAt);
    const cursor = new Cursor(settled, this.services.config.export.overlap);
    return { cursor, starts, handled: new Map() };
  }

  async #takeChanges(natives: NativeResource[], { starts, handled }: Watch): Promise<void> {
    const nameOf = (native: NativeResource): string =>
      `${referenceTo(native)} ${native.meta?.versionId} ${writtenAt(native)}`;
    const unseen = natives.filter((native) => !handled.has(nameOf(native)));
    const fresh = [...new Map(unseen.map((native) => [referenceTo(native), native])).values()];
    if (fresh.length === 0) return;
    const batch = await readBatch(fresh, this.services);
    for (const destination of this.services.settings().destinations.values()) {
      await this.#export(batch, destination, starts[destination.name] ?? 0);
    }
    for (const native of fresh) handled.set(nameOf(native), writtenAt(native));
  }

  /** If one order meets a bug of ours, only that order fails; the rest of the batch is exported. */
  async #export(batch: Batch, destination: Destination, start: number): Promise<void> {
    try {
      await exportChanges(batch, destination, { start }, this.services);
    } catch (error) {
      const [first, ...others] = batch.graphs;
      if (error instanceof FhirError || error instanceof QueueError || !first) throw error;
      if (others.length > 0) {
        for (const graph of batch.graphs) {
          await this.#export({ ...batch, graphs: [graph] }, destination, start);
        }
        return;
      }
      this.services.log.error(originOf(error), 'internal error');
      const unreadable = [...batch.unreadable, { key: first.key, text: String(error) }];
      await exportChanges(
        { ...batch, graphs: [], unreadable },
        destination,
        { start },
        this.services,
      );
    }
  }

  /** Cancels deleted orders, and returns the time of the newest deletion. */
  async #takeDeletions(type: string, from: number, { starts, handled }: Watch): Promise<number> {
    const { fhir, log } = this.services;
    const { destinations } = this.services.settings();
    const deletions = await deletedSince(fhir.client, type, from);
    if (!deletions && !this.#hasWarnedOfHistory) {
      this.#hasWarnedOfHistory = true;
      log.warn(
        { type },
        "the server's history cannot be read, so a deleted order is not cancelled",
      );
    }
    let newest = 0;
    for (const { reference, at = 0 } of deletions ?? []) {
      const name = `${reference} deleted ${at}`;
      for (const destination of destinations.values()) {
        const start = starts[destination.name] ?? 0;
        // Records are read at every poll: a lagging index may show the order only after its delete.
        const isNews = (at || from) >= start && !handled.has(name);
        await exportDeletion(reference, destination, isNews ? start : undefined, this.services);
      }
      handled.set(name, at || from);
      newest = Math.max(newest, at);
    }
    return newest;
  }

  #report(error: unknown): void {
    const isKnown = error instanceof FhirError || error instanceof QueueError;
    const code = isKnown ? error.code : 'internal-error';
    if (code === this.#status.error) return;
    this.#status = { ...this.#status, error: code };
    const facts = isKnown ? { code, cause: error.message } : originOf(error);
    this.services.log.warn(facts, 'the FHIR server cannot be watched now; polling goes on');
  }
}
