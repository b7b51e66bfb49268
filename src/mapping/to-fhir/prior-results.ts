import type { Segment } from '../../v2/message.js';
import { ErrorCode } from '../../v2/problem.js';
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
  if (first.name === 'SGH') end = endOfMarkedGroup(segments, start);
  else if (first.name === 'ORC' && first.peek(1) === 'PR') end = endOfOrder(segments, start + 1);
  else if (OPENERS.has(first.name)) end = endOfOpenedGroup(context, start);
  return end === undefined ? undefined : { results: collect(segments.slice(start, end)), end };
}

function endOfMarkedGroup(segments: readonly Segment[], start: number): number | undefined {
  if (!/PRIOR|^$/i.test(segments[start]?.peek(2) ?? '')) return undefined;
  const trailer = skip(segments, start, (name) => name !== 'SGT');
  return trailer < segments.length ? trailer + 1 : undefined;
}

function endOfOpenedGroup(context: Context, start: number): number | undefined {
  const { segments } = context.message;
  // A run of these segments is judged once, at its first.
  if (OPENERS.has(segments[start - 1]?.name ?? '')) return undefined;
  const at = skip(segments, start, (name) => PATIENT_PRIOR.has(name));
  const head = segments[at];
  if (head?.name !== 'ORC' && head?.name !== 'OBR') return undefined;
  const end = endOfOrder(segments, at + 1);
  // A prior result has results. Without them this is an order after a misplaced segment.
  if (!segments.slice(at, end).some(({ name }) => name === 'OBX')) return undefined;
  if (head.name === 'ORC' && head.peek(1) !== 'PR' && head.peek(1) !== 'RE') {
    const complaint = `follows a ${segments[start]?.name}, so it is a prior result and not an order`;
    context.warn(head.position, ErrorCode.segmentSequence, complaint);
  }
  return end;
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
