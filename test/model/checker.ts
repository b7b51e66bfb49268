import type { FhirClient } from '../../src/fhir/rest/client.js';
import { numbers } from '../support/bundles.js';
import type { Story } from './stories.js';

export interface Findings {
  lost: string[];
  duplicates: string[];
  wrongStates: string[];
  reordered: string[];
}

export const CLEAN: Findings = { lost: [], duplicates: [], wrongStates: [], reordered: [] };

function groupBy(items: any[], keyOf: (item: any) => string) {
  const groups = new Map<string, any[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}

/** Compares a FHIR server with the model. `since` leaves out what was on it before the run. */
export async function check(
  fhir: FhirClient,
  stories: readonly Story[],
  since: Date,
): Promise<Findings> {
  const all = (type: string): Promise<any[]> =>
    fhir.search(`${type}?_lastUpdated=ge${since.toISOString()}&_count=500`);
  const findings: Findings = structuredClone(CLEAN);
  const controlIdOf = (provenance: any): string => provenance.entity[0].what.identifier.value;
  const firstId = ({ identifier }: any) => `${identifier[0].system}|${identifier[0].value}`;
  /** Groups the resources of a type by what must be unique among them. */
  async function unique(type: string, keyOf: (resource: any) => string) {
    const groups = groupBy(await all(type), keyOf);
    for (const [key, { length }] of groups)
      if (length > 1) findings.duplicates.push(`${type} ${key}`);
    return groups;
  }

  const orders = await unique(
    'ServiceRequest',
    (one) => `${numbers(one, 'PLAC')} ${one.code.coding[0].code}`,
  );
  const tasks = await unique('Task', ({ focus }) => focus.reference);
  const records = await unique(
    'Provenance',
    (one) => `${one.target[0].reference} ${controlIdOf(one)}`,
  );
  const patients = await unique('Patient', firstId);
  await unique('Practitioner', firstId);
  await unique('Observation', firstId);
  const byId = (groups: Map<string, any[]>) =>
    new Map([...groups.values()].flat().map((one) => [one.id, one]));
  const [patientById, recordById] = [byId(patients), byId(records)];
  const recordsByOrder = groupBy([...recordById.values()], ({ target }) => target[0].reference);
  const idIn = ({ reference }: any) => reference.split('/')[1];

  for (const model of stories.flatMap((story) => story.orders)) {
    const name = `${model.placer} ${model.service}`;
    const [order] = orders.get(name) ?? [];
    if (!order) {
      findings.lost.push(name);
      continue;
    }
    const found = [
      order.status,
      tasks.get(`ServiceRequest/${order.id}`)?.[0].status,
      order.priority,
      numbers(order, 'FILL').join(),
      patientById.get(idIn(order.subject))?.identifier[0].value,
      order.supportingInfo?.length,
    ].join();
    const wanted = [
      model.status,
      model.task,
      model.priority,
      model.filler,
      model.patient,
      1,
    ].join();
    if (found !== wanted) findings.wrongStates.push(`${name}: ${found}, not ${wanted}`);

    // The latest version's record joins the history only at the next change.
    const earlier = (order.relevantHistory ?? []).map((link) => recordById.get(idIn(link)));
    const ownRecords = recordsByOrder.get(`ServiceRequest/${order.id}`) ?? [];
    const steps = [...new Set([...earlier, ...ownRecords])].map((record) =>
      Number(controlIdOf(record).split('.').at(-1)),
    );
    if (steps.some((step, index) => step < steps[index - 1]))
      findings.reordered.push(`${name}: ${steps}`);
  }
  return findings;
}
