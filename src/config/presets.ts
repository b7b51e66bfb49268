export const PRESET_NAMES = ['hapi', 'medplum', 'azure', 'google', 'healthlake'] as const;

/** What a server needs other than the defaults. A key in the config wins over its preset. */
interface Preset {
  maxTransactionEntries?: number;
  /** In milliseconds. */
  exportOverlap?: number;
}

/** Where searches lag behind writes, a poll must look further back. */
const LAGGING_SEARCH: Preset = { exportOverlap: 5 * 60_000 };

export const PRESETS: Record<(typeof PRESET_NAMES)[number], Preset> = {
  // The defaults were made for it.
  hapi: {},
  // Its cap on a transaction that has a conditional entry.
  medplum: { maxTransactionEntries: 8 },
  azure: { maxTransactionEntries: 500 },
  google: LAGGING_SEARCH,
  healthlake: LAGGING_SEARCH,
};
