import { isJsonObject, isSame, type JsonObject } from '../model/json.js';

/**
 * Applies to `stored` what differs between `before` and `after`. Those two have been through R4
 * and back, which can lose things; whatever they agree on is therefore left as the server has it.
 */
export function rebase<T>(before: T, after: T, stored: T): T {
  if (isSame(before, after)) return stored;
  if (isSame(before, stored)) return after;
  if (Array.isArray(after) && Array.isArray(stored)) {
    return rebaseList(Array.isArray(before) ? before : [], after, stored) as T;
  }
  if (!isJsonObject(before) || !isJsonObject(after) || !isJsonObject(stored)) return after;

  const result: JsonObject = {};
  for (const key of new Set([...Object.keys(stored), ...Object.keys(after)])) {
    const value = rebase(before[key], after[key], stored[key]);
    if (value !== undefined) result[key] = value;
  }
  return result as T;
}

function rebaseList(before: unknown[], after: unknown[], stored: unknown[]): unknown[] {
  if (before.length !== stored.length) {
    const isIn = (list: unknown[], item: unknown): boolean =>
      list.some((other) => isSame(other, item));
    return [...after, ...stored.filter((item) => !isIn(before, item) && !isIn(after, item))];
  }
  if (before.length === 1 && after.length === 1) return [rebase(before[0], after[0], stored[0])];
  return after.map((item) => stored[before.findIndex((other) => isSame(other, item))] ?? item);
}
