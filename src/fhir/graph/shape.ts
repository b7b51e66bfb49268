import type { FhirResource } from 'fhir/r4.js';
import { isJsonObject, type JsonObject } from '../model/json.js';
import { elementsOf, expand, type Element } from '../releases/r4-elements/index.js';

/** A resource is not valid FHIR JSON. The text names the element, and quotes no value. */
export class ShapeError extends Error {}

const NUMBERS = new Set(['decimal', 'integer', 'positiveInt', 'unsignedInt']);
const MAX_DEPTH = 64;

const ITEMS = 'QuestionnaireResponse.item[]';

/** What export reads of the resources that the gateway never writes, and so does not translate. */
const READ_ONLY = new Map(
  Object.entries<Record<string, string>>({
    QuestionnaireResponse: {
      status: 'code',
      subject: 'Reference',
      authored: 'dateTime',
      item: ITEMS,
    },
    'QuestionnaireResponse.item': {
      linkId: 'string',
      text: 'string',
      answer: 'QuestionnaireResponse.item.answer[]',
      item: ITEMS,
    },
    'QuestionnaireResponse.item.answer': { 'value[x]': '*', item: ITEMS },
    Account: { identifier: 'Identifier[]', status: 'code', guarantor: 'Account.guarantor[]' },
    'Account.guarantor': { party: 'Reference', onHold: 'boolean', period: 'Period' },
    BodyStructure: {
      patient: 'Reference',
      location: 'CodeableConcept',
      locationQualifier: 'CodeableConcept[]',
      description: 'string',
    },
  }).map(([type, table]) => {
    const elements = Object.entries(table).flatMap(expand);
    return [type, new Map(elements.map((element) => [element.key, element]))];
  }),
);

/**
 * A copy in which each known element has the JSON type that R4 gives it, so that mapping can trust
 * its types. Nulls, which some serialisers write for absent elements, are left out.
 */
export function withCheckedShape(resource: FhirResource): FhirResource {
  const { resourceType } = resource;
  return checkObject(resource, resourceType, resourceType, 0) as unknown as FhirResource;
}

function checkObject(value: unknown, type: string, path: string, depth: number): JsonObject {
  if (!isJsonObject(value)) throw new ShapeError(`${path} must be an object`);
  if (depth > MAX_DEPTH) throw new ShapeError(`${type} is nested more than ${MAX_DEPTH} deep`);
  const ownType = type === 'Resource' ? value.resourceType : type;
  if (typeof ownType !== 'string') throw new ShapeError(`${path} has no resourceType`);
  const elements = elementsOf(ownType) ?? READ_ONLY.get(ownType);
  const checked = Object.entries(value).flatMap(([key, child]): [string, unknown][] => {
    if (child === null || child === undefined) return [];
    const element = elements?.get(key) ?? primitiveExtras(elements?.get(key.slice(1)), key);
    return [[key, element ? checkElement(child, element, `${path}.${key}`, depth + 1) : child]];
  });
  return Object.fromEntries(checked);
}

/** `_birthDate` holds the extensions of `birthDate`. */
function primitiveExtras(primitive: Element | undefined, key: string): Element | undefined {
  if (!primitive || !key.startsWith('_')) return undefined;
  return { ...primitive, type: 'Element', isPrimitive: false };
}

function checkElement(value: unknown, element: Element, path: string, depth: number): unknown {
  if (!element.repeats) return checkValue(value, element, path, depth);
  if (!Array.isArray(value)) throw new ShapeError(`${path} must be an array`);
  return value.flatMap((item: unknown, index) =>
    item === null ? [] : [checkValue(item, element, `${path}[${index}]`, depth)],
  );
}

function checkValue(value: unknown, element: Element, path: string, depth: number): unknown {
  const { type, isPrimitive } = element;
  if (!isPrimitive) return checkObject(value, type, path, depth);
  const expected = NUMBERS.has(type) ? 'number' : type === 'boolean' ? 'boolean' : 'string';
  const found = value instanceof Number ? 'number' : typeof value;
  if (found !== expected) throw new ShapeError(`${path} must be a ${expected}`);
  return value;
}
