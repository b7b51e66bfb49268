import { expect } from 'chai';
import { parseMessage } from '../../src/v2/message.js';
import { numbers } from '../support/bundles.js';
import { gatewayFixture } from '../support/gateway.js';
import { RawPeer } from '../support/mllp.js';
import { until } from '../support/until.js';
import { messagesOf } from './corpus.js';

describe("the orders of a simulated hospital's day", function () {
  this.timeout(300_000);
  const { start, keep } = gatewayFixture();

  it('leave one order for each that was placed, no failure and no attention item', async () => {
    const day = (await messagesOf('day/simulated-hospital.hl7'))
      .map((bytes) => ({ bytes, message: parseMessage(bytes.toString()) }))
      .filter(({ message }) => ['ORM', 'ORR'].includes(message.get('MSH-9.1')));
    const placed = day.filter(({ message }) => message.get('ORC-1') === 'NW');
    const { portOf, messages, services, fhir } = await start();

    const peer = keep(await RawPeer.connect(portOf()));
    for (const { bytes } of day) peer.send(bytes);
    // Not each of them asks for an ACK.
    const states = await until(async () => {
      const { states } = await messages.overview();
      const stored = Object.values(states).reduce((sum, count) => sum + count);
      return stored === day.length && states.queued === 0 && states;
    }, 280_000);

    expect(placed).to.have.length.above(300);
    expect(states).to.include({ delivered: day.length });
    const orders = await fhir.search('ServiceRequest?_count=500');
    expect(orders.flatMap((order) => numbers(order, 'PLAC'))).to.have.members(
      placed.map(({ message }) => message.get('ORC-2.1')),
    );
    expect((await services.queue.attention.list()).items).to.eql([]);
  });
});
