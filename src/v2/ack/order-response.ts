import type { Message, Segment } from '../message.js';
import { isAtLeast } from '../version.js';
import { type Field, type Leaf, verbatim, writeSegment } from '../write-segment.js';
import { messageType } from '../write.js';
import { type AckOptions, buildAck, encodeReply, openReply, versionOf } from './build.js';

/** What to say of one order of the request, which has an ORC, an OBR or both. */
export interface OrderAnswer {
  orc?: Segment;
  obr?: Segment;
  /** ORC-1 of the response, such as RR, OK or UA. */
  control: string;
  /** ORC-5. */
  status?: string;
  /** In place of the filler number that the request had. */
  fillerNumber?: Field;
}

export interface OrderResponseOptions extends AckOptions {
  /** In the order of the request. With none, the response ends after MSA and ERR. */
  orders?: readonly OrderAnswer[];
}

interface Structure {
  type: string;
  event: string;
  /** The segments under which orders are grouped, outermost first. */
  under?: string[];
}

/** By the request's type and event, else its type. */
const STRUCTURES = new Map<string, Structure>([
  ['ORM', { type: 'ORR', event: 'O02' }],
  ['OML', { type: 'ORL', event: 'O22' }],
  ['OML^O33', { type: 'ORL', event: 'O34', under: ['SPM'] }],
  ['OML^O35', { type: 'ORL', event: 'O36', under: ['SPM', 'SAC'] }],
  ['OMG', { type: 'ORG', event: 'O20' }],
  ['OMI', { type: 'ORI', event: 'O24' }],
]);

/**
 * The ORR, ORL, ORG or ORI that answers an order message, not yet framed. A commit ACK, and the
 * answer to any other message, is a general ACK.
 */
export function buildOrderResponse(request: Message, options: OrderResponseOptions): Buffer {
  const type = request.header.peek(9);
  const structure = STRUCTURES.get(`${type}^${request.header.peek(9, 2)}`) ?? STRUCTURES.get(type);
  if (!structure || options.code.startsWith('C')) return buildAck(request, options);

  const version = versionOf(request);
  const opening = openReply(
    request,
    messageType(structure.type, structure.event, version),
    options,
  );
  // ORR has a place for ERR only from 2.3; before that, MSA-3 tells the reason.
  const segments = isAtLeast(version, '2.3') ? opening : opening.slice(0, 2);
  return encodeReply(request, [...segments, ...writeOrders(request, structure, options.orders)]);
}

function writeOrders(
  request: Message,
  { type, under = [] }: Structure,
  orders: readonly OrderAnswer[] = [],
): string[] {
  if (orders.length === 0) return [];
  const answers = new Map(orders.map((order) => [order.obr ?? order.orc, order]));
  const placeholder = (name: string): string => writeSegment(name, { 1: 1 }, request.delimiters);

  const lines: string[] = [];
  const pid = request.segment('PID');
  // In ORL the orders are inside the patient's group, which cannot open without a PID.
  if (pid ?? type === 'ORL') lines.push(pid?.toString() ?? placeholder('PID'));

  // The specimen and container that the next order is under, until they have been written.
  let pending = under.map(placeholder);
  let isInAnswer = false;
  for (const segment of request.segments) {
    const answer = answers.get(segment);
    const depth = under.indexOf(segment.name);
    if (answer) {
      lines.push(...pending.filter(Boolean), ...writeOrder(request, answer, type === 'ORI'));
      pending = under.map(() => '');
      isInAnswer = true;
    } else if (depth >= 0) {
      pending = [
        ...pending.slice(0, depth),
        String(segment),
        ...under.slice(depth + 1).map(placeholder),
      ];
    } else if (segment.name === 'ORC' || segment.name === 'OBR') {
      isInAnswer = false;
    } else if (segment.name === 'IPC' && type === 'ORI' && isInAnswer) {
      lines.push(String(segment));
    }
  }
  return lines;
}

function writeOrder(request: Message, answer: OrderAnswer, needsObr: boolean): string[] {
  const { orc, obr } = answer;
  const echo = (segment: Segment | undefined, field: number): Leaf =>
    verbatim(segment?.rawField(field) ?? '');
  // Several OBRs may share one ORC, so an OBR's own number is the more exact.
  const placer = echo(obr, 2) || echo(orc, 2);
  const filler = answer.fillerNumber ?? (echo(obr, 3) || echo(orc, 3));

  // Quantity and timing are required up to 2.3, and their default is one.
  const timing = isAtLeast(versionOf(request), '2.3.1') ? '' : echo(orc, 7) || echo(obr, 27) || 1;

  const control = {
    1: answer.control,
    2: (obr?.peek(2) === orc?.peek(2) && echo(orc, 2)) || placer,
    3: filler,
    4: echo(orc, 4),
    5: answer.status,
    7: timing,
    9: echo(orc, 9),
    12: echo(orc, 12),
  };
  const detail = {
    1: echo(obr, 1) || 1,
    2: placer,
    3: filler,
    4: echo(obr, 4),
    16: echo(obr, 16),
    27: timing,
  };
  const lines = [writeSegment('ORC', control, request.delimiters)];
  if (obr ?? needsObr) lines.push(writeSegment('OBR', detail, request.delimiters));
  return lines;
}
