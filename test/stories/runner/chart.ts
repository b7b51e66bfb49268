// Reads a story's resources from the FHIR server.
import type { FhirResource, Resource } from 'fhir/r4.js';
import { referenceTo, type Fhir } from './rest.js';
import type { NumberedStory } from './story.js';

type Type = FhirResource['resourceType'];
type Of<T extends Type> = Extract<FhirResource, { resourceType: T }>;

const OF_A_PATIENT = ['ServiceRequest', 'Specimen', 'Observation', 'DiagnosticReport'] as const;

export type Chart = Awaited<ReturnType<typeof readChart>>;

/** The story's patients and orders, all that is about them, and all that those refer to. */
export async function readChart({ identifiers }: NumberedStory, fhir: Fhir) {
  const resources = new Map<string, Resource | undefined>();
  const all = <T extends Type>(type: T) =>
    [...resources.values()].filter((found): found is Of<T> => found?.resourceType === type);
  async function add(type: Type, parameter: string, values: string[]) {
    if (values.length === 0) return;
    for (const resource of await fhir.search(`${type}?${parameter}=${values.join(',')}`)) {
      resources.set(referenceTo(resource), resource);
    }
  }
  await add('Patient', 'identifier', identifiers);
  await add('ServiceRequest', 'identifier', identifiers);
  for (const type of OF_A_PATIENT) await add(type, 'subject', all('Patient').map(referenceTo));
  await add('Task', 'focus', all('ServiceRequest').map(referenceTo));
  // A Map's iterator also visits what is added on the way.
  for (const resource of resources.values()) {
    for (const reference of referencesIn(resource)) {
      if (resources.has(reference) || reference.startsWith('Provenance/')) continue;
      resources.set(reference, await fhir.read(reference));
    }
  }

  /** What a link points to, taken to be of the type that its element is for. */
  const get = <T extends Type>(link?: object) =>
    resources.get(referencesIn(link)[0] ?? '') as Of<T> | undefined;
  /** With no `type`, also whatever else the links point to. */
  const each = <T extends Type>(links: object[] = [], type?: T) =>
    links.flatMap((link) => {
      const found = get<T>(link);
      return found && (!type || found.resourceType === type) ? [found] : [];
    });
  return { all, get, each };
}

function referencesIn(value: object = {}) {
  const found = JSON.stringify(value).matchAll(/"reference":"(?:[^"]*?\/)??([A-Z]\w+\/[\w.-]+)/g);
  return [...found].flatMap((match) => match[1] ?? []);
}

export function pointsTo(links: object | undefined, resource: Resource) {
  return referencesIn(links).includes(referenceTo(resource));
}
