import type { Unit } from '../resources/entries.js';
import { commit } from '../resources/transaction.js';
import type { AdtRun } from './context.js';

/** Even where a server has no cap, one patient's whole chart is too much to lock at once. */
const MOST_ENTRIES = 50;

/** Commits the units in their order, and adds what was written to the run. */
export async function write(units: Unit[], run: AdtRun): Promise<void> {
  const { target, written } = run;
  const limit = Math.min(target.maxTransactionEntries ?? Infinity, MOST_ENTRIES);
  const results = await commit(run, units, limit);
  for (const result of results.values()) if (result.action !== 'found') written.push(result);
}
