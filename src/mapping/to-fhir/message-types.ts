// The message types that the gateway takes, and the kind of mapping that each goes to.
import type { Message } from '../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../v2/problem.js';
import { table } from '../tables/table.js';
import { OtherTrafficError, problemAt, quote } from './errors.js';
import type { FeedMapping } from './settings.js';

export type Kind = 'orders' | 'results' | 'adt';

export interface MessageType {
  kind: Kind;
  /** MSH-9.2. Left out where the kind's own mapping judges the event. */
  events?: readonly string[];
  isResponse?: boolean;
  mayHoldPriorResults?: boolean;
}

/** MSH-9.1. */
export const MESSAGE_TYPES = table<MessageType>({
  ORM: { kind: 'orders', events: ['O01'] },
  OML: { kind: 'orders', events: ['O21', 'O33', 'O35'], mayHoldPriorResults: true },
  OMG: { kind: 'orders', events: ['O19'], mayHoldPriorResults: true },
  OMI: { kind: 'orders', events: ['O23'] },
  ORR: { kind: 'orders', events: ['O02'], isResponse: true },
  ORL: { kind: 'orders', events: ['O22', 'O34', 'O36'], isResponse: true },
  ORG: { kind: 'orders', events: ['O20'], isResponse: true },
  ORI: { kind: 'orders', events: ['O24'], isResponse: true },
  ORU: { kind: 'results', events: ['R01'] },
  OUL: { kind: 'results', events: ['R21', 'R22', 'R23', 'R24'] },
  ADT: { kind: 'adt' },
});

/** What a feed's config must say for it to take the kinds that are off by default. */
const SETTING = { results: 'results to status or reports', adt: 'adt to true' } as const;

/** By MSH-9.1, after the feed's code map. An unlisted type goes to orders, which says why not. */
export function kindOf({ header }: Message, feed: FeedMapping): Kind {
  const sent = header.peek(9);
  const map = feed.codes?.get('MSH-9.1') ?? feed.codes?.get('MSH-9');
  return MESSAGE_TYPES.get(map?.get(sent)?.code ?? sent)?.kind ?? 'orders';
}

/** The row for an MSH-9.1. Throws `Hl7Error` for a type that this feed does not take. */
export function takenType({ header }: Message, type: string, feed: FeedMapping): MessageType {
  const row = MESSAGE_TYPES.get(type);
  if (row && isTaken(row.kind, feed)) return row;

  const { position } = header.field(9);
  const types = [...MESSAGE_TYPES].filter(([, { kind }]) => isTaken(kind, feed));
  const advice =
    row && row.kind !== 'orders'
      ? `to take it, set ${feed.path}.${SETTING[row.kind]}`
      : `ordergate takes ${types.map(([name]) => name).join(', ')}`;
  const fault =
    type === '' ? 'names no message type' : `${quote(type)} is not a service order message`;
  const problem = problemAt(position, ErrorCode.messageType, `${fault}; ${advice}`);
  // A feed may ignore other traffic, and `orm` or `ORM_O01` is an order that is misspelt.
  const meant = MESSAGE_TYPES.get(type.slice(0, 3).toUpperCase());
  const isWanted = type === '' || (meant && isTaken(meant.kind, feed));
  throw isWanted ? new Hl7Error(problem) : new OtherTrafficError(problem);
}

function isTaken(kind: Kind, feed: FeedMapping): boolean {
  return kind === 'orders' || Boolean(feed[kind]);
}
