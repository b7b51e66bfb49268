import { isJsonObject, isSame, type JsonObject } from '../model/json.js';

/**
 * Changes `stored` only where `after` differs from `before`. Those two were translated to R4 and
 * back, which can lose an element that only the server's release has. Such an element is in
 * neither of them, and so it stays.
 */
export function mergeThreeWay<T>(before: T, after: T, stored: T): T {
  if (isSame(before, after)) return stored;
  if (isSame(before, stored)) return after;
  if (Array.isArray(after) && Array.isArray(stored)) {
    return mergeLists(Array.isArray(before) ? before : [], after, stored) as T;
  }
  if (!isJsonObject(before) || !isJsonObject(after) || !isJsonObject(stored)) return after;

  const result: JsonObject = {};
  for (const key of new Set([...Object.keys(stored), ...Object.keys(after)])) {
    const value = mergeThreeWay(before[key], after[key], stored[key]);
    if (value !== undefined) result[key] = value;
  }
  return result as T;
}

function mergeLists(before: unknown[], after: unknown[], stored: unknown[]): unknown[] {
  if (before.length !== stored.length) {
    const isIn = (list: unknown[], item: unknown): boolean =>
      list.some((other) => isSame(other, item));
    return [...after, ...stored.filter((item) => !isIn(before, item) && !isIn(after, item))];
  }
  if (before.length === 1 && after.length === 1)
    return [mergeThreeWay(before[0], after[0], stored[0])];
  return after.map((item) => stored[before.findIndex((other) => isSame(other, item))] ?? item);
}
