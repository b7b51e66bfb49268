// How far a message is believed about the Patient that its record number finds.
import type { Reference } from 'fhir/r4.js';
import type { Stamp } from './ledger.js';

/** What the rules for orders, results or ADT have found out about a message. */
export interface MessageFacts {
  /** The patient of the orders that it matched, if the message names none or only an alike one. */
  impliedSubject?: Reference;
  /** The message was applied before. */
  isRepeat?: boolean;
  /** Each of its events comes from the placer of its order. */
  isPlacers?: boolean;
  /** It only tells a filler's progress or result, and neither places nor changes an order. */
  isStatus?: boolean;
  /** Its sender is the placer of its orders, as a RIS that places and performs them is. */
  senderIsPlacer?: boolean;
  /** A newer message reached one of its orders first. */
  isLate?: boolean;
  /** An operator is retrying it, so newer messages about the patient may have gone first. */
  isRetried?: boolean;
  /** It creates no order, unless that is the child of one that exists. */
  onlyExistingOrders?: boolean;
  /** Each of its events stops or holds an order that was found by its number. */
  stopsByNumber?: boolean;
  /** It is an ORU or OUL, which never changes a Patient. */
  isResult?: boolean;
  /** It is an A08 or A31, whose purpose is to correct the record. */
  corrects?: boolean;
  /** When it came. That tells whether newer ADT about its patient went first. */
  stamp?: Stamp;
}

/** A feed's `patients` settings. */
export interface PatientSettings {
  create?: boolean;
  update?: boolean;
  birthDateMismatch?: 'fail' | 'warn';
}

/**
 * How the message's birth date and name stand to the record.
 * - `confirmed`: they differ, and an operator has confirmed them before.
 * - `former`: the record had them before a correction or a merge.
 * - `merged`: they are those of the merged record whose number the message has.
 */
export type Agreement = 'same' | 'confirmed' | 'former' | 'merged' | 'other';

export interface Case {
  agreement: Agreement;
  facts: MessageFacts;
  settings?: PatientSettings;
  /** An operator has confirmed this message's patient. */
  confirmPatient?: boolean;
  /** The gateway created the Patient. */
  isOwn?: boolean;
  /** The message has the number of a record that was merged into this one. */
  isRedirected?: boolean;
}

export interface Trust {
  verdict: 'pass' | 'warn' | 'doubt' | 'fail';
  /** `correct` overwrites even though the message is retried. */
  write?: 'update' | 'correct';
  /** The message's birth date and name are to pass from now on. */
  confirms?: boolean;
}

/** A filler's status repeats what the filler was told of the patient and the visit, perhaps days ago. */
export function isEcho({ isStatus, senderIsPlacer }: MessageFacts): boolean {
  return Boolean(isStatus && !senderIsPlacer);
}

export function trustIn(given: Case): Trust {
  const { agreement, facts, settings, confirmPatient, isOwn, isRedirected } = given;
  const speaksForRecord = !isEcho(facts) && !facts.isResult && !facts.isLate && !isRedirected;
  const write = speaksForRecord && settings?.update ? 'update' : undefined;

  if (agreement === 'same') return { verdict: 'pass', write };
  if (agreement === 'merged') return { verdict: 'pass' };
  if (confirmPatient) {
    const mayCorrect = speaksForRecord && facts.isPlacers !== false && (isOwn || settings?.update);
    return mayCorrect ? { verdict: 'warn', write: 'correct' } : { verdict: 'warn', confirms: true };
  }
  if (facts.isRepeat) return { verdict: 'pass' };
  if (facts.corrects) {
    // A late correction was overtaken by a newer one, so its birth date is no news.
    return write || facts.isLate ? { verdict: 'pass', write } : { verdict: 'pass', confirms: true };
  }
  if (agreement === 'confirmed') return { verdict: 'pass' };
  if (agreement === 'former' && facts.onlyExistingOrders) return { verdict: 'pass' };
  if (settings?.birthDateMismatch === 'warn') return { verdict: 'warn', write };
  return { verdict: facts.stopsByNumber ? 'doubt' : 'fail' };
}
