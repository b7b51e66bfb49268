// What US Core 6.1 and 8.0 ask of each type that the gateway writes. Where they differ, the
// stricter one counts.
import type {
  CodeableConcept,
  Extension,
  FhirResource,
  HumanName,
  Identifier,
  Patient,
  Quantity,
} from 'fhir/r4.js';
import { EXTENSION_BASE } from '../model/names.js';
import { ABSENT, absentConcept, added, saysAbsent } from './absent.js';

export const US_CORE = 'http://hl7.org/fhir/us/core/StructureDefinition/us-core-';

export interface Rule<R = FhirResource> {
  /** The profile that is meant for the resource, after `US_CORE`; none if US Core has no such. */
  profile: (resource: R) => string | undefined;
  /** Placeholders for the required elements that the resource lacks. */
  required?: (resource: R) => Partial<R>;
  /** Elements that say, in US Core's way, what the resource says already. */
  derived?: (resource: R) => Partial<R>;
  /** Whether it keeps the rules for which no placeholder will do. */
  holds?: (resource: R) => boolean;
  /** The elements whose targets must meet their own profiles. */
  links?: string[];
}

const UCUM = 'http://unitsofmeasure.org';
const SECTIONS = 'http://terminology.hl7.org/CodeSystem/v2-0074';
const OBSERVATION_CATEGORIES = 'http://terminology.hl7.org/CodeSystem/observation-category';
const CDC_RACE = 'urn:oid:2.16.840.1.113883.6.238';
const OMB_RACES = ['1002-5', '2028-9', '2054-5', '2076-8', '2106-3'];
/** With the letters of table 0189. */
const OMB_ETHNICITIES = new Map([
  ['2135-2', '2135-2'],
  ['2186-5', '2186-5'],
  ['H', '2135-2'],
  ['N', '2186-5'],
]);
const RESULTED = ['partial', 'preliminary', 'final', 'amended', 'corrected', 'appended'];

const NUMBER_FORMATS = new Map<string | undefined, (value: string) => boolean>([
  ['http://hl7.org/fhir/sid/us-npi', isNpi],
  ['urn:oid:2.16.840.1.113883.4.7', (clia) => /^\d{2}D\d{7}$/.test(clia)],
  ['urn:oid:2.16.840.1.113883.6.300', (naic) => /^\d{5}$/.test(naic)],
]);

const absent = (name: string): typeof ABSENT => added(name, ABSENT);

export const RULES: { [R in FhirResource as R['resourceType']]?: Rule<R> } = {
  Patient: {
    profile: () => 'patient',
    required: ({ name, gender }) => ({
      name: name ?? [absent('name')],
      ...(!gender && { gender: 'unknown', _gender: absent('gender') }),
    }),
    derived: (patient) => {
      const extension = [...(patient.extension ?? []), ...descent(patient)];
      return extension[0] ? { extension } : {};
    },
    holds: ({ identifier, name = [], telecom = [] }) =>
      !!identifier?.every(isWhole) &&
      name.every((one) => !!(one.family ?? one.given) !== saysAbsent(one)) &&
      telecom.every(isWhole),
  },
  Practitioner: {
    profile: () => 'practitioner',
    required: ({ name }) => ({
      name: name?.map(withFamily) ?? [added('name', { _family: ABSENT })],
    }),
    holds: ({ identifier }) => !!identifier?.every((one) => isWhole(one) && isWellFormed(one)),
  },
  Organization: {
    profile: () => 'organization',
    required: ({ name, active }) => ({
      ...(active === undefined && { _active: absent('active') }),
      ...(!name && { _name: absent('name') }),
    }),
    holds: ({ identifier = [] }) => identifier.every(isWellFormed),
  },
  Location: {
    profile: () => 'location',
    required: ({ name }) => (name ? {} : { _name: absent('name') }),
    holds: ({ type = [] }) =>
      type.every(({ coding }) => coding?.every(({ system, code }) => system && code)),
    links: ['managingOrganization'],
  },
  Encounter: {
    profile: () => 'encounter',
    required: ({ type }) => ({ type: type ?? [absentConcept('type')] }),
    holds: ({ identifier = [], subject, reasonReference }) =>
      identifier.every(isWhole) && !!subject && !reasonReference,
    links: ['subject', 'participant', 'serviceProvider', 'location'],
  },
  ServiceRequest: {
    profile: () => 'servicerequest',
    required: ({ code }) => ({ code: code ?? absentConcept('code') }),
    links: ['subject', 'requester', 'encounter'],
  },
  Specimen: {
    profile: () => 'specimen',
    required: ({ type }) => ({ type: type ?? absentConcept('type') }),
    links: ['subject'],
  },
  Observation: {
    profile: ({ category }) => {
      if (hasCode(category, OBSERVATION_CATEGORIES, 'laboratory')) return 'observation-lab';
      const isResult = ['imaging', 'procedure', 'therapy'].some((code) =>
        hasCode(category, OBSERVATION_CATEGORIES, code),
      );
      return isResult ? 'observation-clinical-result' : undefined;
    },
    required: (observation) => {
      const { component, hasMember, dataAbsentReason } = observation;
      const isSaid = component ?? hasMember ?? dataAbsentReason ?? hasChoice(observation, 'value');
      return isSaid ? {} : { dataAbsentReason: absentConcept('value') };
    },
    holds: ({ subject, effectiveDateTime, valueQuantity, referenceRange = [] }) =>
      !!subject &&
      (effectiveDateTime?.length ?? Infinity) >= 'YYYY-MM-DD'.length &&
      [valueQuantity, ...referenceRange.flatMap(({ low, high }) => [low, high])].every(isUcum),
    links: ['subject', 'encounter', 'performer', 'specimen'],
  },
  DiagnosticReport: {
    profile: ({ category }) =>
      category &&
      (hasCode(category, SECTIONS, 'LAB') ? 'diagnosticreport-lab' : 'diagnosticreport-note'),
    required: (report) =>
      RESULTED.includes(report.status)
        ? {
            ...(!hasChoice(report, 'effective') && { _effectiveDateTime: absent('effective') }),
            ...(!report.issued && { _issued: absent('issued') }),
          }
        : {},
    holds: ({ subject }) => !!subject,
    links: ['subject', 'encounter', 'performer', 'resultsInterpreter', 'result'],
  },
};

function isWhole({ system, value }: { system?: string; value?: string }): boolean {
  return !!system && !!value;
}

function isWellFormed({ system, value = '' }: Identifier): boolean {
  return NUMBER_FORMATS.get(system)?.(value) ?? true;
}

/** Ten digits, of which the last is the Luhn check digit of 80840 and the others. */
function isNpi(value: string): boolean {
  if (!/^\d{10}$/.test(value)) return false;
  const digits = [...`80840${value}`]
    .reverse()
    .map((digit, index) => Number(digit) * (1 + (index % 2)));
  return digits.reduce((sum, digit) => sum + (digit > 9 ? digit - 9 : digit), 0) % 10 === 0;
}

function isUcum(quantity: Quantity | undefined): boolean {
  return (quantity?.system ?? UCUM) === UCUM;
}

function hasCode(concepts: CodeableConcept[] = [], system: string, code: string): boolean {
  return concepts.some(({ coding }) =>
    coding?.some((one) => one.system === system && one.code === code),
  );
}

function hasChoice(resource: object, element: string): boolean {
  return Object.entries(resource).some(
    ([key, value]) => value !== undefined && key.startsWith(element),
  );
}

function withFamily(name: HumanName, index: number): HumanName {
  return (name.family ?? name._family) ? name : { ...name, _family: absent(`family-${index}`) };
}

/** PID-10 and PID-22 as US Core's extensions, unless another system has written those. */
function descent({ extension = [] }: Patient): Extension[] {
  const convert = (
    own: string,
    name: string,
    toOmb: (code: string) => string | undefined,
    most: number,
  ): Extension[] => {
    const sent = extension.flatMap(
      ({ url, valueCodeableConcept: concept }) => (url === EXTENSION_BASE + own && concept) || [],
    );
    const words = sent.flatMap(
      ({ text, coding }) => text ?? coding?.[0]?.display ?? coding?.[0]?.code ?? [],
    );
    if (words.length === 0 || extension.some(({ url }) => url === US_CORE + name)) return [];
    // The CDC's codes are unmistakable in any system, and a letter is not.
    const codings = sent
      .flatMap(({ coding = [] }) => coding)
      .filter(({ system = '', code = '' }) => code.length > 1 || system.endsWith('0189'));
    const codes = [...new Set(codings.flatMap(({ code = '' }) => toOmb(code) ?? []))];
    const categories = (codes.length > most ? [] : codes).map((code) => ({
      url: 'ombCategory',
      valueCoding: { system: CDC_RACE, code },
    }));
    const parts = [...categories, { url: 'text', valueString: words.join(', ') }];
    return [added(name, { url: US_CORE + name, extension: parts })];
  };
  return [
    ...convert('race', 'race', (code) => OMB_RACES.find((one) => one === code), OMB_RACES.length),
    ...convert('ethnic-group', 'ethnicity', (code) => OMB_ETHNICITIES.get(code), 1),
  ];
}
