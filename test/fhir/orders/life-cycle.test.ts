import { expect } from 'chai';
import { ehr, lis, play } from './play.js';

/**
 * What follows a new order, as `ORC-1` or `ORC-1/ORC-5`; its status and its Task's; a warning.
 * A step in lower case comes from the lab, and any other from the system that placed the order.
 */
type Row = [story: string, status: string, task: string, warning?: RegExp];

const each = (codes: string, ...rest: [string, string, RegExp?]): Row[] =>
  codes.split(', ').map((code) => [code, ...rest]);

const ORDER_CONTROL: Row[] = [
  ['OK', 'active', 'accepted'],
  ['UA', 'revoked', 'rejected'],
  ...each('CA, OC, CR, DC, OD, DR, RP, RU, RQ', 'revoked', 'cancelled'),
  ...each('HD, OH, HR', 'on-hold', 'on-hold'),
  ...each('SC/IP HD RL, SC/IP OH OE, SC/IP HD OR', 'active', 'in-progress'),
  ...each('OK CA UC, OK DC UD, OK RP UM, OK HD UH', 'active', 'accepted'),
  ['HD RL UR', 'on-hold', 'on-hold'],
  ...each('OK XO, OK XX, OK XR', 'active', 'accepted'),
  ['OK UX', 'active', 'accepted', /unable to change/],
  ...each('OK NA, OK SC, OK SR, OK SS, OK RE, OK RR', 'active', 'accepted'),
  ...each('OK LI, OK CN, OK DE', 'active', 'accepted', /ORC-1/),
];

const ORDER_STATUS: Row[] = [
  ['SC/SC', 'active', 'accepted'],
  ...each('SC/IP, SC/A', 'active', 'in-progress'),
  ['SC/HD', 'on-hold', 'on-hold'],
  ['SC/CM', 'completed', 'completed'],
  ...each('SC/CA, SC/DC, SC/RP', 'revoked', 'cancelled'),
  ['SC/ER', 'entered-in-error', 'entered-in-error'],
  ['OK SC/ZZ', 'active', 'accepted', /ORC-5/],
];

const BOTH: Row[] = [
  ...each('CA/IP, DC/CM', 'revoked', 'cancelled'),
  ['HD/IP', 'on-hold', 'on-hold'],
  ['CA/ER', 'entered-in-error', 'entered-in-error'],
  ['XO/IP', 'active', 'in-progress'],
  ...each('CA XO, CA HD, CA RL, CA SC/IP', 'revoked', 'cancelled', /stays so/),
  ['CA SC/CM', 'completed', 'completed', /completed after a cancel/],
  ['SC/CM DC', 'completed', 'completed', /not stopped/],
  ['HD SC/IP', 'on-hold', 'on-hold', /only a release/],
  ['OH SC/IP', 'active', 'in-progress'],
  ['HD CA UC', 'on-hold', 'on-hold'],
  ['OC UC', 'revoked', 'cancelled'],
];

const TWO_SENDERS: Row[] = [
  ...each('oc sc/sc, ua sc/sc, sc/ca sc/sc', 'active', 'accepted'),
  ['sc/sc ca sc/ip', 'active', 'in-progress'],
  ['sc/sc hd sc/ip', 'active', 'in-progress'],
  ...each(
    'CA sc/ip, oc CA sc/ip, CA oc sc/ip, cr sc/ip',
    'revoked',
    'cancelled',
    /the placer stopped it/,
  ),
  ['CA sc/sc', 'revoked', 'cancelled', /stays so$/],
  ['CA sc/cm', 'completed', 'completed', /the placer stopped it/],
  ['oc sc/cm', 'completed', 'completed', /completed after a cancel$/],
  ['sc/ip XO/SC', 'active', 'in-progress'],
  ['sc/sc XO/IP', 'active', 'in-progress'],
  ['oh XO/IP', 'on-hold', 'on-hold'],
  ['oc SC/IP', 'revoked', 'cancelled'],
];

function stepOf(step: string, extras = {}) {
  const from = step === step.toLowerCase() ? lis : ehr;
  return from(`${step.toUpperCase()} P1`, { pid: '', ...extras });
}

describe("an order's status", () => {
  const tables = {
    'by ORC-1': ORDER_CONTROL,
    'by ORC-5': ORDER_STATUS,
    'by both': BOTH,
    'by who speaks': TWO_SENDERS,
  };
  for (const [title, rows] of Object.entries(tables)) {
    describe(title, () => {
      for (const [story, status, task, warning] of rows) {
        it(`is ${status}, with its Task ${task}, after NW ${story}`, () => {
          const { lines, warned } = play([
            ehr('NW P1 K'),
            ...story.split(' ').map((step) => stepOf(step)),
          ]);
          expect(lines).to.eql([`K P1 ${status}/${task}`]);
          expect(warned).to.match(warning ?? /^$/);
        });
      }
    });
  }

  for (const [control, intent, task] of [
    ...['NW', 'PA', 'CH', 'RO'].map((code) => [code, 'order', 'requested']),
    ['SN', 'filler-order', 'accepted'],
  ]) {
    it(`starts active, as ${intent} and ${task}, with ${control}`, () => {
      const [order] = play([ehr(`${control} P1 K`)]).orders;
      expect([order.status, order.intent, order.task.status]).to.eql(['active', intent, task]);
    });
  }

  for (const [send, event, resultStatus, results, state] of [
    [lis, 'SC', 'S', undefined, 'active/accepted'],
    [lis, 'SC', 'P', undefined, 'active/in-progress'],
    [lis, 'SC', 'F', undefined, 'completed/completed'],
    [lis, 'SC', 'X', undefined, 'revoked/cancelled'],
    [ehr, 'XO', 'F', 'status', 'active/requested'],
    [lis, 'SC/IP', 'F', undefined, 'active/in-progress'],
    [lis, 'SC/IP', 'F', 'status', 'completed/completed'],
    [lis, 'SC/CM', 'P', undefined, 'completed/completed'],
    [lis, 'SC/CM', 'P', 'status', 'active/in-progress'],
    [lis, 'SC/HD', 'F', 'status', 'on-hold/on-hold'],
  ] as const) {
    it(`is ${state} after ${event} with OBR-25 ${resultStatus}, where results is ${results}`, () => {
      const update = send(`${event} P1 K`, { obr: { 25: resultStatus }, feed: { results } });
      expect(play([ehr('NW P1 K'), update]).lines).to.eql([`K P1 ${state}`]);
    });
  }

  it("stays stopped at a preliminary result after the filler's own stop", () => {
    const { lines } = play([ehr('NW P1 K'), lis('OC P1'), lis('SC P1 K', { obr: { 25: 'P' } })]);
    expect(lines).to.eql(['K P1 revoked/cancelled']);
  });

  for (const [late, newer, status] of [
    ['CA', 'SC/IP', 'revoked'],
    ['CA', 'SC/CM', 'completed'],
    ['CA', 'UC', 'active'],
    ['HD', 'SC/IP', 'on-hold'],
    ['HD', 'RL', 'active'],
    ['SC/IP', 'OH', 'on-hold'],
    ['oc', 'sc/ip', 'active'],
  ]) {
    it(`is ${status} when ${late} is retried after ${newer}`, () => {
      const steps = [ehr('NW P1 K'), stepOf(newer), stepOf(late, { retriedFrom: 1 })];
      expect(play(steps).orders[0].status).to.equal(status);
    });
  }
});
