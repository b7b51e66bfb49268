// Valid R4 resources that between them use every element, every type of a choice, every status
// and each kind of target. They are generated, so that no element can be forgotten.
import type { FhirResource } from 'fhir/r4.js';
import { decimal, type JsonObject } from '../../../src/fhir/model/json.js';
import { elementsOf, type Element } from '../../../src/fhir/releases/r4-elements/index.js';

export const RESOURCE_TYPES =
  `ServiceRequest Task Provenance Patient Encounter Location Practitioner
  PractitionerRole Organization Specimen Observation Condition Coverage AllergyIntolerance
  RelatedPerson DocumentReference DiagnosticReport ImagingStudy`.split(/\s+/);

/** As many as the longest list below has entries. */
const VARIANTS = 12;

const HL7 = 'http://terminology.hl7.org/CodeSystem/';
const ENCOUNTER_STATUSES =
  'planned arrived triaged in-progress onleave finished cancelled entered-in-error unknown';

/** By an element's path, or else its name. */
const CODES: Record<string, string> = {
  'ServiceRequest.status': 'active draft on-hold revoked completed entered-in-error unknown',
  'ServiceRequest.intent':
    'order proposal plan directive original-order reflex-order filler-order instance-order option',
  'Task.status':
    'draft requested received accepted rejected ready cancelled in-progress on-hold failed completed entered-in-error',
  'Task.intent': 'order unknown plan',
  'Encounter.status': ENCOUNTER_STATUSES,
  'Encounter.statusHistory.status': ENCOUNTER_STATUSES,
  'Encounter.location.status': 'planned active reserved completed',
  'Location.status': 'active suspended inactive',
  'Specimen.status': 'available unavailable unsatisfactory entered-in-error',
  'Observation.status':
    'registered preliminary final amended corrected cancelled entered-in-error unknown',
  'DiagnosticReport.status':
    'registered partial preliminary final amended corrected appended cancelled entered-in-error unknown',
  'ImagingStudy.status': 'available registered cancelled entered-in-error unknown',
  'Coverage.status': 'active cancelled draft entered-in-error',
  'DocumentReference.status': 'current superseded entered-in-error',
  'DocumentReference.relatesTo.code': 'replaces transforms signs appends',
  'AllergyIntolerance.type': 'allergy intolerance',
  'AllergyIntolerance.category': 'food medication environment biologic',
  'Provenance.entity.role': 'derivation revision quotation source removal',
  'Patient.link.type': 'replaced-by replaces refer seealso',
  'Address.use': 'work billing temp',
  'Address.type': 'postal physical',
  'ContactPoint.system': 'phone fax email pager url sms other',
  'ContactPoint.use': 'work mobile',
  'HumanName.use': 'official maiden',
  'Identifier.use': 'usual old',
  docStatus: 'preliminary final amended entered-in-error',
  priority: 'routine urgent asap stat',
  gender: 'female male other unknown',
  mode: 'instance kind',
  criticality: 'low high unable-to-assess',
  severity: 'mild moderate severe',
  daysOfWeek: 'mon tue',
};

const CONCEPTS: Record<string, string> = {
  'Condition.clinicalStatus':
    'condition-clinical active recurrence relapse inactive remission resolved',
  'Condition.verificationStatus':
    'condition-ver-status unconfirmed provisional differential confirmed refuted',
  'Condition.category': 'condition-category encounter-diagnosis problem-list-item',
  'AllergyIntolerance.clinicalStatus': 'allergyintolerance-clinical active inactive resolved',
  'AllergyIntolerance.verificationStatus':
    'allergyintolerance-verification unconfirmed confirmed refuted',
  'Coverage.class.type': 'coverage-class group plan rxbin subplan',
  'Identifier.type': 'v2-0203 PLAC FILL MR OBI',
  'RelatedPerson.relationship': 'v3-RoleCode MTH SPS',
  'Observation.category': 'observation-category laboratory activity',
  maritalStatus: 'v3-MaritalStatus M U W',
  physicalType: 'location-physical-type bd wa',
  class: 'v3-ActCode IMP AMB PRENC OBSENC',
};

const WHO = 'PractitionerRole Practitioner Patient';

const TARGETS: Record<string, string> = {
  'ServiceRequest.subject': 'Patient Location',
  'Specimen.subject': 'Patient Location',
  'Patient.link.other': 'Patient RelatedPerson',
  'Encounter.partOf': 'Encounter',
  'Location.partOf': 'Location',
  'Organization.partOf': 'Organization',
  'Task.partOf': 'Task',
  'Observation.partOf': 'Procedure',
  'ServiceRequest.reasonReference': 'Condition Observation DocumentReference',
  'DocumentReference.relatesTo.target': 'DocumentReference',
  ...targets(
    `${WHO} Organization`,
    'requester performer owner who author authorReference recipient',
  ),
  ...targets(WHO, 'recorder asserter'),
  ...targets('PractitionerRole Practitioner', 'individual collector'),
  ...targets('PractitionerRole Organization', 'generalPractitioner authenticator'),
  ...targets('ServiceRequest', 'basedOn replaces request focus target'),
  ...targets(
    'Organization',
    'organization managingOrganization issuer serviceProvider custodian onBehalfOf',
  ),
  ...targets('Organization Patient', 'payor policyHolder'),
  ...targets('Patient RelatedPerson', 'subscriber'),
  ...targets('Location', 'location locationReference'),
  ...targets('Location Organization', 'origin destination'),
  ...targets('Condition', 'reasonReference condition'),
  ...targets('Observation', 'hasMember assessment detail'),
  ...targets('Observation DocumentReference', 'derivedFrom'),
  ...targets('Observation AllergyIntolerance Patient', 'supportingInfo'),
  ...targets('Specimen', 'specimen parent'),
  ...targets('Substance', 'additive additiveReference'),
  insurance: 'Coverage',
  result: 'Observation',
  resultsInterpreter: 'Practitioner',
  imagingStudy: 'ImagingStudy',
  link: 'Media',
  relevantHistory: 'Provenance',
};

/** Elements whose target is the type of their own name. */
const NAMESAKES =
  'encounter device endpoint practitioner healthcareService episodeOfCare appointment account contract';

function targets(types: string, names: string): Record<string, string> {
  return Object.fromEntries(names.split(' ').map((name) => [name, types]));
}

const TIME = '2024-03-05T08:15:00-06:00';
const amount = (value: number, code = 'mL'): JsonObject => ({
  value,
  unit: code,
  system: 'http://unitsofmeasure.org',
  code,
});

const VALUES: Record<string, unknown[]> = {
  boolean: [true, false],
  integer: [7],
  positiveInt: [2],
  unsignedInt: [3],
  decimal: [decimal('1.50')],
  date: ['1980-02-29'],
  dateTime: [TIME],
  instant: [TIME],
  time: ['08:15:00'],
  uri: ['urn:oid:1.3.6.1.4.1.32473.9'],
  canonical: ['http://sample.invalid/PlanDefinition/a', 'http://sample.invalid/PlanDefinition/b|2'],
  Period: [{ start: TIME, end: TIME }],
  Quantity: [amount(decimal('2.50'))],
  Age: [amount(40, 'a')],
  Duration: [amount(8, 'h')],
  Range: [{ low: amount(1), high: amount(2) }],
  Ratio: [{ numerator: amount(1), denominator: amount(2) }],
  Money: [{ value: 20, currency: 'USD' }],
  SampledData: [{ origin: amount(0), period: 10, dimensions: 1, data: '1 2' }],
  Attachment: [{ contentType: 'text/plain', data: 'aGk=', size: 2 }],
  Timing: [
    {
      repeat: {
        boundsDuration: amount(3, 'd'),
        frequency: 2,
        period: 1,
        periodUnit: 'd',
        when: ['AC'],
      },
    },
    {
      repeat: {
        count: 2,
        countMax: 3,
        duration: 1,
        durationUnit: 'h',
        dayOfWeek: ['mon'],
        timeOfDay: ['08:00:00'],
      },
    },
    {
      repeat: { when: ['MORN.early', 'HS'], offset: 30 },
      code: { coding: [{ system: `${HL7}v3-GTSAbbreviation`, code: 'Q8H' }] },
    },
    { event: [TIME], repeat: { when: ['HS'] } },
  ],
};

/** Each would break an invariant, nest without end, or is one that a release must drop. */
const LEFT_OUT = new Set([
  ...'id meta text contained implicitRules language extension modifierExtension resourceType'
    .split(' ')
    .map((name) => `*.${name}`),
  'Identifier.assigner',
  'Observation.dataAbsentReason',
  'Observation.component.dataAbsentReason',
  'Provenance.signature',
  'Provenance.entity.agent',
  'Task.input',
  'Task.output',
]);

function fill(type: string, variant: number): JsonObject {
  const isResource = RESOURCE_TYPES.includes(type);
  const elements = [...(elementsOf(type)?.values() ?? [])].filter(
    ({ name, type: own }) =>
      !LEFT_OUT.has(`${type}.${name}`) &&
      !(LEFT_OUT.has(`*.${name}`) && (isResource || name === 'id' || own === 'Extension')),
  );
  const node: JsonObject = isResource ? { resourceType: type } : {};
  for (const name of new Set(elements.map((element) => element.name))) {
    const element = pick(
      elements.filter((choice) => choice.name === name),
      variant,
    );
    // Every other variant has two of whatever repeats.
    const variants = element.repeats && variant % 2 === 1 ? [variant, variant + 1] : [variant];
    const values = variants.map((nth) => valueOf(type, element, nth));
    node[element.key] = element.repeats ? values : values[0];
  }
  if (type === 'Condition' && variant % 6 < 3) {
    for (const key in node) if (key.startsWith('abatement')) delete node[key];
  }
  return node;
}

function valueOf(parent: string, { key, type }: Element, variant: number): unknown {
  const from = (table: Record<string, string>) =>
    (table[`${parent}.${key}`] ?? table[key])?.split(' ');
  if (type === 'code') return pick(from(CODES) ?? [], variant);
  if (type === 'string' || type === 'markdown')
    return key === 'dependent' ? `${variant}` : `${key} ${variant}`;
  if (type === 'Reference') {
    const namesake =
      NAMESAKES.split(' ').includes(key) && key.charAt(0).toUpperCase() + key.slice(1);
    return { reference: `${pick(from(TARGETS) ?? [namesake || 'Patient'], variant)}/r${variant}` };
  }
  if (type === 'Coding' || type === 'CodeableConcept') {
    const [system, ...codes] = from(CONCEPTS) ?? [];
    let coding = { system: 'urn:oid:1.3.6.1.4.1.32473.1', code: `${parent}.${key}-${variant}` };
    if (system) coding = { system: HL7 + system, code: pick(codes, variant) };
    if (/language|communication/.test(key) && variant % 3 > 0)
      coding = { system: 'urn:ietf:bcp:47', code: 'es' };
    return type === 'Coding'
      ? coding
      : { coding: [coding], ...(variant % 4 === 0 && { text: key }) };
  }
  // R5 lists it among the other identifiers, where an equal one would be the same.
  if (key === 'masterIdentifier') return { ...fill(type, variant), value: 'master' };
  const values = VALUES[type];
  return values ? pick(values, variant) : fill(type, variant);
}

function pick<T>(values: T[], variant: number): T {
  const value = values[variant % values.length];
  if (value === undefined) throw new Error('every-element.ts lacks a value for some element');
  return value;
}

export function everyElement(type: string): FhirResource[] {
  return Array.from(
    { length: VARIANTS },
    (_, variant) => fill(type, variant) as unknown as FhirResource,
  );
}

/** Gives each PractitionerRole, as a message's context would. */
export function resolveRole(reference: string): FhirResource | undefined {
  if (!reference.startsWith('PractitionerRole/')) return undefined;
  return {
    resourceType: 'PractitionerRole',
    practitioner: { reference: 'Practitioner/in-role' },
    organization: { reference: 'Organization/of-role' },
    telecom: [{ system: 'phone', value: '555-0100' }],
  };
}
