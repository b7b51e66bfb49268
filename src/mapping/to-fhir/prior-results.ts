import type { Message, Segment } from '../../v2/message.js';
import { ErrorCode } from '../../v2/problem.js';
import { orderEvent } from '../order-control.js';
import type { Context } from './context.js';
import type { PriorResult } from './groups.js';

// The grammar of OML and OMG cannot tell a further order from a prior result: both are ORC, OBR,
// OBX. Parsers that guess lose orders, so here a prior result must be marked as one.

const OPENERS = new Set(['PID', 'PV1', 'AL1']);
const PATIENT_PRIOR = new Set([...OPENERS, 'PD1', 'PV2', 'PRT', 'ARV']);
const ORDER_PRIOR = new Set(['OBR', 'OBX', 'NTE', 'PRT', 'TQ1', 'TQ2', 'CTD', 'TCD']);

export interface PriorResults {
  results: PriorResult[];
  /** The index of the first segment after them. */
  end: number;
}

/** The prior results that start at this segment, if any do. */
export function findPriorResults(context: Context, start: number): PriorResults | undefined {
  const { segments } = context.message;
  const first = segments[start] as Segment;
  let end: number | undefined;
  if (first.name === 'SGH') end = endOfMarkedGroup(context, start);
  else if (first.name === 'ORC' && first.peek(1) === 'PR') end = endOfOrder(segments, start + 1);
  else if (OPENERS.has(first.name)) end = endOfOpenedGroup(context, start);
  return end === undefined ? undefined : { results: collect(segments.slice(start, end)), end };
}

function endOfMarkedGroup({ message }: Context, start: number): number | undefined {
  const { segments } = message;
  if (!/PRIOR|^$/i.test(segments[start]?.peek(2) ?? '')) return undefined;
  const hasTrailer = start < (lastTrailers.get(message) ?? findLastTrailer(message));
  return hasTrailer ? skip(segments, start, (name) => name !== 'SGT') + 1 : undefined;
}

/** Where each message's last SGT is, so that many an SGH without one costs one search. */
const lastTrailers = new WeakMap<Message, number>();

function findLastTrailer(message: Message): number {
  const index = message.segments.findLastIndex(({ name }) => name === 'SGT');
  lastTrailers.set(message, index);
  return index;
}

function endOfOpenedGroup(context: Context, start: number): number | undefined {
  const { segments } = context.message;
  // A run of these segments is judged once, at its first.
  if (OPENERS.has(segments[start - 1]?.name ?? '')) return undefined;
  const at = skip(segments, start, (name) => PATIENT_PRIOR.has(name));
  const head = segments[at];
  if (head?.name !== 'ORC' && head?.name !== 'OBR') return undefined;
  let end = endOfOrder(segments, at + 1);
  // A prior result has results. Without them this is an order after a misplaced segment.
  if (!hasResults(segments.slice(at, end))) return undefined;
  if (head.name === 'ORC' && !isResultControl(head)) {
    if (isOrderUnderPid(context, segments[start] as Segment, head)) return undefined;
    const complaint = `follows a ${segments[start]?.name}, so it is a prior result and not an order`;
    context.warn(head.position, ErrorCode.segmentSequence, complaint);
  }
  // The patient's further results need no opener of their own.
  while (segments[end]?.name === 'ORC' && isResultControl(segments[end] as Segment)) {
    const next = endOfOrder(segments, end + 1);
    if (!hasResults(segments.slice(end, next))) break;
    end = next;
  }
  return end;
}

/** Senders repeat the PID before each order. A cancel, or another patient's order, is no result. */
function isOrderUnderPid(context: Context, opener: Segment, orc: Segment): boolean {
  if (opener.name !== 'PID') return false;
  const { action } = orderEvent(context.code(orc.field(1)), '');
  if (action !== 'place') return action !== 'report';
  return opener.peek(3) !== '' && opener.peek(3) !== context.message.segment('PID')?.peek(3);
}

function isResultControl(orc: Segment): boolean {
  return orc.peek(1) === 'PR' || orc.peek(1) === 'RE';
}

/** OBX-11 O and OBX-29 QST mark an answer that was given with an order, which is no result. */
function hasResults(segments: readonly Segment[]): boolean {
  return segments.some(
    (obx) => obx.name === 'OBX' && obx.peek(11) !== 'O' && obx.peek(29) !== 'QST',
  );
}

function endOfOrder(segments: readonly Segment[], from: number): number {
  return skip(segments, from, (name) => ORDER_PRIOR.has(name) || name.startsWith('Z'));
}

function skip(
  segments: readonly Segment[],
  from: number,
  holds: (name: string) => boolean,
): number {
  let at = from;
  while (at < segments.length && holds((segments[at] as Segment).name)) at++;
  return at;
}

function collect(segments: Segment[]): PriorResult[] {
  const results: PriorResult[] = [];
  let pid: Segment | undefined;
  for (const segment of segments) {
    const { name } = segment;
    if (name === 'PID') pid = segment;
    if (name === 'OBR' || (name === 'OBX' && results.length === 0)) {
      results.push({ pid, obr: name === 'OBR' ? segment : undefined, observations: [] });
    }
    const observations = results.at(-1)?.observations;
    if (name === 'OBX') observations?.push({ obx: segment, notes: [] });
    if (name === 'NTE') observations?.at(-1)?.notes.push(segment);
  }
  return results;
}
