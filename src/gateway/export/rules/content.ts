// Tells whether what an order's message says has changed.
import { hash } from 'node:crypto';
import type { FhirResource, Patient, ServiceRequest } from 'fhir/r4.js';
import { isSameConcept } from '../../../fhir/model/concepts.js';
import { startOf } from '../../../fhir/model/occurrence.js';
import type { Snapshot, Terms } from '../../../fhir/model/export-plan.js';
import { isJsonObject, stringifyFhir } from '../../../fhir/model/json.js';
import { EXTENSION_BASE } from '../../../fhir/model/names.js';
import type { OrderGraph, Target } from '../../../fhir/model/order-graph.js';
import { extensionsOf } from '../../../mapping/to-v2/extensions.js';

/** What goes into one digest. */
interface Recipe {
  /** By resource type, the elements that count. Numbers, status and the filler's own facts do not. */
  elements: Readonly<Record<string, RegExp>>;
  /** The gateway's own extensions of the order that count. */
  extensions: readonly string[];
  /** Parts of an element whose change is no change of the order. */
  incidental: RegExp;
  /** What stands for a resource that has no entry in `elements`. */
  nameOf: (target: Target) => string;
}

// Records hold these digests. If a recipe changes, each open order that is touched afterwards is
// sent again as XO. So a further element needs a further recipe.

/** All that records of format 1 have. */
const FIRST: Recipe = {
  elements: {
    ServiceRequest:
      /^(code|category|priority|orderDetail|quantity|occurrence|asNeeded|encounter|requester|performer$|locationCode|reason|insurance|supportingInfo|bodySite|note|patientInstruction)/,
    Observation: /^(code|value|component|note)/,
    Condition: /^code/,
    AllergyIntolerance: /^code/,
    DocumentReference: /^(type|content)/,
    Specimen: /^(type|collection)/,
  },
  extensions: ['callback', 'copy-to', 'entered-by', 'specimen-action', 'danger', 'transport'],
  incidental: /^(id|extension|userSelected|authorString|authorReference|time|_.*)$/,
  nameOf: ({ key }) => key,
};

const SECOND: Recipe = {
  elements: {
    ServiceRequest:
      /^(reasonReference|insurance|supportingInfo|bodySite|locationReference|performerType)/,
    Observation: /^(status|focus|interpretation|referenceRange|effective)/,
    QuestionnaireResponse: /^(item|status)/,
    Condition: /^(verificationStatus|clinicalStatus|bodySite|severity|note)/,
    AllergyIntolerance: /^(criticality|reaction|clinicalStatus|verificationStatus)/,
    Coverage: /^(status|subscriber|payor|class|relationship|period|order|type)/,
    BodyStructure: /^(location|description)/,
    Specimen: /^(collection|container|note)/,
  },
  extensions: ['guarantor', 'account'],
  incidental: /^(id|userSelected|authorString|authorReference|time|_.*)$/,
  // A merge gives a Coverage another Patient as its subscriber, which is no change of insurance.
  nameOf: ({ key, resource }) => (resource.resourceType === 'Patient' ? 'Patient' : key),
};

/** A digest that changes when the filler has to be told with XO. Compare with `isSameContent`. */
export function contentDigest(graph: OrderGraph): string {
  return [FIRST, SECOND].map((recipe) => digestOf(graph, recipe)).join('.');
}

/** An older record lacks the later recipes' digests, and is compared by those that it has. */
export function isSameContent(a: string | undefined, b: string | undefined): boolean {
  return a === b || (!!a && !!b && (a.startsWith(`${b}.`) || b.startsWith(`${a}.`)));
}

/** The other resources whose change can change the order's message: its parts and its patient. */
export function partsOf({ order, targets, specimens }: OrderGraph): Target[] {
  const subject = targets.get(order.subject);
  const named = [...targets.values()].filter(
    (target) =>
      target === subject || isPart(target.resource, FIRST) || isPart(target.resource, SECOND),
  );
  const contained = new Set<unknown>(order.contained);
  const collected = specimens
    .filter((resource) => resource.id && !contained.has(resource))
    .map((resource) => ({ key: `Specimen/${resource.id}`, resource }));
  const stored = [...collected, ...named].filter(({ key }) => !key.includes('#'));
  return [...new Map(stored.map((target) => [target.key, target])).values()];
}

/** When the server last wrote a resource; 0 if it does not say. */
export function updatedAt({ meta }: FhirResource): number {
  return Date.parse(meta?.lastUpdated ?? '') || 0;
}

/** Whether PID would give another name, birth date or sex. */
export function differInDemographics(a: Snapshot['patient'], b: Snapshot['patient']): boolean {
  const facts = ({ name = [], birthDate, gender }: Partial<Patient>): string => {
    const current = name.filter(({ use }) => use !== 'old');
    const names = current.map(({ family, given, text }) => [family ?? text, given].join());
    return JSON.stringify([names.sort(), birthDate, gender]);
  };
  return !!a && !!b && facts(a) !== facts(b);
}

export function termsOf(order: Partial<ServiceRequest>): Terms {
  const { boundsPeriod, ...pattern } = order.occurrenceTiming?.repeat ?? {};
  const instants = [
    startOf(order as ServiceRequest),
    (order.occurrencePeriod ?? boundsPeriod)?.end,
  ];
  const time = [
    ...instants.map((one) => (one?.includes('T') ? Date.parse(one) : one)),
    ...Object.entries(pattern)
      .sort(([a], [b]) => a.localeCompare(b))
      .map((entry) => stringifyFhir(entry)),
  ].join(' ');
  const { code: service, bodySite, priority = 'routine' } = order;
  return { service, site: bodySite?.[0], time: time.trim() || undefined, priority };
}

/** The terms that differ. A further coding of the same service, or a first body site, is no change. */
export function changedTerms(before: Terms, after: Terms): (keyof Terms)[] {
  const changes = {
    service: isSameConcept(before.service, after.service) === false,
    site: isSameConcept(before.site, after.site) === false,
    time: before.time !== after.time,
    priority: before.priority !== after.priority,
  };
  return (Object.keys(changes) as (keyof Terms)[]).filter((term) => changes[term]);
}

function digestOf(graph: OrderGraph, recipe: Recipe): string {
  const contentOf = (resource: FhirResource): unknown => {
    const elements = recipe.elements[resource.resourceType];
    const content = Object.entries(resource).filter(([name]) => elements?.test(name));
    return canonical(Object.fromEntries(content), 0);
  };
  // The same for every order of keys, and for every spelling of a reference.
  const canonical = (value: unknown, depth: number): unknown => {
    if (depth > 16) return null;
    if (Array.isArray(value)) return value.map((item) => canonical(item, depth + 1));
    if (!isJsonObject(value)) return value;
    const target = graph.targets.get(value);
    if (target && (!isPart(target.resource, recipe) || within.has(target.resource))) {
      return recipe.nameOf(target);
    }
    if (target) {
      within.add(target.resource);
      const content = contentOf(target.resource);
      within.delete(target.resource);
      return content;
    }
    return Object.keys(value)
      .filter((name) => !recipe.incidental.test(name))
      .sort()
      .map((name) => [name, canonical(value[name], depth + 1)]);
  };
  // An Observation can be its own focus.
  const within = new Set<FhirResource>();

  const specimens = graph.specimens.map((one) => stringifyFhir(contentOf(one))).sort();
  const own = recipe.extensions.flatMap((name) => extensionsOf(graph.order, EXTENSION_BASE + name));
  const content = [contentOf(graph.order), canonical(own, 0), specimens];
  return hash('sha256', stringifyFhir(content)).slice(0, 24);
}

function isPart({ resourceType }: FhirResource, { elements }: Recipe): boolean {
  const isOwnEntry = resourceType === 'ServiceRequest' || resourceType === 'Specimen';
  return !isOwnEntry && Object.hasOwn(elements, resourceType);
}
