import type { FhirClient } from '../../src/fhir/rest/client.js';
import type { Findings } from '../model/checker.js';
import { afterRequest, requestsIn, type FillerOrder } from '../model/filler.js';
import type { Random } from '../model/stories.js';
import { numbers } from '../support/bundles.js';
import { fhirOrder, fhirPatient, placerOn } from '../support/fhir-orders.js';
import { reply, startLab } from '../support/lab.js';

const ANSWERS = { NW: 'OK', XO: 'XR', HD: 'HR', RL: 'OR', CA: 'CR' };
const CHANGES = [
  { priority: 'stat' },
  { priority: 'asap' },
  { status: 'on-hold' },
  { status: 'active' },
  { status: 'revoked' },
];

/** A placer that works on FHIR, and a lab that must end up knowing what that placer last said. */
export async function startOutbound(fhir: FhirClient, run: string, random: Random) {
  const { create, change } = placerOn(fhir);
  const placed = new Map<string, FillerOrder & { reference: string }>();
  const atLab = new Map<string, FillerOrder>();
  const applied = new Set<string>();
  const placedTwice: string[] = [];

  const lab = await startLab((message) => {
    const [request] = requestsIn(message.text);
    const { control, placer } = request;
    // As real receivers do, it applies a control id once.
    if (!applied.has(message.get('MSH-10'))) {
      const known = atLab.get(placer);
      if (known && control === 'NW') placedTwice.push(`${placer} at the lab`);
      atLab.set(placer, afterRequest(known, request));
    }
    applied.add(message.get('MSH-10'));
    return reply(message, 'AA', `ORC|${ANSWERS[control]}|${placer}|F${placer}`);
  });

  /** Places an order, or changes a recent one. */
  async function step() {
    const open = [...placed.values()].slice(-5).filter(({ status }) => status !== 'revoked');
    if (open.length > 0 && random.below(3) > 0) {
      const [order, changes] = [random.pick(open), random.pick(CHANGES)];
      await change(order.reference, changes);
      return void Object.assign(order, changes);
    }
    const placer = `W${run}-${placed.size}`;
    const patient = await create(fhirPatient(placer));
    const reference = await create(fhirOrder(placer, patient, { priority: 'routine' }));
    placed.set(placer, { reference, status: 'active', priority: 'routine' });
  }

  async function check(findings: Findings) {
    findings.duplicates.push(...placedTwice);
    for (const placer of atLab.keys()) {
      if (!placed.has(placer)) findings.duplicates.push(`${placer} went back to its own feed`);
    }
    for (const [placer, { reference, status, priority }] of placed) {
      const known = atLab.get(placer);
      // An order that is held or cancelled before the first poll is rightly never sent.
      if (!known && status === 'active') findings.lost.push(placer);
      if (!known) continue;
      const order: any = await fhir.read(reference);
      // A cancel does not carry the changes that came just before it.
      const told = status === 'revoked' ? priority : known.priority;
      const found = [
        known.status,
        told,
        order.status,
        order.priority,
        numbers(order, 'FILL'),
      ].join();
      const wanted = [status, priority, status, priority, `F${placer}`].join();
      if (found !== wanted) findings.wrongStates.push(`${placer}: ${found}, not ${wanted}`);
    }
  }
  return { lab, step, check, sent: () => applied.size };
}
