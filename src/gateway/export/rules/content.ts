import { hash } from 'node:crypto';
import type { FhirResource } from 'fhir/r4.js';
import { isJsonObject, stringifyFhir } from '../../../fhir/model/json.js';
import type { OrderGraph } from '../../../fhir/model/order-graph.js';
import { ORDER_EXTENSIONS, ownExtensions } from '../../../mapping/to-v2/extensions.js';

// Stored snapshots hold this digest. If what goes into it changes, each open order that is touched
// afterwards is sent again as XO.

/** What a placer can change of an order. Numbers, status and the filler's own facts are not. */
const CONTENT: Readonly<Record<string, RegExp>> = {
  ServiceRequest:
    /^(code|category|priority|orderDetail|quantity|occurrence|asNeeded|encounter|requester|performer$|locationCode|reason|insurance|supportingInfo|bodySite|note|patientInstruction)/,
  Observation: /^(code|value|component|note)/,
  Condition: /^code/,
  AllergyIntolerance: /^code/,
  DocumentReference: /^(type|content)/,
  Specimen: /^(type|collection)/,
};

/** Parts of an element whose change is no change of the order. */
const INCIDENTAL = /^(id|extension|userSelected|authorString|authorReference|time|_.*)$/;

/** A digest that changes when the filler has to be told with XO. */
export function contentDigest(graph: OrderGraph): string {
  const specimens = graph.specimens.map((one) => stringifyFhir(contentOf(one, graph))).sort();
  const extensions = ORDER_EXTENSIONS.flatMap((name) => ownExtensions(graph.order, name));
  const content = [contentOf(graph.order, graph), canonical(extensions, graph), specimens];
  return hash('sha256', stringifyFhir(content)).slice(0, 24);
}

/** The other resources that the digest is made of. */
export function partsOf({ specimens, targets }: OrderGraph): FhirResource[] {
  const resources = [...targets.values()].map(({ resource }) => resource);
  return [...specimens, ...resources.filter(isPart)];
}

function isPart({ resourceType }: FhirResource): boolean {
  return (
    !['ServiceRequest', 'Specimen'].includes(resourceType) && Object.hasOwn(CONTENT, resourceType)
  );
}

function contentOf(resource: FhirResource, graph: OrderGraph): unknown {
  const elements = CONTENT[resource.resourceType];
  const content = Object.entries(resource).filter(([name]) => elements?.test(name));
  return canonical(Object.fromEntries(content), graph);
}

/** The same for every order of keys, and for every spelling of a reference. */
function canonical(value: unknown, graph: OrderGraph, depth = 0): unknown {
  if (depth > 16) return null;
  if (Array.isArray(value)) return value.map((item) => canonical(item, graph, depth + 1));
  if (!isJsonObject(value)) return value;
  const target = graph.targets.get(value);
  if (target) return isPart(target.resource) ? contentOf(target.resource, graph) : target.key;
  return Object.keys(value)
    .filter((name) => !INCIDENTAL.test(name))
    .sort()
    .map((name) => [name, canonical(value[name], graph, depth + 1)]);
}
