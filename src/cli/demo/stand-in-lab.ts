import { buildOrderResponse } from '../../v2/ack/order-response.js';
import { MllpListener } from '../../v2/mllp/listener.js';
import { readMessage } from '../../v2/read.js';

const CONFIRMATIONS = new Map(Object.entries({ NW: 'OK', XO: 'XR', CA: 'CR', HD: 'HR', RL: 'OR' }));

/** A laboratory system that takes every order, and gives each new one a filler number. */
export function startStandInLab(): Promise<MllpListener> {
  let lastNumber = 9000;
  return MllpListener.listen({
    host: '127.0.0.1',
    port: 0,
    onFrame({ bytes }) {
      const message = readMessage(bytes);
      const orders = message.all('ORC').map((orc) => {
        if (orc.text(1) === 'NW') orc.setRaw(3, `F${++lastNumber}^LAB`);
        return { orc, control: CONFIRMATIONS.get(orc.text(1)) ?? 'RR' };
      });
      return Promise.resolve(buildOrderResponse(message, { code: 'AA', orders }));
    },
  });
}
