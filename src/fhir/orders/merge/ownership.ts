import type { Assignment } from '../assignment.js';
import { isFinished } from '../state/lifecycle.js';
import { CHANGE } from '../state/watermarks.js';

// Which side wins for each element of a ServiceRequest. docs/life-cycle.md has the same table under
// "What each side may change".

/** What a message may do to one element of an order that exists. Any right but `keeps` fills a gap. */
export type Right =
  /** Nothing. The element is set when the order is created, or by its life cycle. */
  | 'keeps'
  /** Only gives it a value if it has none. */
  | 'fills'
  /** Adds to the list, and removes nothing. */
  | 'adds'
  /** Replaces or clears it, unless a newer message has set it. */
  | 'sets'
  /** Replaces the items that the placer gave before. Those of others stay. */
  | 'restates'
  /** Sets a higher priority, and never a lower one. */
  | 'raises'
  /** Moves the start, and never the repeat pattern. */
  | 'moves'
  /** As `moves`, but only under ORC-5 SC, and not for a timed (`urgent`) order. */
  | 'books'
  /** Sets another service, but not the filler's own name for the same one. See service.ts. */
  | 'renames'
  /** Adds imaging steps and modalities. A change that gives other modifiers replaces the list. */
  | 'modifies';

/**
 * A `change` is an XO, XX or XR, or the placer's NW again. The filler's two columns apply only if it
 * is known to be another sender than the placer. Otherwise its messages count as the placer's.
 */
const COLUMNS = ['placerChange', 'placerOther', 'fillerChange', 'fillerStatus'] as const;
export type Column = (typeof COLUMNS)[number];
type Row = [Right, Right, Right, Right];

// prettier-ignore
const OWNERSHIP: Readonly<Record<string, Row>> = {
  //                   placer:               filler:
  //                   change      other     change     status
  code:               ['sets',     'fills',  'renames', 'fills'],
  priority:           ['sets',     'fills',  'raises',  'fills'],
  'occurrence[x]':    ['sets',     'fills',  'moves',   'books'],
  'quantity[x]':      ['sets',     'fills',  'fills',   'fills'],
  'asNeeded[x]':      ['sets',     'fills',  'fills',   'fills'],
  requester:          ['sets',     'fills',  'fills',   'fills'],
  encounter:          ['sets',     'fills',  'fills',   'fills'],
  requisition:        ['sets',     'fills',  'fills',   'fills'],
  reasonCode:         ['sets',     'fills',  'fills',   'fills'],
  reasonReference:    ['restates', 'adds',   'fills',   'fills'],
  insurance:          ['restates', 'fills',  'fills',   'fills'],
  supportingInfo:     ['restates', 'adds',   'adds',    'adds' ],
  specimen:           ['restates', 'adds',   'adds',    'adds' ],
  note:               ['restates', 'adds',   'adds',    'adds' ],
  patientInstruction: ['sets',     'fills',  'fills',   'fills'],
  orderDetail:        ['sets',     'fills',  'modifies', 'modifies'],
  extension:          ['sets',     'adds',   'adds',    'adds' ],
  basedOn:            ['adds',     'adds',   'adds',    'adds' ],
  replaces:           ['adds',     'adds',   'adds',    'adds' ],
  meta:               ['adds',     'adds',   'adds',    'adds' ],
  authoredOn:         ['fills',    'fills',  'fills',   'fills'],
  category:           ['fills',    'fills',  'fills',   'fills'],
  // numbers.ts adds identifiers: a placer's only fill a gap in the filler's.
  identifier:         ['keeps',    'keeps',  'keeps',   'keeps'],
  status:             ['keeps',    'keeps',  'keeps',   'keeps'],
  intent:             ['keeps',    'keeps',  'keeps',   'keeps'],
  subject:            ['keeps',    'keeps',  'keeps',   'keeps'],
  text:               ['keeps',    'keeps',  'keeps',   'keeps'],
  relevantHistory:    ['keeps',    'keeps',  'keeps',   'keeps'],
};

/** Such as `bodySite` and `performer`. */
const ANY_OTHER: Row = ['sets', 'fills', 'sets', 'fills'];

export function rightTo(element: string, column: Column): Right {
  return (OWNERSHIP[element] ?? ANY_OTHER)[COLUMNS.indexOf(column)] as Right;
}

export function columnOf({
  draft,
  speaker,
  restates,
  kind,
  order,
  applied,
  turn,
}: Assignment): Column {
  const { action, echo } = draft.event;
  if (speaker.role === 'filler' && speaker.separate) {
    return action === 'change' ? 'fillerChange' : 'fillerStatus';
  }
  if (echo) return 'placerOther';
  if (action !== 'place') return action === 'change' ? 'placerChange' : 'placerOther';
  // An NW under a new control id, for an order that has moved on since, is a replay.
  const { marks, life, origin } = order.ledger;
  const hasMovedOn = CHANGE in marks || isFinished(life.status) || !origin;
  // An operator may map again the NW that placed the order, but not such a replay.
  const isOriginal =
    kind === 'create' ||
    (kind === 'repeat' && (order.ledger.applied[0] === applied || marks.code === turn.sequence));
  return restates || isOriginal || !hasMovedOn ? 'placerChange' : 'placerOther';
}
