import { stringifyFhir, toFhir } from '../dist/index.js';
import { startHapi } from '../test/interop/peers/fhir-server.js';
import { startFaultProxy } from '../test/support/fault-proxy.js';
import { alternate, report, short, timed } from './measure.js';
import { newOrder, newOrders, withOrders } from './messages.js';
import { gatewayProcess, keep, sandboxProcess, send } from './rig.js';

/** The gateway's default `fhir.concurrency`. */
const CONCURRENCY = 8;
const COUNT = 240;

async function post(url: string, texts: string[], concurrency: number) {
  const bundles = await Promise.all(
    texts.map(async (text) => stringifyFhir((await toFhir(text)).bundle)),
  );
  const headers = { 'content-type': 'application/fhir+json', prefer: 'return=minimal' };
  // One patient's Bundles go in turn: posted side by side, they would duplicate that patient.
  const byPatient = new Map<string, string[]>();
  texts.forEach((text, index) => {
    const patient = /PID\|1\|\|(\w+)/.exec(text)![1];
    byPatient.set(patient, [...(byPatient.get(patient) ?? []), bundles[index]]);
  });
  const waiting = byPatient.values();
  async function poster() {
    for (const own of waiting) {
      for (const body of own) {
        const response = await fetch(url, { method: 'POST', headers, body });
        const answer = await response.text();
        if (!response.ok) throw new Error(answer);
      }
    }
  }
  return (
    (texts.length * 1000) /
    (await timed(() => Promise.all(Array.from({ length: concurrency }, poster))))
  );
}

export async function endToEnd() {
  const hapi = await startHapi('r4', { fullSpeed: true });
  keep({ close: () => hapi.stop() });
  const { port, drained } = await gatewayProcess(hapi.url);
  await post(hapi.url, newOrders(150), 1);
  const { ours, straight } = await alternate(
    {
      async ours() {
        const texts = newOrders(COUNT);
        return (
          (COUNT * 1000) / (await timed(() => send(port, texts, CONCURRENCY).then(() => drained())))
        );
      },
      straight: () => post(hapi.url, newOrders(COUNT), CONCURRENCY),
    },
    { rounds: 5, warmUps: 4 },
  );
  report(
    'MLLP to HAPI: rate over posting the same Bundles',
    ours / straight,
    { atLeast: 0.75 },
    `${short(ours)}/s; ${short(straight)}/s`,
  );
}

export async function requests() {
  const proxy = keep(await startFaultProxy(await sandboxProcess()));
  const { port, drained } = await gatewayProcess(proxy.url);
  const deliver = (text: string) => send(port, [text]).then(() => drained());
  async function count(patientOf: (n: number) => number) {
    const counts: number[] = [];
    for (let n = 0; n < 12; n++) {
      proxy.forget();
      await deliver(newOrder(patientOf(n)));
      // The console's health probe is no part of a delivery.
      counts.push(proxy.requests.filter(({ url }) => !url.endsWith('?_count=1')).length);
    }
    return Math.max(...counts);
  }
  await count(() => 1);
  report(
    'FHIR requests for a known patient and visit',
    await count(() => 1),
    { atMost: 2 },
    'the most of 12',
  );
  report('FHIR requests for new ones', await count((n) => n + 2), { atMost: 4 }, 'the most of 12');

  const sized = (orders: number) => () => timed(() => deliver(withOrders(orders)));
  const { small, large } = await alternate(
    { small: sized(50), large: sized(500) },
    { rounds: 3, warmUps: 1 },
  );
  report(
    'MLLP to the sandbox: time for 500 orders over 50',
    large / small,
    { atMost: 15 },
    `${short(large)} ms; ${short(small)} ms`,
  );
}
