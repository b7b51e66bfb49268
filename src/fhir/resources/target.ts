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

/** The FHIR server that messages are delivered to. */
export interface FhirTarget extends WriteSettings {
  client: FhirClient;
  cache: SharedCache;
  notes: Notes;
  maxTransactionEntries?: number;
}
