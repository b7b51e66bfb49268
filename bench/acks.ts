import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { startHl7v2 } from '../test/interop/peers/hl7v2.js';
import { startRedis } from '../test/support/redis.js';
import { alternate, median, percentile, report, short } from './measure.js';
import { newOrders, withAttachment } from './messages.js';
import { gatewayProcess, keep, sandboxProcess, send } from './rig.js';

const rate =
  (port: number, count: number, connections = 1) =>
  async () =>
    (await send(port, newOrders(count), connections)).rate;

export async function acks() {
  const gateway = await gatewayProcess(await sandboxProcess(), '--role', 'listener');
  const child = fork('bench/floor.js', [keep(await startRedis()).url], { execArgv: [] });
  keep({ close: () => child.kill() });
  const [floorPort] = await once(child, 'message');
  for (const [connections, count, atLeast] of [
    [1, 2000, 0.6],
    [16, 5000, 0.35],
  ]) {
    const { ours, floor } = await alternate(
      { ours: rate(gateway.port, count, connections), floor: rate(floorPort, count, connections) },
      { warmUps: 3 },
    );
    const what = `Durable ACKs on ${connections} connection${connections > 1 ? 's' : ''}: rate over the floor's`;
    report(what, ours / floor, { atLeast }, `${short(ours)}/s; ${short(floor)}/s`);
  }
}

export async function peerListener() {
  const gateway = await gatewayProcess(await sandboxProcess(), '--role', 'listener');
  const hapi = await startHl7v2({ fullSpeed: true });
  keep({ close: () => hapi.stop() });
  const { port } = await hapi.listen({ recording: false });
  const { ours, theirs } = await alternate(
    { ours: rate(gateway.port, 2000), theirs: rate(port, 1000) },
    { rounds: 5, warmUps: 4 },
  );
  const what = "Durable ACKs on 1 connection: rate over HAPI HL7v2's, which stores nothing";
  report(what, ours / theirs, {}, `${short(ours)}/s; ${short(theirs)}/s`);
}

export async function latency() {
  const { port, api, drained } = await gatewayProcess(await sandboxProcess());
  await send(port, newOrders(500)).then(() => drained());
  await api('delivery/pause', 'POST');
  await send(port, newOrders(4000));
  const { waits: idle } = await send(port, newOrders(2000));
  await api('delivery/resume', 'POST');
  const large = withAttachment(10);
  const [{ waits: busy }] = await Promise.all([
    send(port, newOrders(1000)),
    sleep(300).then(() => send(port, [large])),
  ]);
  for (const [name, pick] of [
    ['median', median],
    ['99th percentile', (waits) => percentile(waits, 0.99)],
    ['longest', (waits) => Math.max(...waits)],
  ] as const) {
    const what = `ACK time while delivery runs and 10 MB come in, over idle: ${name}`;
    report(what, pick(busy) / pick(idle), {}, `${short(pick(busy))} ms; ${short(pick(idle))} ms`);
  }
}
