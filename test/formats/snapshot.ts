import type { TestRedis } from '../support/redis.js';
import type { TestSandbox } from '../support/sandbox.js';

/** What a gateway had stored in the middle of its work, and the messages that led there. */
export interface Snapshot {
  delivered: string[];
  failed: string;
  queued: string;
  /** The order that a destination has been sent. */
  exported: string;
  /** The commands that fill an empty Redis. */
  redis: [command: string, ...args: string[]][];
  fhir: any[];
}

export const settingsOf = (redis: TestRedis, fhirUrl: string, destination: object) => ({
  redis: { url: redis.url },
  fhir: { url: fhirUrl },
  retention: '36500d',
  export: { interval: '50ms' },
  destinations: [{ ...destination, filter: { code: ['2823-3'] } }],
});

const TYPES = [
  ...['Organization', 'Location', 'Practitioner', 'PractitionerRole', 'Patient', 'RelatedPerson'],
  ...['Encounter', 'Coverage', 'Condition', 'AllergyIntolerance', 'Observation', 'Specimen'],
  ...['DocumentReference', 'ServiceRequest', 'Task', 'Provenance'],
];

export const everything = async (sandbox: TestSandbox) =>
  (await Promise.all(TYPES.map((type) => sandbox.search(type)))).flat();
