import type { OrderEvent } from '../../model/order-message.js';
import { advance, holds, isFinished, stops, type Act, type Life, type Step } from './lifecycle.js';

/**
 * The watermarks of an order: for each topic, the sequence number of the newest message that spoke
 * of it. A topic is an element's name, such as `priority`, or one of those below.
 */
export type Marks = Record<string, number>;

/** Any message at all. */
export const ANY = '$any';
/** A change of the order's fields. */
export const CHANGE = '$change';
/** The order's specimens, answers and documents. */
export const PARTS = '$parts';
const STATUS = '$status';
const RELEASE = '$release';
const STOP_REFUSED = '$stopRefused';
const RESUMED = '$resumed';
const STOP_ALL = '$stopAll';
const HOLD_ALL = '$holdAll';

export function newestMarks(a: Marks, b: Marks): Marks {
  const marks = { ...a };
  for (const [topic, sequence] of Object.entries(b)) mark(marks, topic, sequence);
  return marks;
}

export function mark(marks: Marks, topic: string, sequence: number): void {
  marks[topic] = Math.max(marks[topic] ?? 0, sequence);
}

/** Whether a newer message has spoken of the topic. */
export function isOvertaken(marks: Marks, topic: string, sequence: number): boolean {
  return (marks[topic] ?? 0) > sequence;
}

/** Notes what the event speaks of, so that an older message cannot undo it. */
export function markEvent(marks: Marks, event: Act, sequence: number): void {
  const { action, undoes, reported } = event;
  mark(marks, ANY, sequence);
  if (action === 'change') mark(marks, CHANGE, sequence);
  if (action === 'release' || undoes === 'hold') mark(marks, RELEASE, sequence);
  if (undoes === 'stop' || undoes === 'replace') mark(marks, STOP_REFUSED, sequence);
  if (event.resumes && reported?.status === 'active' && !stops(event))
    mark(marks, RESUMED, sequence);
  if (reported || stops(event) || holds(event) || action === 'release' || action === 'undo') {
    mark(marks, STATUS, sequence);
  }
}

/** Whether a newer message has spoken of the status, so that an older release is rightly void. */
export function isHeldAgain(marks: Marks, sequence: number): boolean {
  return isOvertaken(marks, STATUS, sequence);
}

/** Notes a stop or hold that was for this order and all its siblings. */
export function markForAll(marks: Marks, event: OrderEvent, sequence: number): void {
  if (stops(event)) mark(marks, STOP_ALL, sequence);
  else if (holds(event)) mark(marks, HOLD_ALL, sequence);
}

/** What newer messages asked of all the siblings of an order, and nobody has taken back since. */
export function missedRequests(marks: Marks, sequence: number): ('stop' | 'hold')[] {
  const stands = (topic: string, undoing: string): boolean =>
    isOvertaken(marks, topic, Math.max(sequence, marks[undoing] ?? 0));
  return [
    ...(stands(STOP_ALL, STOP_REFUSED) ? (['stop'] as const) : []),
    ...(stands(HOLD_ALL, RELEASE) ? (['hold'] as const) : []),
  ];
}

/** `advance`, but a message that newer ones have overtaken undoes none of them. */
export function advanceInTurn(life: Life, event: Act, marks: Marks, sequence: number): Step {
  const step = advance(life, event);
  const moves = step.life.status !== life.status || step.life.progress !== life.progress;
  if (!isOvertaken(marks, ANY, sequence)) return step;

  const overtaken = (topic: string): boolean => isOvertaken(marks, topic, sequence);
  let applies: boolean;
  if (step.life.status === 'entered-in-error') applies = life.status !== 'completed';
  else if (stops(event)) applies = !overtaken(event.by === 'filler' ? RESUMED : STOP_REFUSED);
  else if (holds(event)) applies = !overtaken(RELEASE) && (!!event.requested || !overtaken(STATUS));
  else applies = !reactivates(life, step.life) && !overtaken(STATUS);

  if (applies) return step;
  const warning = `newer messages came first, so the order stays ${life.status}`;
  return { life, warning: moves ? warning : undefined };
}

function reactivates(from: Life, to: Life): boolean {
  if (isFinished(to.status)) return false;
  return isFinished(from.status) || (from.status === 'on-hold' && to.status !== 'on-hold');
}
