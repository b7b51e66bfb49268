import type { CodeableConcept, Extension, Reference, ServiceRequest } from 'fhir/r4.js';
import { isSame, parseVersioned } from '../../model/json.js';
import { LEDGER_EXTENSION } from '../../model/names.js';
import type { OrderDraft } from '../../model/order-message.js';
import { NEW_LIFE, type Life } from './lifecycle.js';
import type { Marks } from './watermarks.js';

const FORMAT_VERSION = 2;

/** An order that outlives this many messages forgets the oldest, but for the one that made it. */
const MAX_APPLIED = 200;

export type Role = 'placer' | 'filler';

/** A system that sends messages: its feed, and its application and facility (MSH-3 and MSH-4). */
export interface Sender {
  feed: string;
  sender: readonly string[];
}

/** The kinds of resource that an order links to, and that a placer's change can take off it. */
export type LinkGroup = 'diagnoses' | 'insurance' | 'specimens' | 'answers' | 'allergies';

/**
 * An order's past, as far as the next message depends on it. It is kept on the order, so that it
 * is written in the same transaction and outlives Redis.
 */
export interface Ledger {
  life: Life;
  /** A digest of each message that was applied, oldest first. */
  applied: string[];
  /** How many messages were applied, also those that `applied` has forgotten. */
  count: number;
  marks: Marks;
  /** When the last few messages were sent, to know a late one. */
  heard?: Heard[];
  /** MSH-7 of the message that finished the order, in milliseconds. */
  endedAt?: number;
  /** Absent if a FHIR app created the order. That app is then its placer. */
  origin?: Origin;
  placer?: Sender;
  filler?: Sender;
  /** The feed, role and ORC-1 of the message that last changed the order. */
  lastFeed?: string;
  last?: { role: Role; code: string };
  /** The filler's newest refusal, and the `count` that it brought the order to. */
  refusal?: { code: string; reason?: CodeableConcept; count: number };
  /** Where the placer's last NW or XO contradicted a Patient that it may not update. */
  contradicts?: ('name' | 'sex')[];

  /** The filler's own name for the service. It is `stale` once the placer changes the service. */
  fillerCode?: CodeableConcept & { stale?: boolean };
  /** The order's own code when the gateway last wrote it, if there is a `fillerCode`. */
  service?: CodeableConcept;
  /** The filler has told the progress of this order itself, and not only of its children. */
  isReported?: boolean;

  // What tells the order from its siblings, where it has no element for that.
  specimen?: { ids: string[]; type?: string };
  fillerSpecimen?: Ledger['specimen'];
  modifiers?: string[];
  steps?: string[];
  /** Start times that the order had before it was moved. Its other side may still quote one. */
  formerStarts?: string[];
  /** The collection time that anybody last told, and what the placer told of the collection. */
  collectedAt?: string;
  placerCollection?: OrderDraft['collection'];

  /** Digests of the notes that a placer's change replaces. Other people's notes stay. */
  notes?: string[];
  /** Keys of the linked resources that a placer's change replaces. */
  given?: Partial<Record<LinkGroup, string[]>>;
  /** Notes and links that the placer took off the order, which a filler's echo must not put back. */
  dropped?: string[];
  /** Keys of the specimens of the present draw. A recollection starts the list again. */
  specimens?: string[];

  /** What kind of child the order is, if a filler made it. */
  child?: 'component' | 'occurrence' | 'reflex';
  /** Keys of the orders that are based on this one. */
  children?: string[];
  /** The order was placed as a parent (PA), so it only groups its children. */
  isGroup?: boolean;
  /** The stop or hold that the order has only because its parent got one. */
  inherited?: ('stop' | 'hold')[];
  /** Present once the order was replaced: the keys of the orders that replace it. */
  replacedBy?: string[];
  /** The Provenance of the current version, which joins `relevantHistory` at the next change. */
  provenance?: Reference;
}

/** One message that reached an order. Times are in milliseconds. */
export interface Heard {
  /** A digest of its sender and role. */
  from: string;
  sequence: number;
  /** MSH-7 and ORC-9. */
  sentAt: number;
  eventAt?: number;
}

/** The message that created the order. */
export interface Origin extends Sender {
  sequence: number;
  /** The order's own message has not been seen, and this kind of update created it. */
  standIn?: 'change' | 'stop' | 'report';
  /** The order's own message joined the stand-in, though it named another service. */
  joinedUnderOtherCode?: boolean;
  /** Keys of finished orders whose number this one took over. Later messages mean this one. */
  succeeds?: string[];
  /** With `succeeds`: MSH-7, in milliseconds. */
  sentAt?: number;
  /**
   * Earlier messages for the same number that changed nothing, and so are in no ledger. A replay
   * must not take them to mean this order.
   */
  after?: string[];
  /** The order was written in format 1, which listed no children, modifiers or steps. */
  format?: 1;
}

/** An order was written by a later release of the gateway, or its ledger was edited. */
export class LedgerError extends Error {}

/** An order from a FHIR app, or of format 1, may have children and links that its ledger lacks. */
export function isUnlisted({ origin }: Ledger): boolean {
  return !origin || origin.format === 1;
}

/** The ids that the placer and the filler have given the order's specimens. */
export function specimenIdsIn({ specimen, fillerSpecimen }: Ledger): string[] {
  return [...(specimen?.ids ?? []), ...(fillerSpecimen?.ids ?? [])];
}

export function emptyLedger(): Ledger {
  return { life: NEW_LIFE, applied: [], count: 0, marks: {} };
}

export function readLedger(order: ServiceRequest): Ledger | undefined {
  const parts = order.extension?.find(isLedger)?.extension;
  const state = parts?.find(({ url }) => url === 'state')?.valueString;
  if (!state) return undefined;
  const { version, ...stored } = parseVersioned<Ledger>(state);
  const isKnown = version === 1 || version === FORMAT_VERSION;
  if (!isKnown || !stored.life || !stored.applied || !stored.marks) {
    throw new LedgerError(
      `order ${order.id} has a ledger that is damaged, or of a newer format than version ` +
        `${FORMAT_VERSION}; upgrade ordergate, or remove the order's ${LEDGER_EXTENSION} extension`,
    );
  }
  const provenance = parts?.find(({ url }) => url === 'provenance')?.valueReference;
  const ledger = { ...(stored as Ledger), provenance };
  return version === 1 ? fromFormat1(ledger, order) : ledger;
}

/**
 * Format 1 knew only who created the order. It did not say who stopped one, so no filler's status
 * reopens an order that was stopped then.
 */
function fromFormat1(ledger: Ledger, { intent }: ServiceRequest): Ledger {
  const { origin, life, applied } = ledger;
  const migrated = { ...ledger, count: applied.length };
  if (life.progress === 'in-progress') migrated.isReported = true;
  if (!origin) return migrated;
  const creator = { feed: origin.feed, sender: origin.sender };
  migrated.origin = { ...origin, format: 1 };
  if (origin.standIn === 'report' || intent !== 'order') migrated.filler = creator;
  else if (!origin.standIn) migrated.placer = creator;
  return migrated;
}

/** The order's extensions, with this ledger in place of any earlier one. */
export function withLedger(extensions: Extension[] | undefined, ledger: Ledger): Extension[] {
  const { applied, provenance, ...rest } = ledger;
  const kept =
    applied.length > MAX_APPLIED ? [applied[0], ...applied.slice(1 - MAX_APPLIED)] : applied;
  const state = JSON.stringify({ version: FORMAT_VERSION, ...rest, applied: kept });
  const parts: Extension[] = [{ url: 'state', valueString: state }];
  if (provenance) parts.push({ url: 'provenance', valueReference: provenance });
  const others = extensions?.filter((extension) => !isLedger(extension)) ?? [];
  return [...others, { url: LEDGER_EXTENSION, extension: parts }];
}

/**
 * What is not worth a new version of the order by itself. Every message touches the first five, and
 * the others only describe elements whose change makes a new version anyway.
 */
const ROUTINE = Object.fromEntries(
  (
    [
      ...['applied', 'count', 'marks', 'heard', 'last'],
      ...[
        'service',
        'specimen',
        'fillerSpecimen',
        'modifiers',
        'steps',
        'collectedAt',
        'placerCollection',
      ],
      ...['notes', 'given', 'dropped', 'specimens'],
    ] as const satisfies (keyof Ledger)[]
  ).map((name) => [name, undefined]),
);

/** Whether `after` holds something that a later message needs, and `before` lacks. */
export function hasNews(before: Ledger, after: Ledger): boolean {
  return !isSame({ ...before, ...ROUTINE }, { ...after, ...ROUTINE });
}

function isLedger({ url }: Extension): boolean {
  return url === LEDGER_EXTENSION;
}
