import { setTimeout as sleep } from 'node:timers/promises';
import { resourceOfKey } from '../../fhir/model/order-graph.js';
import { referenceTo } from '../../fhir/model/references.js';
import type { NativeResource } from '../../fhir/releases/release.js';
import { FhirError } from '../../fhir/rest/fhir-error.js';
import { changedSince, deletedSince, versionName, writtenAt } from '../../fhir/watch/changes.js';
import { Cursor } from '../../fhir/watch/cursor.js';
import { QueueError, type Lease } from '../../queue/index.js';
import { originOf } from '../runtime/log.js';
import type { Services } from '../services.js';
import { closeDeleted, raiseIfUnanswered, reviewOrders, UNANSWERED } from './attention.js';
import { readBatch, readOrders, type Batch } from './load/batch.js';
import { exportChanges, exportDeletion, LOOK } from './exporter.js';
import { migrateRecords } from './migration.js';
import { changedParts, watchTasksAndSpecimens } from './parts.js';
import { followRenames } from './renames.js';
import type { Destination } from '../channels/settings.js';
import type { Exported } from './outbox.js';
import {
  followClockBack,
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
const ORDERS_PER_BATCH = 100;
const REMINDERS_PER_POLL = 1000;

/** What the process that polls says of it. */
export type WatchStatus = { polledAt?: number; error?: string };

interface Watch {
  cursor: Cursor;
  starts: Record<string, number>;
  /** The versions that were exported but that the next poll will read again, with their times. */
  handled: Map<string, number>;
}

/** One poll. */
interface Round extends Watch {
  /** The references of the orders still to look at because a part changed, or a reminder is due. */
  again: Set<string>;
  /** The reminders that were set anew. */
  waiting: Set<string>;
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
  readonly #refusedTypes = new Set<string>();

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
    const { fhir, log, queue } = this.services;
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
    const due = await queue.reminders.due(Date.now(), REMINDERS_PER_POLL);
    // Parts are read before orders, so that an order is never read older than its part's change.
    const parts = await changedParts(from, (version) => handled.has(version), this.services);
    this.#warnOfRefused(parts.refused);
    const looks = due
      .filter((name) => name.startsWith(LOOK))
      .map((name) => name.slice(LOOK.length));
    const round: Round = {
      ...watch,
      again: new Set([...parts.orders, ...looks]),
      waiting: new Set(),
    };
    let { newest } = parts;
    for (const type of orderTypes) {
      for await (const natives of changedSince(fhir.client, type, from)) {
        if (!this.#lease.held) return;
        await this.#takeChanges(natives, round);
        newest = Math.max(newest, ...natives.map(writtenAt));
      }
      newest = Math.max(newest, await this.#takeDeletions(type, from, watch));
    }
    while (round.again.size > 0) {
      if (!this.#lease.held) return;
      const references = [...round.again].slice(0, ORDERS_PER_BATCH);
      await this.#exportBatch(await readOrders(references, this.services), round);
      for (const reference of references) round.again.delete(reference);
    }
    for (const [version, time] of parts.versions) handled.set(version, time);
    for (const name of due)
      if (name.startsWith(UNANSWERED)) await raiseIfUnanswered(name, this.services);
    await queue.reminders.remove(due.filter((name) => !round.waiting.has(name)));

    const now = fhir.client.latestServerTime() ?? Infinity;
    if (cursor.isAheadOf(now)) {
      log.warn("the FHIR server's clock was set back; exporting goes back with it");
      const unwatched = this.#status.polledAt && Date.now() - this.#status.polledAt;
      const older = await followClockBack(now, unwatched, watch.starts, this.services);
      this.#watch = { ...(await this.#open()), handled: new Map([...handled, ...older]) };
      return;
    }
    // One resource that is stamped in the future must not carry the cursor past the present.
    newest = Math.min(newest, now);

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
    await followRenames(this.services);
    const { settled, starts } = await openCheckpoint(this.services, this.#ranAt);
    await migrateRecords(settled, this.services);
    await watchTasksAndSpecimens(this.services);
    const cursor = new Cursor(settled, this.services.config.export.overlap);
    return { cursor, starts, handled: new Map() };
  }

  async #takeChanges(natives: NativeResource[], round: Round): Promise<void> {
    const { handled, again } = round;
    const unseen = natives.filter((native) => !handled.has(versionName(native)));
    const fresh = [...new Map(unseen.map((native) => [referenceTo(native), native])).values()];
    if (fresh.length === 0) return;
    await this.#exportBatch(await readBatch(fresh, this.services), round);
    for (const native of fresh) {
      handled.set(versionName(native), writtenAt(native));
      again.delete(referenceTo(native));
    }
  }

  async #exportBatch(batch: Batch, { starts, again, waiting }: Round): Promise<void> {
    for (const destination of this.services.settings().destinations.values()) {
      const options = { start: starts[destination.name] ?? 0, again };
      for (const { order, withheld } of await this.#export(batch, destination, options)) {
        if (withheld?.code === 'waiting') waiting.add(LOOK + resourceOfKey(order));
      }
    }
    await reviewOrders(batch.graphs, this.services);
  }

  /** If one order meets a bug of ours, only that order fails; the rest of the batch is exported. */
  async #export(
    batch: Batch,
    destination: Destination,
    options: Parameters<typeof exportChanges>[2],
  ): Promise<Exported[]> {
    try {
      return await exportChanges(batch, destination, options, this.services);
    } catch (error) {
      const [first, ...others] = batch.graphs;
      if (error instanceof FhirError || error instanceof QueueError || !first) throw error;
      if (others.length > 0) {
        const exported: Exported[] = [];
        for (const graph of batch.graphs) {
          exported.push(
            ...(await this.#export({ ...batch, graphs: [graph] }, destination, options)),
          );
        }
        return exported;
      }
      this.services.log.error(originOf(error), 'internal error');
      const unreadable = [...batch.unreadable, { key: first.key, text: String(error) }];
      return exportChanges(
        { ...batch, graphs: [], unreadable },
        destination,
        options,
        this.services,
      );
    }
  }

  #warnOfRefused(types: string[]): void {
    for (const type of types.filter((one) => !this.#refusedTypes.has(one))) {
      this.#refusedTypes.add(type);
      const text =
        'the server refuses a search by _lastUpdated, so a change to this type is not noticed';
      this.services.log.warn({ type }, text);
    }
  }

  /** Cancels deleted orders, and returns the time of the newest deletion. */
  async #takeDeletions(type: string, from: number, { starts, handled }: Watch): Promise<number> {
    const { fhir, log, queue } = this.services;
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
      if (!handled.has(name)) await closeDeleted(queue, reference);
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
