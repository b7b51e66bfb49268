// The definitions of the gateway's own extensions and code systems, for servers and validators.
import type { CodeSystem, ElementDefinition, StructureDefinition } from 'fhir/r4.js';
import { EXTENSION_BASE } from '../model/names.js';

/** A value's type, or for an extension that has parts, the type of each. */
type Shape = string | Record<string, string>;

/** Each extension: its name after `EXTENSION_BASE`, its value, and what it holds. */
const EXTENSIONS: [name: string, shape: Shape, meaning: string][] = [
  ['account', 'Identifier', 'On an order with no visit: the account number, PID-18.'],
  ['analysis-time', 'dateTime', 'On a result: when it was measured, OBX-19.'],
  ['assumed', 'boolean', 'On an element that a release requires: its value was assumed, not sent.'],
  [
    'bare',
    'boolean',
    "On an identifier: it was sent with no authority, so its system is its sender's.",
  ],
  ['beneficiary-notice', 'CodeableConcept', 'On an order: the advance beneficiary notice, ORC-20.'],
  ['callback', 'ContactPoint', 'On an order: whom to call about it, ORC-14 or OBR-17.'],
  [
    'control-reason',
    'CodeableConcept',
    'On an order: why it was placed, changed, held or stopped, ORC-16.',
  ],
  ['copy-to', 'Reference', 'On an order: who gets a copy of its result, OBR-28.'],
  ['danger', 'CodeableConcept', 'On an order: a hazard of the patient or the specimen, OBR-12.'],
  ['entered-by', 'Reference', 'On an order: who entered it, ORC-10.'],
  ['ethnic-group', 'CodeableConcept', 'On a patient: an ethnic group, PID-22.'],
  ['financial-class', 'CodeableConcept', 'On a visit: its financial class, PV1-20.'],
  ['guarantor', 'Reference', 'On an order: who answers for the bill, GT1.'],
  [
    'ledger',
    { state: 'string', provenance: 'Reference' },
    'On an order or a report: what the gateway must know of its past. Do not edit it.',
  ],
  ['next-of-kin', 'Reference', 'On an order: a next of kin of the patient, NK1.'],
  ['note', 'Annotation', 'On a report: one of its notes.'],
  [
    'patient-ledger',
    'string',
    'On a patient or a visit: what the gateway must know of its past. Do not edit it.',
  ],
  ['placeholder', 'boolean', 'On an order number such as 0 or UNKNOWN: it identifies nothing.'],
  ['priority-code', 'code', "On an order's priority: the v2 code that was sent."],
  ['race', 'CodeableConcept', 'On a patient: a race, PID-10.'],
  ['rank', 'integer', "On an order's reference to a diagnosis: its priority, DG1-15."],
  [
    'site-modifier',
    'CodeableConcept',
    'On a body site: its modifier, such as the side, OBR-15.5 or SPM-9.',
  ],
  ['specimen-action', 'CodeableConcept', 'On an order: what to do about the specimen, OBR-11.'],
  ['sub-id', 'string', 'On a result: its sub-id, OBX-4.'],
  ['transport', 'CodeableConcept', 'On an order: how the patient is moved, OBR-30.'],
  ['type-modifier', 'CodeableConcept', 'On a specimen: a modifier of its type, SPM-5.'],
  ['units', 'CodeableConcept', 'On an observation whose value is text: its units, OBX-6.'],
];

const BASES: Record<string, ElementDefinition['base']> = {
  Extension: { path: 'Extension', min: 0, max: '*' },
  id: { path: 'Element.id', min: 0, max: '1' },
  extension: { path: 'Element.extension', min: 0, max: '*' },
  url: { path: 'Extension.url', min: 1, max: '1' },
  'value[x]': { path: 'Extension.value[x]', min: 0, max: '1' },
};

const COMMON = { status: 'active', publisher: 'ordergate' } as const;

// The key in a Provenance's tag has no CodeSystem on purpose. Keys cannot be listed, and a validator
// that knows a system refuses each code that it cannot find in it.
const CODE_SYSTEMS: CodeSystem[] = [
  {
    resourceType: 'CodeSystem',
    url: 'urn:ordergate:origin',
    name: 'OrdergateOrigin',
    ...COMMON,
    description: 'Tags that say where a resource came from.',
    caseSensitive: true,
    content: 'complete',
    concept: [{ code: 'created', definition: 'The gateway created it, and may update it.' }],
  },
];

/** They are the same in R4, R4B and R5. */
export function definitions(): (StructureDefinition | CodeSystem)[] {
  return [...EXTENSIONS.map((row) => structureOf(...row)), ...CODE_SYSTEMS];
}

function structureOf(name: string, shape: Shape, meaning: string): StructureDefinition {
  const url = EXTENSION_BASE + name;
  const root = { id: 'Extension', path: 'Extension', definition: meaning, min: 0, max: '*' };
  const elements = [root, ...elementsOf('Extension', url, shape)];
  return {
    resourceType: 'StructureDefinition',
    url,
    name: `Ordergate${name.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase())}`,
    ...COMMON,
    description: meaning,
    kind: 'complex-type',
    abstract: false,
    context: [{ type: 'element', expression: 'Element' }],
    type: 'Extension',
    baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Extension',
    derivation: 'constraint',
    snapshot: { element: elements.map(withBase) },
    differential: { element: elements.filter(({ path }) => !path.endsWith('.id')) },
  };
}

/** The elements of an extension, or of one of its parts, whose own element has this id. */
function elementsOf(id: string, url: string, shape: Shape): ElementDefinition[] {
  const isSimple = typeof shape === 'string';
  const parts = Object.entries(isSimple ? {} : shape).flatMap(([sliceName, type]) => [
    element(`${id}.extension:${sliceName}`, 0, '1', 'Extension', { sliceName }),
    ...elementsOf(`${id}.extension:${sliceName}`, sliceName, type),
  ]);
  return [
    element(`${id}.id`, 0, '1', 'string'),
    element(`${id}.extension`, 0, isSimple ? '0' : '*', 'Extension', {
      slicing: { discriminator: [{ type: 'value', path: 'url' }], rules: 'open' },
    }),
    ...parts,
    element(`${id}.url`, 1, '1', 'uri', { fixedUri: url }),
    isSimple
      ? element(`${id}.value[x]`, 1, '1', shape)
      : element(`${id}.value[x]`, 0, '0', 'string'),
  ];
}

function element(
  id: string,
  min: number,
  max: string,
  code: string,
  more: Partial<ElementDefinition> = {},
): ElementDefinition {
  return { id, path: id.replace(/:[^.]+/g, ''), min, max, type: [{ code }], ...more };
}

/** A snapshot must also define each element, and say which element of Extension it stems from. */
function withBase(own: ElementDefinition): ElementDefinition {
  const name = own.path.split('.').at(-1) ?? '';
  return { definition: `The extension's ${own.sliceName ?? name}.`, ...own, base: BASES[name] };
}
