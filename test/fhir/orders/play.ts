// Runs messages through the pure rules, and keeps what they plan to write in a list.
import { parseFhir, stringifyFhir } from '../../../src/fhir/model/json.js';
import { referenceTo, replaceReferences } from '../../../src/fhir/model/references.js';
import { factsOf } from '../../../src/fhir/orders/context.js';
import { assignOrders } from '../../../src/fhir/orders/match/assign.js';
import { partiesOf } from '../../../src/fhir/orders/parties.js';
import { KnownOrders, storedOrder } from '../../../src/fhir/orders/state/known-orders.js';
import {
  addUnrecorded,
  unrecordedOf,
  type Unrecorded,
} from '../../../src/fhir/orders/state/unrecorded.js';
import { planWrites, writerFor } from '../../../src/fhir/orders/write/plan.js';
import { PatientIdentity } from '../../../src/fhir/patients/identity.js';
import { resolveOthers, resolvePatient } from '../../../src/fhir/patients/resolve.js';
import { creationOf } from '../../../src/fhir/patients/shared-drafts.js';
import { getRelease } from '../../../src/fhir/releases/index.js';
import type { ReleaseName } from '../../../src/fhir/releases/release.js';
import { MatchError } from '../../../src/fhir/resources/errors.js';
import { LoadedResources } from '../../../src/fhir/resources/loaded.js';
import { drafts } from '../../support/drafts.js';
import { message, obr, orc, pid } from '../../support/orders.js';

export interface Extras {
  /** Fields of each ORC and OBR, by number. */
  orc?: Record<number, string>;
  obr?: Record<number, string>;
  /** Segments before the first ORC, and after each OBR. */
  before?: string[];
  after?: string[];
  /** The PID, or `''` for none. */
  pid?: string;
  /** MSH-7. */
  at?: string;
  /** An operator retries the message, which first arrived just before the step with this index. */
  retriedFrom?: number;
  /** Redis's sequence number, where its clock is not in step. */
  sequence?: number;
  /** Settings of its feed. */
  feed?: object;
}

export type Step = ReturnType<typeof ehr>;

/**
 * `orders` has one order for each `;`, such as `SC/IP P1 F1 CBC`: ORC-1 and ORC-5, then in any
 * order a placer number (P and a digit), a filler number (F and a digit) and a service.
 */
const from =
  (sender: string) =>
  (orders: string, extras: Extras = {}) => {
    const segments = orders.split('; ').flatMap((order) => {
      const [event, ...words] = order.split(' ');
      const [control, status] = event.split('/');
      const number = (kind: string, authority: string) =>
        words
          .find((word) => new RegExp(`^${kind}\\d`).test(word))
          ?.replace(/^\w+$/, `$&^${authority}`);
      const service = words.find((word) => !/^[PF]\d/.test(word))?.replace(/^\w+$/, '$&^$&^99LAB');
      const fields = { 5: status, ...extras.orc };
      const head = orc(control, number('P', 'EHR'), number('F', 'LIS'), fields);
      return [head, ...(service ? [obr(service, extras.obr)] : []), ...(extras.after ?? [])];
    });
    const header = { 3: sender, 7: extras.at ?? '202403091430', 9: 'OML^O21' };
    const patient = [extras.pid ?? pid(), ...(extras.before ?? [])].filter(Boolean);
    return { ...extras, sender, text: message(header, ...patient, ...segments) };
  };

export const ehr = from('EHR');
export const lis = from('LIS');

export function play(steps: Step[], releaseName: ReleaseName = 'r4') {
  const release = getRelease(releaseName);
  const stored = new Map<string, any>();
  const unrecorded = new Map<string, Unrecorded>();
  const warnings: string[] = [];
  /** The cause of each doubt, and the code of each error. */
  const trouble: string[] = [];

  function write(entries: any[]) {
    const references = new Map<string, string>();
    const resources = entries.map(({ resource, fullUrl }, index) => {
      const whole = { ...resource, id: resource.id ?? String(stored.size + index) };
      if (fullUrl) references.set(fullUrl, referenceTo(whole));
      return whole;
    });
    for (const resource of replaceReferences(resources, references)) {
      stored.set(referenceTo(resource), parseFhir(stringifyFhir(resource)));
    }
    return references;
  }
  const known = () =>
    [...stored.values()]
      .filter(({ resourceType }) => release.orderTypes.includes(resourceType))
      .map((native) => storedOrder(native, release, ''));

  function apply(step: Step, index: number) {
    const mapped = drafts(step.text, { timezone: 'America/New_York' });
    const loaded = new LoadedResources('');
    const orders = new KnownOrders();
    stored.forEach((resource) => loaded.add(resource));
    for (const order of known()) {
      orders.add(order);
      if (unrecorded.has(order.key)) addUnrecorded(order, unrecorded.get(order.key)!);
    }
    const retried = step.retriedFrom !== undefined;
    const sequence = step.sequence ?? (retried ? step.retriedFrom! * 100 + 50 : index * 100 + 100);
    const context = {
      ...factsOf(mapped),
      ...step.feed,
      receipt: { fingerprint: step.text, sequence, feed: 'in', sender: [step.sender] },
      retried,
      loaded,
      orders,
      identity: new PatientIdentity(mapped.subject, loaded),
      contested: new Set<never>(),
      settings: { release },
      at: '2024-03-10T00:00:00Z',
      warn({ text, doubt }) {
        if (doubt && !warnings.includes(text)) trouble.push(doubt.cause);
        warnings.push(text);
      },
    };
    warnings.splice(0, Infinity, ...mapped.warnings.map(({ text }) => text));
    const assignments = assignOrders(mapped, context);
    const input = partiesOf(mapped, assignments, context);
    const parties = resolvePatient(input);
    resolveOthers(parties, input);
    const writer = writerFor(mapped, parties.references, context);
    const created = write(parties.missing.map((draft) => creationOf(draft, mapped, writer)));
    created.forEach((reference, url) => parties.references.set(url, reference));
    parties.patient ??= parties.references.get(mapped.subject?.fullUrl ?? '');
    const plan = planWrites(mapped, assignments, { ...parties, ...input.facts }, context);
    write(plan.units.flat());
    for (const { revision, unit } of plan.orders) {
      const { order, ledger } = revision;
      if (unit.length === 0) unrecorded.set(order.key, unrecordedOf(order, ledger));
    }
  }

  steps.forEach((step, index) => {
    try {
      apply(step, index);
    } catch (error) {
      if (!(error instanceof MatchError)) throw error;
      trouble.push(error.code);
    }
  });

  const read = (link): any =>
    stored.has(link.reference) && release.read(stored.get(link.reference));
  const all = (type: string): any[] =>
    [...stored.keys()]
      .filter((key) => key.startsWith(`${type}/`))
      .map((reference) => read({ reference }));
  const serviceOf = (order) => order.code.coding?.[0].code ?? '-';
  const orders = known().map(({ resource, reference, ledger }): any => {
    const task = all('Task').find(({ focus }) => focus.reference === reference);
    const numbers = resource.identifier!.flatMap(({ type, value, use }) =>
      /PLAC|FILL/.test(type?.coding?.[0].code ?? '') ? (use === 'old' ? `(${value})` : value) : [],
    );
    const parents = (resource.basedOn ?? []).map((link) => `<${serviceOf(read(link))}`);
    const state = `${resource.status}/${task?.status ?? ledger.life.progress}`;
    const line = [serviceOf(resource), ...numbers.sort(), state, ...parents].join(' ');
    return { ...resource, task, line };
  });
  /** `lines` are such as `DIFF F2 P1 active/accepted <CBC`, and `warned` is of the last step. */
  const lines = orders.map(({ line }) => line);
  return { orders, lines, trouble, warned: warnings.join('\n'), read, all };
}
