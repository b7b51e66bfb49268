// An EHR and a lab with the gateway between them. Each answers what it hears in its own codes, and
// the checker compares what each heard with the script of that order.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Findings } from '../model/checker.js';
import type { Random } from '../model/stories.js';
import { reply, startLab } from '../support/lab.js';
import { RawPeer } from '../support/mllp.js';
import { orc, pid, segment } from '../support/orders.js';

type Side = 'ehr' | 'bench';
/** Who sends what: ORC-1, and after a slash ORC-5. */
type Deed = [Side, string];

interface Script {
  /** By who hears what, the messages that then follow in turn. */
  on: Record<string, Deed[]>;
  /** All that each side may hear, in order. One that ends in `?` may be merged into the next. */
  ehr: string[];
  bench: string[];
}

// prettier-ignore
const SCRIPTS: Script[] = [
  { on: { 'bench NW': [['bench', 'SC/SC'], ['bench', 'SC/IP'], ['bench', 'SC/CM']] },
    ehr: ['SC/SC?', 'SC/IP?', 'SC/CM'], bench: ['NW'] },
  { on: { 'bench NW': [['bench', 'UA']], 'ehr UA/CA': [['ehr', 'CA']] },
    ehr: ['UA/CA'], bench: ['NW'] },
  { on: { 'bench NW': [['bench', 'OC/CA']], 'ehr OC/CA': [['ehr', 'CA'], ['bench', 'SC/SC']] },
    ehr: ['OC/CA', 'SC/SC'], bench: ['NW'] },
  { on: { 'bench NW': [['bench', 'OH/HD']], 'ehr OH/HD': [['ehr', 'HD'], ['bench', 'SC/IP']] },
    ehr: ['OH/HD', 'OE/SC?', 'SC/IP'], bench: ['NW'] },
  { on: { 'bench NW': [['bench', 'SC/SC']], 'ehr SC/SC': [['ehr', 'CA']], 'bench CA': [['bench', 'OC/CA']] },
    ehr: ['SC/SC'], bench: ['NW', 'CA'] },
  { on: { 'bench NW': [['bench', 'SC/SC']], 'ehr SC/SC': [['ehr', 'CA']], 'bench CA': [['bench', 'UC']] },
    ehr: ['SC/SC', 'UC/SC'], bench: ['NW', 'CA'] },
  { on: { 'bench NW': [['bench', 'SC/SC']], 'ehr SC/SC': [['ehr', 'XO']], 'bench XO': [['bench', 'XX'], ['bench', 'SC/CM']] },
    ehr: ['SC/SC', 'SC/CM'], bench: ['NW', 'XO'] },
];

const SERVICES = { ehr: 'HUB^Magnesium^99EHR', bench: 'MG^Magnesium^99BENCH' };
const ACK_PATIENCE = 2500;

/** What is wrong with the messages that one side heard of an order. */
export function compareHeard(heard: string[], script: string[]): [keyof Findings, string][] {
  const allowed = script.map((one) => one.replace('?', ''));
  const places = heard.map((one) => allowed.indexOf(one)).filter((place) => place >= 0);
  const faults: [keyof Findings, string][] = [];
  for (const [index, one] of heard.entries()) {
    if (!allowed.includes(one)) faults.push(['duplicates', `${one} looped or came from nowhere`]);
    else if (heard.indexOf(one) < index) faults.push(['duplicates', `${one} came twice`]);
  }
  for (const one of script) {
    if (!one.endsWith('?') && !heard.includes(one)) faults.push(['lost', `${one} never came`]);
  }
  if (places.some((place, index) => place < places[index - 1]))
    faults.push(['reordered', 'out of order']);
  return faults;
}

export async function startHub(run: string, random: Random) {
  const orders = new Map<string, { script: Script; heard: Record<Side, string[]> }>();
  const applied = new Set<string>();
  const ports: Record<Side, number[]> = { ehr: [], bench: [] };
  const state = { busy: 0, sent: 0, isClosed: false };

  async function send(number: string, [side, code]: Deed) {
    const [control, status = ''] = code.split('/');
    const priority = control === 'XO' || control === 'XX' ? '^^^^^S' : '';
    const filler = side === 'bench' ? `F${number}^BENCH` : '';
    const text = [
      `MSH|^~\\&|${side}|HUB|||${new Date().toISOString().replace(/\D/g, '').slice(0, 14)}+0000||ORM^O01|H${run}-${++state.sent}|P|2.5.1`,
      pid(`${number}^^^HUB^MR`),
      orc(control, `${number}^EHR`, filler, { 5: status, 7: priority }),
      segment('OBR', { 1: '1', 4: SERVICES[side] }),
    ].join('\r');
    for (let attempt = state.sent; !state.isClosed; attempt++) {
      const peer = await RawPeer.connect(ports[side][attempt % 2]).catch(() => undefined);
      peer?.send(text);
      const timer = setTimeout(() => peer?.close(), ACK_PATIENCE);
      const answer = await peer?.next().catch(() => undefined);
      clearTimeout(timer);
      peer?.close();
      if (answer?.includes('MSA|AA|')) return;
      await sleep(100);
    }
  }
  async function play(number: string, deeds: Deed[] = []) {
    state.busy++;
    for (const deed of deeds) await send(number, deed);
    state.busy--;
  }
  const receiver = (side: Side) =>
    startLab((message) => {
      // As real receivers do, it applies a control id once.
      if (applied.has(message.get('MSH-10'))) return reply(message);
      applied.add(message.get('MSH-10'));
      const number = message.get('ORC-2').split('^')[0];
      const code = [message.get('ORC-1'), message.get('ORC-5')].filter(Boolean).join('/');
      if (!orders.has(number)) {
        orders.set(number, {
          script: { on: {}, ehr: [], bench: [] },
          heard: { ehr: [], bench: [] },
        });
      }
      const { script, heard } = orders.get(number)!;
      if (!heard[side].includes(code)) void play(number, script.on[`${side} ${code}`]);
      heard[side].push(code);
      return reply(message);
    });
  const [ehr, bench] = [await receiver('ehr'), await receiver('bench')];
  const filter = { code: 'HUB' };

  return {
    /** The rig fills in the port that each feed has on each gateway. */
    ports,
    destinations: [
      ehr.destination({ name: 'to-ehr', feed: 'ehr', role: 'placer', filter }),
      bench.destination({ name: 'to-bench', feed: 'bench', filter }),
    ],
    /** The EHR places an order, which then runs by itself. */
    step() {
      const number = `H${run}-${orders.size}`;
      orders.set(number, { script: random.pick(SCRIPTS), heard: { ehr: [], bench: [] } });
      void play(number, [['ehr', 'NW']]);
    },
    /** How many messages the two sides have sent; NaN while one is still on its way. */
    activity: () => (state.busy > 0 ? NaN : state.sent),
    told: () => ehr.received.length,
    check(findings: Findings) {
      for (const [number, { script, heard }] of orders) {
        for (const side of ['ehr', 'bench'] as const) {
          for (const [kind, text] of compareHeard(heard[side], script[side])) {
            findings[kind].push(`${number} at the ${side}, which heard [${heard[side]}]: ${text}`);
          }
        }
      }
    },
    async close() {
      state.isClosed = true;
      await Promise.all([ehr.close(), bench.close()]);
    },
  };
}
