// What must hold over any sequence of messages, also one that no sane system would send.
// MODEL_SEED and MODEL_SEQUENCES try others, and more.
import { expect } from 'chai';
import { retryMessage } from '../../src/gateway/operator/retry.js';
import { numbers } from '../support/bundles.js';
import { gatewayFixture } from '../support/gateway.js';
import { RawPeer } from '../support/mllp.js';
import { seeded } from './random.js';
import { script } from './script.js';
import { anyEvent, fillerStatus, newOrder, several, type WildEvent } from './wild.js';

const SEED = parseInt(process.env.MODEL_SEED ?? '1');
const SEQUENCES = Number(process.env.MODEL_SEQUENCES ?? 10);

const told = (events: WildEvent[]) => `\n${events.map((event) => event.join('  ')).join('\n')}\n`;

describe(`any sequence of order messages (seed ${SEED})`, function () {
  this.timeout(10_000 * SEQUENCES);
  const { start, keep } = gatewayFixture();

  async function rig() {
    const gateway = await start();
    const peer = keep(await RawPeer.connect(gateway.portOf()));
    let batch = 0;
    /** Delivers each sequence, with `#` in it standing for its name. */
    async function play(sequences: [name: string, events: WildEvent[]][]) {
      const { messages, send } = script(`B${batch++}`);
      for (const [name, events] of sequences) {
        for (const [sender, ...segments] of events) {
          send(sender, ...segments.map((segment) => segment.replaceAll('#', name)));
        }
      }
      for (const text of messages) {
        peer.send(text);
        expect(await peer.next(), text).to.include('MSA|AA|');
      }
      await gateway.drained();
    }
    /** The orders of one patient, each with its Task. */
    async function ordersOf(patient: string) {
      const [found] = await gateway.fhir.search(`Patient?identifier=${patient}`);
      const search = (type: string): Promise<any[]> =>
        gateway.fhir.search(`${type}?subject=Patient/${found.id}`);
      const [orders, tasks] = found
        ? [await search('ServiceRequest'), await search('Task')]
        : [[], []];
      const taskOf = ({ id }) => tasks.find(({ focus }) => focus.reference.endsWith(id));
      return orders.map((order) => ({ ...order, task: taskOf(order) }));
    }
    const random = seeded(SEED);
    const sequences = <T>(make: () => T) =>
      Array.from({ length: SEQUENCES }, (_, n) => ({ name: `S${n}X`, ...make() }));
    return { ...gateway, play, ordersOf, random, sequences };
  }

  it('ends the same with each message sent twice, under a new control id', async () => {
    const { play, ordersOf, random, sequences } = await rig();
    const all = sequences(() => ({ events: [newOrder(random), ...several(random, anyEvent)] }));
    await play(all.map(({ name, events }) => [name, events]));
    await play(all.map(({ name, events }) => [`${name}2`, events.flatMap((one) => [one, one])]));

    async function outcome(name: string) {
      const facts = (await ordersOf(`M${name}`)).map((order) => [
        ...[numbers(order, 'PLAC'), numbers(order, 'FILL'), order.code?.coding[0].code],
        ...[order.status, order.task?.status, order.priority, order.basedOn ? 'child' : ''],
        order.note?.map(({ text }) => text),
      ]);
      return facts.map((one) => one.join(' ').replaceAll(name, '#')).sort();
    }
    for (const { name, events } of all) {
      const once = await outcome(name);
      expect(once).to.not.be.empty;
      expect(await outcome(`${name}2`), told(events)).to.eql(once);
    }
  });

  it('is not changed by a retry of each delivered message', async () => {
    const { play, ordersOf, random, sequences, messages, services, drained } = await rig();
    const all = sequences(() => ({ events: [newOrder(random), ...several(random, anyEvent)] }));
    await play(all.map(({ name, events }) => [name, events]));
    const before = await Promise.all(all.map(({ name }) => ordersOf(`M${name}`)));
    const delivered: string[] = [];
    for await (const { id } of messages.walk({ state: 'delivered' })) delivered.push(id);
    for (const id of delivered) expect((await retryMessage(services, id, {})).ok).to.equal(true);
    await drained();
    for (const [index, { name, events }] of all.entries()) {
      expect(await ordersOf(`M${name}`), told(events)).to.eql(before[index]);
    }
  });

  it("changes no order of another patient's that has the same numbers", async () => {
    const { play, ordersOf, random, sequences } = await rig();
    const asOther = (event: WildEvent) => event.map((text) => text.replace('M#', 'OTHER#'));
    const all = sequences(() => ({
      own: [newOrder(random), ...several(random, anyEvent, 3)],
      others: several(random, (one) => asOther(anyEvent(one, true))),
    }));
    await play(all.map(({ name, own }) => [name, own]));
    const before = await Promise.all(all.map(({ name }) => ordersOf(`M${name}`)));
    await play(all.map(({ name, others }) => [name, others]));
    for (const [index, { name, own, others }] of all.entries()) {
      expect(before[index]).to.not.be.empty;
      expect(await ordersOf(`M${name}`), told([...own, ...others])).to.eql(before[index]);
    }
  });

  it("never has a placer's cancel undone by a filler's status", async () => {
    const { play, ordersOf, random, sequences } = await rig();
    const all = sequences(() => ({
      placed: [newOrder(random), ...several(random, fillerStatus, 2), ['EHR', 'ORC|CA|P#^EHR']],
      statuses: several(random, fillerStatus),
    }));
    await play(all.map(({ name, placed }) => [name, placed]));
    const before = await Promise.all(all.map(({ name }) => ordersOf(`M${name}`)));
    await play(all.map(({ name, statuses }) => [name, statuses]));

    const isOpen = ({ status }) => status === 'active' || status === 'on-hold';
    for (const [index, { name, placed, statuses }] of all.entries()) {
      const cancelled = before[index].filter(
        (order) => !order.basedOn && numbers(order, 'PLAC').includes(`P${name}`),
      );
      expect(cancelled.map(isOpen), told(placed)).to.include(false).and.not.include(true);
      const open = (await ordersOf(`M${name}`)).filter(isOpen).map(({ id }) => id);
      const undone = cancelled.filter(({ id }) => open.includes(id));
      expect(undone, told([...placed, ...statuses])).to.eql([]);
    }
  });
});
