import { referencesIn } from '../model/references.js';
import type { Unit, Write } from './entries.js';

/**
 * Divides units into transactions of at most `limit` entries, so that no entry refers to one in a
 * later transaction. Each is safe to repeat, because each write in it is conditional.
 */
export function splitTransaction(units: readonly Unit[], limit = Infinity): Write[][] {
  const all = units.flat();
  if (all.length <= limit) return all.length > 0 ? [all] : [];

  const transactions: Write[][] = [];
  for (const unit of inDependencyOrder(units)) {
    const last = transactions.at(-1);
    if (last && last.length + unit.length <= limit) last.push(...unit);
    else transactions.push([...unit]);
  }
  return transactions;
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
