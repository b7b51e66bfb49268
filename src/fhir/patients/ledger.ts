import type { Extension } from 'fhir/r4.js';
import { parseVersioned } from '../model/json.js';
import { PATIENT_LEDGER_EXTENSION } from '../model/names.js';
import type { MessageSource } from '../model/order-message.js';
import { referenceTo } from '../model/references.js';
import type { NativeResource } from '../releases/release.js';
import { MatchError } from '../resources/errors.js';
import type { Alias } from './demographics.js';

const FORMAT_VERSION = 1;

/** Older messages are forgotten. Their MSH-7 then keeps a replay from undoing anything. */
const MAX_APPLIED = 100;
const MAX_ALIASES = 20;

const MINUTE = 60_000;
const LATE_AFTER = 5 * MINUTE;
const HOUR = 60 * MINUTE;

/** When a message came, by its place in line and by its sender's clock. */
export interface Stamp extends Pick<MessageSource, 'sender' | 'sentAt' | 'inRepeatedHour'> {
  sequence: number;
}

/** A Patient's or a visit's past. It is kept on that resource, so that it outlives Redis. */
export interface Ledger {
  /** A digest of each ADT message that was applied, oldest first. */
  applied: string[];
  /** The newest message that gave a visit's status, and the newest that gave anything else. */
  marks: { status?: Stamp; details?: Stamp };
  /** Of a Patient: the birth dates and names that the record had before. */
  former?: Alias[];
  /** Of a Patient: the other birth dates and names that an operator has confirmed. */
  confirmed?: Alias[];
}

export function stampOf(
  { sender, sentAt, inRepeatedHour }: MessageSource,
  sequence: number,
): Stamp {
  return { sequence, sender, sentAt, inRepeatedHour };
}

export function readLedger(resource: NativeResource): Ledger {
  const state = extensionsOf(resource).find(isLedger)?.valueString;
  if (state === undefined) return { applied: [], marks: {} };
  const { version, ...ledger } = parseVersioned<Ledger>(state);
  if (version === FORMAT_VERSION && ledger.applied && ledger.marks) return ledger as Ledger;
  const text =
    `${referenceTo(resource)} has a ledger that is damaged, or of another format than version ` +
    `${FORMAT_VERSION}; upgrade ordergate, or remove its ${PATIENT_LEDGER_EXTENSION} extension`;
  throw new MatchError('bad-ledger', text);
}

/** The resource with this ledger in place of any earlier one. The extension is the same in every release. */
export function withLedger(resource: NativeResource, ledger: Ledger): NativeResource {
  const valueString = JSON.stringify({
    version: FORMAT_VERSION,
    marks: ledger.marks,
    former: ledger.former?.slice(-MAX_ALIASES),
    confirmed: ledger.confirmed?.slice(-MAX_ALIASES),
    applied: ledger.applied.slice(-MAX_APPLIED),
  } satisfies Record<keyof Ledger | 'version', unknown>);
  const others = extensionsOf(resource).filter((extension) => !isLedger(extension));
  return { ...resource, extension: [...others, { url: PATIENT_LEDGER_EXTENSION, valueString }] };
}

/** The ledger, with what messages that changed nothing have added to it since it was written. */
export function withUnrecorded(ledger: Ledger, unrecorded: Ledger | undefined): Ledger {
  if (!unrecorded) return ledger;
  const newer = (a?: Stamp, b?: Stamp): Stamp | undefined =>
    a && b && b.sequence > a.sequence ? b : (a ?? b);
  return {
    ...ledger,
    applied: [...new Set([...ledger.applied, ...unrecorded.applied])].slice(-MAX_APPLIED),
    marks: {
      status: newer(ledger.marks.status, unrecorded.marks.status),
      details: newer(ledger.marks.details, unrecorded.marks.details),
    },
  };
}

/**
 * Whether the marked message is newer than this one: it arrived after one that an operator now
 * retries, or its sender sent it over five minutes later.
 */
export function isNewer(mark: Stamp | undefined, own: Stamp, retried = false): boolean {
  if (!mark) return false;
  if (retried && mark.sequence > own.sequence) return true;
  if (mark.sender !== own.sender || !mark.sentAt || !own.sentAt) return false;
  // A sender's clock that once ran ahead must not make all its later messages late.
  const arrivedAt = mark.sequence / 1000;
  if (Date.parse(mark.sentAt) > arrivedAt + 24 * HOUR) return false;
  const allowance = LATE_AFTER + (own.inRepeatedHour ? HOUR : 0);
  return Date.parse(mark.sentAt) - Date.parse(own.sentAt) > allowance;
}

function extensionsOf({ extension = [] }: NativeResource): Extension[] {
  return extension as Extension[];
}

function isLedger({ url }: Extension): boolean {
  return url === PATIENT_LEDGER_EXTENSION;
}
