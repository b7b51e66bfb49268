/** What a message may do to one element of an order that exists. */
export type Right =
  /** Nothing. The element is set when the order is created, or by its life cycle. */
  | 'keeps'
  /** Gives it a value if it has none. To a list of identifiers or references, it adds. */
  | 'fills'
  /** Replaces or clears it, unless a newer message has set it. */
  | 'sets'
  /** Adds to the list, and removes nothing. */
  | 'adds';

/** A `change` is an XO, XX or XR, or an NW again. An `echo` is any other message. */
type Row = [change: Right, echo: Right];

/** Who wins for each element of a ServiceRequest. docs/life-cycle.md has the same in words. */
// prettier-ignore
const OWNERSHIP: Readonly<Record<string, Row>> = {
  // element        change   echo
  status:          ['keeps', 'keeps'],
  intent:          ['keeps', 'keeps'],
  subject:         ['keeps', 'keeps'],
  text:            ['keeps', 'keeps'],
  relevantHistory: ['keeps', 'keeps'],
  identifier:      ['fills', 'fills'],
  meta:            ['fills', 'fills'],
  authoredOn:      ['fills', 'fills'],
  category:        ['fills', 'fills'],
  note:            ['sets',  'adds'],
  specimen:        ['sets',  'adds'],
};
const ANY_OTHER: Row = ['sets', 'fills'];

export function rightsTo(element: string): { change: Right; echo: Right } {
  const [change, echo] = OWNERSHIP[element] ?? ANY_OTHER;
  return { change, echo };
}
