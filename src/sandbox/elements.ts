import { capitalize, type InternalSchemaElement } from '@medplum/core';
import { isJsonObject, type JsonObject } from '../fhir/model/json.js';
import { schemaOf } from './definitions.js';

/** What the definitions say of one JSON property. */
export interface Property {
  type: string;
  element: InternalSchemaElement;
}

export type Visitor = (value: unknown, property: Property, path: string) => void;

const propertiesByType = new Map<string, Map<string, Property>>();

/** Visits each value below `object` that the definitions know, loading them on the way. */
export function visitElements(
  object: JsonObject,
  type: string,
  path: string,
  visit: Visitor,
): void {
  const properties = propertiesOf(type);
  for (const name in object) {
    const property = properties.get(name);
    if (!property) continue;
    const values = object[name];
    for (const value of Array.isArray(values) ? (values as unknown[]) : [values]) {
      visit(value, property, `${path}.${name}`);
      if (!isJsonObject(value)) continue;
      const valueType = property.type === 'Resource' ? String(value.resourceType) : property.type;
      visitElements(value, valueType, `${path}.${name}`, visit);
    }
  }
}

function propertiesOf(type: string): Map<string, Property> {
  let properties = propertiesByType.get(type);
  if (properties) return properties;
  properties = new Map();
  for (const [key, element] of Object.entries(schemaOf(type)?.elements ?? {})) {
    for (const { code } of element.type) {
      const name = key.replace('[x]', capitalize(code));
      properties.set(name, { type: code, element });
      properties.set(`_${name}`, { type: 'Element', element });
    }
  }
  propertiesByType.set(type, properties);
  return properties;
}
