import { decimal } from '../fhir/model/json.js';

// To resolve the references in a Bundle, the router rebuilds every object in it. That would turn an
// exact decimal such as 1.50 into {}. It leaves a symbol alone, so the digits pass through as one.

export function hideDecimals(json: unknown): void {
  replaceLeaves(json, (leaf) => (leaf instanceof Number ? Symbol(leaf.toString()) : leaf));
}

export function restoreDecimals(json: unknown): void {
  replaceLeaves(json, (leaf) => (typeof leaf === 'symbol' ? decimal(leaf.description!) : leaf));
}

function replaceLeaves(json: unknown, replace: (leaf: unknown) => unknown): void {
  if (typeof json !== 'object' || json === null) return;
  const parent = json as Record<string, unknown>;
  for (const key of Object.keys(parent)) {
    const replacement = replace(parent[key]);
    if (replacement === parent[key]) replaceLeaves(replacement, replace);
    else parent[key] = replacement;
  }
}
