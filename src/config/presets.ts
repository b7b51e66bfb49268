import type { Habits } from '../fhir/resources/target.js';

export const PRESET_NAMES = [
  'hapi',
  'medplum',
  'azure',
  'google',
  'healthlake',
  'intersystems',
] as const;

export type PresetName = (typeof PRESET_NAMES)[number];

/** What a server needs other than the defaults. A key in the config wins over its preset. */
interface Preset extends Habits {
  /** In milliseconds. */
  exportOverlap?: number;
  headers?: Record<string, string>;
  /** False if the server takes no search in the body of a POST. */
  searchByPost?: boolean;
}

/** Where searches lag behind writes, a poll must also look further back. */
const LAGGING_SEARCH: Preset = { searchLag: 30_000, exportOverlap: 5 * 60_000 };

const PRESETS: Record<PresetName, Preset> = {
  // The defaults were made for it.
  hapi: {},
  // Its cap on a transaction that has a conditional entry.
  medplum: { maxTransactionEntries: 8 },
  azure: { maxTransactionEntries: 500 },
  google: {
    ...LAGGING_SEARCH,
    conditions: 'identifier',
    nestedReferences: false,
    searchByPost: false,
  },
  healthlake: {
    ...LAGGING_SEARCH,
    maxTransactionEntries: 100,
    // Without it, a search leaves out a resource while its update waits to be indexed.
    headers: { 'x-amz-fhir-history-consistency-level': 'strong' },
  },
  intersystems: { circularReferences: false },
};

export function presetOf({ preset }: { preset?: PresetName }): Preset {
  return preset ? PRESETS[preset] : {};
}

/** The habits of the configured server, from a config whose keys have their preset's defaults. */
export function habitsOf(fhir: Habits & { preset?: PresetName }): Habits {
  const { conditions, circularReferences, nestedReferences } = presetOf(fhir);
  const { maxTransactionEntries, transactions, searchLag } = fhir;
  return {
    maxTransactionEntries,
    transactions,
    searchLag,
    conditions,
    circularReferences,
    nestedReferences,
  };
}
