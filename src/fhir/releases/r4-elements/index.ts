// The elements of R4 that translation walks. Each table gives an element's type as the standard
// does: `[]` repeats, `|` is a choice, `*` is any type, and a path is a part of a resource.
import { CLINICAL_ELEMENTS } from './clinical.js';
import { DATA_TYPE_ELEMENTS } from './data-types.js';
import { ORDER_ELEMENTS } from './orders.js';
import { PARTY_ELEMENTS } from './parties.js';
import { REPORT_ELEMENTS } from './reports.js';
import { VISIT_ELEMENTS } from './visits.js';

export interface Element {
  /** Its key in JSON, such as `valueString`. */
  key: string;
  /** Its name in the standard, with no type: `value`. */
  name: string;
  type: string;
  repeats: boolean;
  isChoice: boolean;
  isPrimitive: boolean;
}

type Table = Record<string, string>;

const RESOURCES: Record<string, Table> = {
  ...ORDER_ELEMENTS,
  ...CLINICAL_ELEMENTS,
  ...REPORT_ELEMENTS,
  ...PARTY_ELEMENTS,
  ...VISIT_ELEMENTS,
};

const TYPES = new Map<string, Table>(
  Object.entries<Table>({
    ...RESOURCES,
    ...DATA_TYPE_ELEMENTS,
    Age: DATA_TYPE_ELEMENTS.Quantity,
    Duration: DATA_TYPE_ELEMENTS.Quantity,
    Element: {},
    Extension: { url: 'uri', 'value[x]': '*' },
  }),
);

const OF_EVERY_ELEMENT: Table = {
  id: 'string',
  extension: 'Extension[]',
  modifierExtension: 'Extension[]',
};

const OF_EVERY_RESOURCE: Table = {
  resourceType: 'string',
  meta: 'Meta',
  implicitRules: 'uri',
  language: 'code',
  text: 'Narrative',
  contained: 'Resource[]',
};

const ANY_TYPE =
  `base64Binary boolean canonical code date dateTime decimal id instant integer markdown
  oid positiveInt string time unsignedInt uri url uuid Address Age Annotation Attachment
  CodeableConcept Coding ContactPoint Count Distance Duration HumanName Identifier Money Period
  Quantity Range Ratio Reference SampledData Signature Timing ContactDetail Contributor
  DataRequirement Expression ParameterDefinition RelatedArtifact TriggerDefinition UsageContext
  Dosage Meta`.split(/\s+/);

const expanded = new Map<string, Map<string, Element>>();

export function isKnownResource(type: unknown): type is string {
  return typeof type === 'string' && Object.hasOwn(RESOURCES, type) && !type.includes('.');
}

/** A type's elements by their JSON keys; undefined for a type that translation leaves alone. */
export function elementsOf(type: string): Map<string, Element> | undefined {
  let elements = expanded.get(type);
  const table = TYPES.get(type);
  if (elements || !table) return elements;
  const inherited = isKnownResource(type) ? OF_EVERY_RESOURCE : {};
  const declared = Object.entries({ ...OF_EVERY_ELEMENT, ...inherited, ...table });
  elements = new Map(declared.flatMap(expand).map((element) => [element.key, element]));
  expanded.set(type, elements);
  return elements;
}

/** The element with this key, or each type of a choice such as `value[x]`. */
export function elementsNamed(type: string, name: string): Element[] {
  const elements = elementsOf(type);
  const element = elements?.get(name);
  if (element) return [element];
  return [...(elements?.values() ?? [])].filter((choice) => `${choice.name}[x]` === name);
}

export function capitalize(type: string): string {
  return type.charAt(0).toUpperCase() + type.slice(1);
}

/** The elements that one line of a table declares. */
export function expand([declaredName, declaredType]: [string, string]): Element[] {
  const isChoice = declaredName.endsWith('[x]');
  const repeats = declaredType.endsWith('[]');
  const name = declaredName.replace('[x]', '');
  const types = declaredType === '*' ? ANY_TYPE : declaredType.replace('[]', '').split('|');
  return types.map((type) => ({
    key: isChoice ? name + capitalize(type) : name,
    name,
    type,
    repeats,
    isChoice,
    isPrimitive: type !== capitalize(type),
  }));
}
