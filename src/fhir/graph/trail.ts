import type { ServiceRequest } from 'fhir/r4.js';
import type { FeedTrail } from '../model/order-graph.js';
import { readLedger } from '../orders/index.js';

/** What the order's ledger tells of the feeds that touched it. Throws `LedgerError`. */
export function trailOf(order: ServiceRequest): FeedTrail | undefined {
  const ledger = readLedger(order);
  if (!ledger) return undefined;
  const { origin, lastFeed, life } = ledger;
  // A status set on the server enters the ledger with the next message, as the placer's request.
  // It must not pass for that message's doing, or its sender would never be told.
  const wasRequested =
    (life.status === 'revoked' && life.beforeStop !== undefined) ||
    (life.status === 'on-hold' && life.heldBy === 'placer') ||
    (life.status === 'active' && life.beforeRelease?.heldBy === 'placer') ||
    life.status === 'entered-in-error';
  const fillerStatus = wasRequested ? undefined : life.status;
  const open = life.beforeStop ?? life;
  return {
    origin,
    lastFeed,
    messages: ledger.count,
    fillerStatus,
    status: life.status,
    progress: open.resume ?? open.progress,
    afterStop: life.afterStop,
    placerFeed: ledger.placer?.feed,
    fillerFeed: ledger.filler?.feed,
    child: ledger.child,
    refusal: ledger.refusal,
    lastCode: ledger.last?.code,
    contradicts: ledger.contradicts,
  };
}
