import type { FhirClient } from '../../src/fhir/rest/client.js';
import { numbers } from '../support/bundles.js';
import type { ModelOrder, Story } from './order.js';

export interface Findings {
  lost: string[];
  duplicates: string[];
  wrongStates: string[];
  reordered: string[];
}

export const CLEAN: Findings = { lost: [], duplicates: [], wrongStates: [], reordered: [] };

function groupBy(items: any[], keyOf: (item: any) => string) {
  const groups = new Map<string, any[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

const referenceTo = ({ resourceType, id }: any) => `${resourceType}/${id}`;
const controlIdOf = (provenance: any): string => provenance.entity[0].what.identifier.value;
const firstId = ({ identifier }: any) => `${identifier[0].system}|${identifier[0].value}`;

/** What tells an order from its siblings, and a child from the other children. */
const nameOf = ({ parent, placer, service, side = '', filler }: ModelOrder): string =>
  parent ? `${nameOf(parent)} > ${service} ${filler}` : `${placer} ${service}${side}`;

const TYPES = [
  ...['ServiceRequest', 'Task', 'Provenance', 'Patient', 'Practitioner'],
  ...['Observation', 'DiagnosticReport'],
];

/** Compares a FHIR server with the model. `since` leaves out what was on it before the run. */
export async function check(
  fhir: FhirClient,
  stories: readonly Story[],
  since: Date,
): Promise<Findings> {
  const findings: Findings = structuredClone(CLEAN);
  const resources = new Map<string, any>();
  for (const type of TYPES) {
    for (const one of await fhir.search(
      `${type}?_lastUpdated=ge${since.toISOString()}&_count=500`,
    )) {
      resources.set(referenceTo(one), one);
    }
  }
  const follow = (link: any) => resources.get(link?.reference);
  const patientIn = (link: any): string => follow(link)?.identifier[0].value;
  const all = (type: string) => [...resources.values()].filter((one) => one.resourceType === type);

  /** Groups the resources of a type by what must be unique among them. */
  function unique(type: string, keyOf: (resource: any) => string) {
    const groups = groupBy(all(type), keyOf);
    for (const [key, { length }] of groups)
      if (length > 1) findings.duplicates.push(`${type} ${key}`);
    return groups;
  }

  function nameOnServer(order: any): string {
    const [parent, service] = [follow(order.basedOn?.[0]), order.code.coding[0].code];
    if (parent) return `${nameOnServer(parent)} > ${service} ${numbers(order, 'FILL')}`;
    return `${numbers(order, 'PLAC')} ${service}${order.orderDetail?.[0].coding[0].code ?? ''}`;
  }

  /** What the model leaves undefined is not compared. */
  function compare(name: string, found: object, wanted: object) {
    for (const [fact, value] of Object.entries(wanted)) {
      if (value === undefined || found[fact] === value) continue;
      findings.wrongStates.push(`${name}: ${fact} is ${found[fact]}, not ${value}`);
    }
  }

  const orders = unique('ServiceRequest', nameOnServer);
  const tasks = unique('Task', ({ focus }) => focus.reference);
  const reports = unique('DiagnosticReport', (one) => one.basedOn?.[0].reference ?? 'of no order');
  const patients = unique('Patient', (one) => one.identifier[0].value);
  unique('Provenance', (one) => `${one.target[0].reference} ${controlIdOf(one)}`);
  unique('Practitioner', firstId);
  unique('Observation', firstId);
  const records = groupBy(all('Provenance'), ({ target }) => target[0].reference);
  const charts = groupBy([...resources.values()], (one) => patientIn(one.subject ?? one.for));

  function checkOrder(model: ModelOrder, order: any) {
    const [task] = tasks.get(referenceTo(order)) ?? [];
    const { status, priority, filler, patient, parent } = model;
    compare(
      nameOf(model),
      {
        ...{ status: order.status, task: task?.status, priority: order.priority },
        ...{ filler: numbers(order, 'FILL').join(), answers: order.supportingInfo?.length },
        ...{ patient: patientIn(order.subject), taskFor: patientIn(task?.for) },
      },
      {
        status,
        task: model.task,
        priority,
        filler,
        patient,
        taskFor: patient,
        answers: parent ? undefined : 1,
      },
    );

    // The latest version's record joins the history only at the next change.
    const earlier = (order.relevantHistory ?? []).map(follow);
    const steps = [...new Set([...earlier, ...(records.get(referenceTo(order)) ?? [])])].map(
      (record) => Number(controlIdOf(record).split('.').at(-1)),
    );
    if (steps.some((step, index) => step < steps[index - 1]))
      findings.reordered.push(`${nameOf(model)}: ${steps}`);
  }

  function checkReport(model: ModelOrder, order: any) {
    const name = `the report of ${nameOf(model)}`;
    const [report] = reports.get(referenceTo(order)) ?? [];
    if (model.report && !report) findings.lost.push(name);
    if (report && !model.report) findings.duplicates.push(name);
    if (!report || !model.report) return;
    const results = (report.result ?? []).map(follow);
    const outputs = tasks.get(referenceTo(order))?.[0].output ?? [];
    compare(
      name,
      {
        status: report.status,
        value: results.map((one) => one.valueQuantity.value).join(),
        patients: [report, ...results].map(({ subject }) => patientIn(subject)).join(),
        outputs: outputs.map(({ valueReference }) => valueReference?.reference).join(),
      },
      {
        status: model.report.status,
        value: String(model.report.value),
        patients: [model.patient, model.patient].join(),
        outputs: referenceTo(report),
      },
    );
  }

  function checkMerge({ from, into }: NonNullable<Story['merge']>) {
    const [[old], [survivor]] = [patients.get(from) ?? [], patients.get(into) ?? []];
    const linked = (patient: any, type: string): string[] =>
      (patient?.link ?? [])
        .filter((link) => link.type === type)
        .map(({ other }) => patientIn(other));
    const leftBehind = charts.get(from) ?? [];
    compare(
      `the merge of ${from}`,
      {
        active: old?.active,
        replacedBy: linked(old, 'replaced-by').join(),
        replaces: linked(survivor, 'replaces').filter((number) => number === from).length,
        leftBehind: leftBehind.map(({ resourceType }) => resourceType).join(),
      },
      { active: false, replacedBy: into, replaces: 1, leftBehind: '' },
    );
  }

  const models = stories.flatMap((story) => story.orders);
  for (const model of models) {
    const [order] = orders.get(nameOf(model)) ?? [];
    if (!order) findings.lost.push(nameOf(model));
    else for (const checkPart of [checkOrder, checkReport]) checkPart(model, order);
  }
  for (const { merge } of stories) if (merge) checkMerge(merge);

  const names = new Set(models.map(nameOf));
  const ownPatients = new Set(models.map(({ patient }) => patient));
  for (const [name, [order]] of orders) {
    const isUnasked = !names.has(name) && ownPatients.has(patientIn(order.subject));
    if (isUnasked) findings.duplicates.push(`${name}, which nobody ordered`);
  }
  if (reports.has('of no order')) findings.wrongStates.push('a report is of no order');
  return findings;
}

/** Work after the placer's stop must be a doubt, and nothing else in the stories is one. */
export function checkAttention(
  items: readonly { kind: string; cause: string; numbers: string[] }[],
  stories: readonly Story[],
  findings: Findings,
) {
  for (const { orders } of stories) {
    const { placer } = orders[0];
    const own = items.filter((item) => item.kind === 'doubt' && item.numbers.includes(placer));
    const doubts = orders.flatMap(({ doubt }) => doubt ?? []);
    if (own.length < doubts.filter((doubt) => doubt === 'yes').length) {
      findings.lost.push(`a doubt about ${placer}`);
    }
    if (own.length > 0 && doubts.length === 0) {
      findings.wrongStates.push(`${placer}: the doubt ${own[0].cause} has no ground`);
    }
  }
  return findings;
}
