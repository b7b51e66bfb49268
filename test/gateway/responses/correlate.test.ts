import { expect } from 'chai';
import { correlate } from '../../../src/gateway/responses/correlate.js';
import { mapToFhir } from '../../../src/mapping/to-fhir/index.js';
import { parseMessage } from '../../../src/v2/message.js';
import { CBC, GLUCOSE, message, obr, orc, pid } from '../../support/orders.js';

const [A, B] = ['ServiceRequest/a', 'ServiceRequest/b'];
const sent = (...orders: [key: string, control: string, placer: string, service?: string][]) => ({
  channel: 'lis',
  context: {
    orders: orders.map(([key, control, placer, service]) => {
      return { key, control, placer, service: service?.split('^')[0] };
    }),
  },
});
const named = (request: object) => ({ request });
const logged = (...messages: object[]) => ({
  byNumber: new Map([['W1', { messages }]]),
});

describe("tying a filler's message to what it was sent", () => {
  const ROWS: [string, segments: string[], facts: object, string[]][] = [
    [
      'an OK by its number',
      [orc('OK', 'W2', 'F1')],
      named(sent([A, 'NW', 'W1'], [B, 'NW', 'W2'])),
      [`accept ${B}`],
    ],
    [
      'an OK by its service',
      [orc('OK', 'W1', 'F1'), obr(CBC)],
      named(sent([A, 'NW', 'W1', GLUCOSE], [B, 'NW', 'W1', CBC])),
      [`accept ${B}`],
    ],
    [
      'an echoed NW',
      [orc('NW', 'W1', 'F1'), obr(CBC)],
      named(sent([A, 'NW', 'W1', CBC])),
      [`accept ${A}`],
    ],
    [
      'an add-on',
      [orc('NW', 'W1', 'F2'), obr(GLUCOSE)],
      named(sent([A, 'NW', 'W1', CBC])),
      ['place undefined'],
    ],
    [
      'a late HR',
      [orc('HR', 'W1')],
      logged(sent([A, 'RL', 'W1']), sent([A, 'HD', 'W1'])),
      [`report ${A}`],
    ],
    [
      'a CR after a new NW',
      [orc('CR', 'W1')],
      logged(sent([A, 'NW', 'W1']), sent([A, 'CA', 'W1'])),
      [`report ${A}`],
    ],
    ['a CR', [orc('CR', 'W1')], logged(sent([A, 'CA', 'W1'])), [`stop ${A}`]],
    [
      'a UM',
      [orc('UM', 'W1')],
      named(sent([A, 'RP', 'W1'], [B, 'RO', 'W2'])),
      [`undo ${A}`, `stop ${B}`],
    ],
  ];
  for (const [what, segments, facts, expected] of ROWS) {
    it(`takes ${what} as ${expected.join(' and ')}`, () => {
      const given = mapToFhir(parseMessage(message(pid(), ...segments)), {
        name: 'lis',
        path: 'feeds[0]',
      });
      const { mapped } = correlate(given, {
        isFromDestination: true,
        byNumber: new Map(),
        records: new Map(),
        ...facts,
      });
      expect(mapped.orders.map(({ event, target }) => `${event.action} ${target}`)).to.eql(
        expected,
      );
      expect(given.orders.map(({ target }) => target)).to.eql([undefined]);
    });
  }
});
