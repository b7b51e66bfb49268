import { localReference, referencesIn } from '../../model/references.js';

/** A resource of one patient's, as R4 and under its reference on the server. */
export type Chart = ReadonlyMap<string, { resourceType: string }>;

/** What has no life apart from its orders and reports. */
const DEPENDENTS = new Set(['Observation', 'Specimen', 'DocumentReference', 'ImagingStudy']);

/**
 * What moves with some visits of a chart: their orders, those orders' Tasks and reports, and the
 * specimens and results that nothing else uses. Each comes before that through which it was found,
 * so whatever a crash leaves unmoved is found again.
 */
export function contentsOf(visits: readonly string[], chart: Chart, serverUrl: string): string[] {
  const linksOf = (reference: string, ...elements: string[]): string[] => {
    const resource = chart.get(reference) as Record<string, unknown>;
    const values = elements.length > 0 ? elements.map((name) => resource[name]) : resource;
    return [...referencesIn(values)].map((link) => localReference(link, serverUrl) ?? link);
  };
  const ofType = (isWanted: (type: string) => boolean): string[] =>
    [...chart].filter(([, one]) => isWanted(one.resourceType)).map(([reference]) => reference);

  const moving = new Set(visits);
  const isInVisit = (reference: string): boolean =>
    linksOf(reference, 'encounter', 'context').some((link) => visits.includes(link));
  const ordersOf = (reference: string): string[] =>
    linksOf(reference, 'basedOn', 'focus', 'request').filter(
      (link) => chart.get(link)?.resourceType === 'ServiceRequest',
    );
  const follows = (reference: string, owners: string[]): boolean =>
    owners.length > 0 ? owners.every((owner) => moving.has(owner)) : isInVisit(reference);

  // An order goes by its own visit; a child with none goes with its parent, at any depth.
  const orders = ofType((type) => type === 'ServiceRequest');
  for (let size = 0; size < moving.size;) {
    size = moving.size;
    for (const order of orders) {
      const parents = linksOf(order, 'encounter').length > 0 ? [] : ordersOf(order);
      if (follows(order, parents)) moving.add(order);
    }
  }
  const reports = ofType((type) => type === 'DiagnosticReport');
  for (const reference of [...reports, ...ofType((type) => type === 'Task')]) {
    if (follows(reference, ordersOf(reference))) moving.add(reference);
  }

  const dependents = new Set(ofType((type) => DEPENDENTS.has(type)));
  const users = new Map<string, string[]>();
  for (const user of [...orders, ...reports]) {
    const reached = new Set([user]);
    for (const reference of reached) {
      for (const link of linksOf(reference)) if (dependents.has(link)) reached.add(link);
    }
    reached.delete(user);
    for (const used of reached) users.set(used, [...(users.get(used) ?? []), user]);
  }
  for (const reference of new Set([...users.keys(), ...dependents])) {
    if (follows(reference, users.get(reference) ?? ordersOf(reference))) moving.add(reference);
  }
  return [...moving].slice(visits.length).reverse();
}
