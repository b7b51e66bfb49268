import type { Extension, Reference, ServiceRequest } from 'fhir/r4.js';
import { LEDGER_EXTENSION } from '../../model/names.js';
import type { Marks } from './out-of-order.js';
import type { Life } from './lifecycle.js';

const FORMAT_VERSION = 1;

/** An order that outlives this many messages forgets the oldest, but for the one that made it. */
const MAX_APPLIED = 200;

/**
 * An order's past, as far as the next message depends on it. It is kept on the order, so that it
 * is written in the same transaction and outlives Redis.
 */
export interface Ledger {
  life: Life;
  /** A digest of each message that was applied, oldest first. */
  applied: string[];
  marks: Marks;
  /** Absent if somebody else created the order. */
  origin?: Origin;
  /** The feed whose message last changed the order. */
  lastFeed?: string;
  specimen?: { ids: string[]; type?: string };
  /** Digests of the notes that a change replaces. Other people's notes stay. */
  notes?: string[];
  /** Present once the order was replaced: the keys of the orders that replace it. */
  replacedBy?: string[];
  /** The Provenance of the current version, which joins `relevantHistory` at the next change. */
  provenance?: Reference;
}

export interface Origin {
  feed: string;
  /** The sending application and facility. */
  sender: readonly string[];
  sequence: number;
  /** The order's own message has not been seen, and this kind of update created it. */
  standIn?: 'change' | 'stop' | 'report';
  /**
   * Earlier messages for the same number that changed nothing, and so are in no ledger. A replay
   * must not take them to mean this order.
   */
  after?: string[];
}

/** An order was written by a later release of the gateway, or its ledger was edited. */
export class LedgerError extends Error {}

export function readLedger(order: ServiceRequest): Ledger | undefined {
  const parts = order.extension?.find(isLedger)?.extension;
  const state = parts?.find(({ url }) => url === 'state')?.valueString;
  if (!state) return undefined;
  const { version, ...ledger } = parseState(state);
  if (version !== FORMAT_VERSION || !ledger.life || !ledger.applied || !ledger.marks) {
    throw new LedgerError(
      `order ${order.id} has a ledger that is damaged, or of another format than version ` +
        `${FORMAT_VERSION}; upgrade ordergate, or remove the order's ${LEDGER_EXTENSION} extension`,
    );
  }
  const provenance = parts?.find(({ url }) => url === 'provenance')?.valueReference;
  return { ...(ledger as Ledger), provenance };
}

/** The order's extensions, with this ledger in place of any earlier one. */
export function withLedger(extensions: Extension[] | undefined, ledger: Ledger): Extension[] {
  const { life, applied, marks, origin, lastFeed, specimen, notes, replacedBy, provenance } =
    ledger;
  const kept =
    applied.length > MAX_APPLIED ? [applied[0], ...applied.slice(1 - MAX_APPLIED)] : applied;
  const state = JSON.stringify({
    version: FORMAT_VERSION,
    life,
    marks,
    origin,
    lastFeed,
    specimen,
    notes,
    replacedBy,
    applied: kept,
  } satisfies Record<Exclude<keyof Ledger, 'provenance'> | 'version', unknown>);
  const parts: Extension[] = [{ url: 'state', valueString: state }];
  if (provenance) parts.push({ url: 'provenance', valueReference: provenance });
  const others = extensions?.filter((extension) => !isLedger(extension)) ?? [];
  return [...others, { url: LEDGER_EXTENSION, extension: parts }];
}

function isLedger({ url }: Extension): boolean {
  return url === LEDGER_EXTENSION;
}

function parseState(state: string): Partial<Ledger> & { version?: number } {
  try {
    return { ...(JSON.parse(state) as object) };
  } catch {
    return {};
  }
}
