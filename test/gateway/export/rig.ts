import { placerOn } from '../../support/fhir-orders.js';
import { gatewayFixture } from '../../support/gateway.js';
import { startLab, type Answer } from '../../support/lab.js';
import { until } from '../../support/until.js';

/** Call in a `describe`. Gives a maker of gateways that each export to a lab of their own. */
export function exportFixture() {
  const { start, keep } = gatewayFixture();
  async function rig(destination: object = {}, answer?: Answer, written: any = {}) {
    const lab = keep(await startLab(answer));
    const gateway = await start({
      export: { interval: '50ms' },
      ...written,
      destinations: [lab.destination(destination), ...(written.destinations ?? [])],
    });
    await polled(gateway);
    /** Waits until all that is on the server has been exported, answered and written back. */
    async function quiet() {
      for (let round = 0; round < 2; round++) await polled(gateway).then(gateway.drained);
    }
    const outgoing = async (state?: any) =>
      (await gateway.messages.search({ direction: 'out', state, oldestFirst: true })).items;
    return { ...gateway, ...placerOn(gateway.sandbox.client), lab, quiet, outgoing };
  }
  return { rig, keep };
}

/** Waits for a poll that began after the call. */
export async function polled(gateway: { describe(): any }) {
  for (let polls = 0; polls < 2; polls++) {
    const since = Date.now();
    await until(() => gateway.describe().info.watch?.polledAt > since);
  }
}
