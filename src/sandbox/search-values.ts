import {
  badRequest,
  evalFhirPathTyped,
  getSearchParameter,
  OperationOutcomeError,
  parseFhirPath,
  toTypedValue,
  type TypedValue,
} from '@medplum/core';
import type {
  CodeableConcept,
  Coding,
  Identifier,
  Reference,
  Resource,
  SearchParameter,
} from '@medplum/fhirtypes';

/** Joins a system and a value in an index key. No FHIR string can hold it. */
const BAR = '\0';

export function searchParameter(type: string, code: string): SearchParameter {
  const parameter = getSearchParameter(type, code);
  if (parameter?.expression) return parameter;
  throw new OperationOutcomeError(badRequest(`Unknown search parameter "${code}" for ${type}`));
}

/** Reads from a resource the values that a search parameter stands for. */
export function valueReader(type: string, code: string): (resource: Resource) => TypedValue[] {
  // Parameters such as `patient` share one expression among dozens of types.
  const branches = searchParameter(type, code).expression!.split(' | ');
  const own = branches.filter((branch) => branch.replace(/^\(/, '').startsWith(`${type}.`));
  const path = parseFhirPath((own.length > 0 ? own : branches).join(' | '));
  return (resource) => evalFhirPathTyped(path, [toTypedValue(resource)]);
}

/** The index keys under which a search finds a token or a reference. */
export function keysOfValue({ type, value }: TypedValue): string[] {
  switch (type) {
    case 'Identifier':
    case 'ContactPoint':
      return tokenKeys((value as Identifier).system, (value as Identifier).value);
    case 'Coding':
      return codingKeys(value as Coding);
    case 'CodeableConcept':
      return (value as CodeableConcept).coding?.flatMap(codingKeys) ?? [];
    case 'Reference':
      return referenceKeys(value as Reference);
    default:
      return [String(value)];
  }
}

/** The index key of each comma-separated alternative in a search value. */
export function keysOfSearch(text: string): string[] {
  const keys = [''];
  for (const [piece, escaped] of text.matchAll(/\\([\\,$|])|[^\\,|]+|./gs)) {
    if (piece === ',') keys.push('');
    else keys[keys.length - 1] += escaped ?? (piece === '|' ? BAR : piece);
  }
  return keys;
}

function codingKeys({ system, code }: Coding): string[] {
  return tokenKeys(system, code);
}

function tokenKeys(system = '', value?: string): string[] {
  const anyValue = system === '' ? [] : [system + BAR];
  return value === undefined ? anyValue : [value, system + BAR + value, ...anyValue];
}

function referenceKeys({ reference }: Reference): string[] {
  if (!reference) return [];
  const [unversioned = reference] = reference.split('/_history/');
  const parts = unversioned.split('/');
  return parts.length === 2 ? [reference, unversioned, parts[1]!] : [reference, unversioned];
}
