// Order events that are drawn with no regard to what came before, over a few numbers and services.
// A `#` stands for the name of the sequence.
import { segment } from '../support/orders.js';
import type { Random } from './random.js';
import { pid } from './script.js';

/** Its sender, and then its segments. */
export type WildEvent = string[];

const words = (text: string) => text.split(' ');
const REQUESTS = words('NW XO XO CA CA DC HD RL');
const STATUSES = words('SC SC SC SC SC OK OC OH OE RE NW');
const OTHER_REPORTS = words('XX XX UA UC UH UX');
const ORDER_STATUSES = ['', ...words('SC SC IP IP A HD CM CA')];
const SERVICES = words('CBC CBC CBC CBC GLU DIFF');

function orderGroup(random: Random, control: string, sender: string, isComplete: boolean) {
  const maybe = (text: string, odds = 2) => (random.below(odds) === 0 ? text : '');
  const isFiller = sender === 'LIS';
  const filler = maybe(`${random.pick(['F#', 'F#', 'F#B'])}^LIS`, isFiller ? 1.4 : 5);
  const placer = filler && !isComplete ? maybe('P#^EHR', 1.2) : 'P#^EHR';
  const orc = segment('ORC', {
    ...{ 1: control, 2: placer, 3: filler },
    5: isFiller && words('SC RE XX NW').includes(control) ? random.pick(ORDER_STATUSES) : '',
    7: maybe(`^^^^^${random.pick(['R', 'A', 'S'])}`),
  });
  if (!isComplete && random.below(3) === 0) return [orc];
  const obr = segment('OBR', { 1: '1', 4: `${random.pick(SERVICES)}^^99LAB` });
  return [orc, obr, maybe(`NTE|1||${sender} note ${random.below(2)}`, 4)].filter(Boolean);
}

function event(random: Random, sender: string, control: string, namesPatient = false): WildEvent {
  const isNew = control === 'NW';
  const groups = Array.from({ length: random.pick([1, 1, 1, 1, 2]) }, () =>
    orderGroup(random, control, sender, isNew),
  );
  const patient = namesPatient || isNew || random.below(3) > 0 ? [pid('M#')] : [];
  return [sender, ...patient, ...groups.flat()];
}

export const newOrder = (random: Random): WildEvent => [
  ...['EHR', pid('M#'), 'ORC|NW|P#^EHR', 'OBR|1|||CBC^^99LAB'],
  ...(random.below(4) === 0 ? ['ORC|NW|P#^EHR', 'OBR|2|||GLU^^99LAB'] : []),
];

export const fillerStatus = (random: Random) => event(random, 'LIS', random.pick(STATUSES));

export function anyEvent(random: Random, namesPatient = false) {
  const [sender, controls] = random.pick<[string, string[]]>([
    ['EHR', REQUESTS],
    ['LIS', [...STATUSES, ...OTHER_REPORTS]],
  ]);
  return event(random, sender, random.pick(controls), namesPatient);
}

/** From one to `most` events. */
export const several = (random: Random, make: (random: Random) => WildEvent, most = 6) =>
  Array.from({ length: 1 + random.below(most) }, () => make(random));
