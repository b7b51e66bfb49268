import type { FhirClient } from '../rest/client.js';
import type { WriteSettings } from './entries.js';

/** What the workers of one gateway share. Losing all of it costs requests, and nothing else. */
export interface SharedCache {
  getMany(names: string[]): Promise<(string | undefined)[]>;
  setMany(entries: [name: string, value: string][], ttl: number): Promise<unknown>;
  withLock<T>(names: string[], action: () => Promise<T>): Promise<T>;
}

/** Texts that never expire. They hold what the gateway may not write on the FHIR server. */
export interface Notes {
  getMany(names: string[]): Promise<(string | undefined)[]>;
  set(name: string, value: string): Promise<void>;
}

/** Where a server does less than FHIR's standard says. What is left out, it does in full. */
export interface Habits {
  maxTransactionEntries?: number;
  /** False: it has no transactions, or does not roll one back. */
  transactions?: boolean;
  /** For how many milliseconds a search may miss a write. */
  searchLag?: number;
  /** `identifier`: a conditional create can match on nothing else. */
  conditions?: 'any' | 'identifier';
  /** False: it refuses a transaction whose new resources refer to each other in a circle. */
  circularReferences?: boolean;
  /** False: it leaves a reference to a new resource unresolved in an extension or a data type. */
  nestedReferences?: boolean;
}

/** The FHIR server that messages are delivered to. */
export interface FhirTarget extends WriteSettings, Habits {
  client: FhirClient;
  cache: SharedCache;
  notes: Notes;
}
