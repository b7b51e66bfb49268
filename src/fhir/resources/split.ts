import { isJsonObject } from '../model/json.js';
import { referencesIn } from '../model/references.js';
import type { Unit, Write } from './entries.js';
import type { Habits } from './target.js';

/** The elements under which a Reference is part of a data type, and not of the resource itself. */
const DATA_TYPES = new Set(['extension', 'modifierExtension', 'assigner', 'authorReference']);

/** Whether an order may name, in an extension, a new resource that names the order. */
export function takesCircles(habits: Habits): boolean {
  const { transactions = true, circularReferences = true, nestedReferences = true } = habits;
  return transactions && circularReferences && nestedReferences;
}

/**
 * Divides units into the transactions that the server can take, so that no entry refers to one in a
 * later transaction. Each is safe to repeat, because each write in it is conditional.
 */
export function splitTransaction(units: readonly Unit[], habits: Habits): Write[][] {
  const { maxTransactionEntries: limit = Infinity, nestedReferences = true } = habits;
  const all = units.flat();
  if (habits.transactions === false) return inDependencyOrder(all.map((write) => [write]));
  if (all.length <= limit && nestedReferences) return all.length > 0 ? [all] : [];

  const transactions: Write[][] = [];
  for (const unit of inDependencyOrder(units)) {
    const last = transactions.at(-1);
    const nested = new Set(nestedReferences ? [] : nestedReferencesIn(unit));
    const fits = last && last.length + unit.length <= limit;
    if (fits && !last.some(({ fullUrl = '' }) => nested.has(fullUrl))) last.push(...unit);
    else if (unit.length > 0) transactions.push([...unit]);
  }
  return transactions;
}

function* nestedReferencesIn(value: unknown): Generator<string> {
  if (!Array.isArray(value) && !isJsonObject(value)) return;
  for (const [key, child] of Object.entries(value)) {
    yield* DATA_TYPES.has(key) ? referencesIn(child) : nestedReferencesIn(child);
  }
}

/** Each unit after those that it refers to. Units that refer to each other become one. */
function inDependencyOrder(units: readonly Unit[]): Unit[] {
  const byUrl = new Map(units.flatMap((unit) => unit.map(({ fullUrl }) => [fullUrl, unit])));
  const ordered: Unit[] = [];
  const stack: Unit[] = [];
  const depths = new Map<Unit, number>();

  // Tarjan's algorithm. It gives the least depth on the stack that the unit leads back to.
  const visit = (unit: Unit): number => {
    const seen = depths.get(unit);
    if (seen !== undefined) return seen;
    const depth = stack.push(unit) - 1;
    depths.set(unit, depth);
    let lowest = depth;
    for (const reference of referencesIn(unit)) {
      const other = byUrl.get(reference);
      if (other) lowest = Math.min(lowest, visit(other));
    }
    if (lowest < depth) return lowest;
    const cycle = stack.splice(depth);
    for (const member of cycle) depths.set(member, Infinity);
    ordered.push(cycle.flat());
    return Infinity;
  };
  units.forEach(visit);
  return ordered;
}
