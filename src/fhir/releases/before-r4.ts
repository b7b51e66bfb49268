// What DSTU2 and STU3 have in common.
import { CORE } from './code-systems.js';
import { codes, each, inside } from './engine/conversions.js';
import { extensionsFor, takeExtensions, unstow } from './engine/cross-version.js';
import { append, object, objects, set, take } from './engine/loose-json.js';
import { expand } from './r4-elements/index.js';
import { namedType, targets } from './engine/references.js';
import { convert, reshape, retype } from './engine/reshape.js';
import type { Differences, Rule } from './engine/rule.js';
import { adds, drops, lacks, rename, requires, single, writeOnly } from './engine/rules.js';

export const PERSONS = ['Practitioner', 'Patient', 'RelatedPerson'];
export const ACTORS = [...PERSONS, 'Organization', 'Device'];

const ANIMAL_URL = `${CORE}StructureDefinition/patient-animal`;
const ANIMAL_PARTS = ['species', 'breed', 'genderStatus'].flatMap((name) =>
  expand([name, 'CodeableConcept']),
);

/** `Patient.animal`, which R4 turned into an extension. */
export const ANIMAL: Rule = {
  write(patient) {
    const hasSpecies = (parts: unknown): boolean =>
      objects(parts).some(({ url }) => url === 'species');
    const [found] = takeExtensions(
      patient,
      ({ url, extension }) => url === ANIMAL_URL && hasSpecies(extension),
    );
    if (!found) return;
    const animal = { extension: found.extension };
    for (const part of ANIMAL_PARTS) Object.assign(animal, unstow(animal, part, part.name));
    patient.animal = animal;
  },
  read(patient) {
    const animal = object(take(patient, 'animal'));
    const extension = ANIMAL_PARTS.flatMap((part) => extensionsFor(animal, part, part.name));
    if (extension.length === 0) return;
    append(patient, 'extension', [
      { url: ANIMAL_URL, extension: [...extension, ...objects(animal.extension)] },
    ]);
  },
};

/** `encounter` as `context`, which can also be an episode of care. */
export const ENCOUNTER_AS_CONTEXT: Rule = {
  write: rename({ encounter: 'context' }).write,
  read(node) {
    const context = take(node, 'context');
    if (context === undefined) return;
    if (namedType(object(context)) !== 'EpisodeOfCare') return set(node, 'encounter', context);
    const url = `${CORE}StructureDefinition/workflow-episodeOfCare`;
    append(node, 'extension', [{ url, valueReference: context }]);
  },
};

export const INTEGER_AS_QUANTITY = retype('valueInteger', 'valueQuantity', (value) => ({ value }));

export const OBSERVATION_TIMES = [
  lacks('effectiveTiming'),
  retype('effectiveInstant', 'effectiveDateTime', (instant) => instant),
];

export const RELATED_OBSERVATIONS = reshape({
  r4: ['hasMember', 'derivedFrom'],
  native: ['related'],
  write: ({ hasMember, derivedFrom }) => {
    const related = (type: string, references: unknown): unknown[] =>
      objects(references)
        .filter((target) => namedType(target) === 'Observation')
        .map((target) => ({ type, target }));
    return {
      related: [...related('has-member', hasMember), ...related('derived-from', derivedFrom)],
    };
  },
  read: ({ related }) => {
    const ofType = (wanted: string): unknown[] =>
      objects(related).flatMap(({ type, target }) => (type === wanted ? [target] : []));
    return { hasMember: ofType('has-member'), derivedFrom: ofType('derived-from') };
  },
});

export const DOCUMENT_REFERENCE = [
  requires('type'),
  single('category'),
  rename({ category: 'class', date: 'indexed' }),
  requires('_indexed'),
  targets('author', ...ACTORS),
  targets('authenticator', 'Practitioner', 'Organization'),
];

export const PROVENANCE = [
  rename({ occurredPeriod: 'period' }),
  lacks('occurredDateTime'),
  drops('signature'),
];

/** For an element of any type. */
export const ANY_VALUE = [
  writeOnly(rename({ valueCanonical: 'valueUri', valueUrl: 'valueUri', valueUuid: 'valueUri' })),
  drops('valueContactDetail', 'valueContributor', 'valueDataRequirement', 'valueDosage'),
  drops('valueExpression', 'valueParameterDefinition', 'valueRelatedArtifact'),
  drops('valueTriggerDefinition', 'valueUsageContext', 'valueSignature'),
];

/** An extension must have a value or further extensions, also once its value was dropped. */
export const NEVER_EMPTY: Rule = {
  write(extension, type, writing) {
    if (Object.keys(extension).every((key) => key === 'url' || key === 'id')) {
      requires('_valueString').write?.(extension, type, writing);
    }
  },
};

export const BEFORE_R4: Differences = {
  Address: [convert('use', codes({ lacks: { billing: null } }))],
  Annotation: [targets('authorReference', ...PERSONS)],
  Identifier: [convert('use', codes({ lacks: { old: null } }))],
  Meta: [lacks('source')],
  SampledData: [requires('_data')],

  'DocumentReference.context': [single('encounter'), convert('related', each(inside('ref')))],
  'Encounter.hospitalization': [targets('origin', 'Location'), targets('destination', 'Location')],
  'Encounter.location': [lacks('physicalType')],
  'Encounter.participant': [targets('individual', 'Practitioner', 'RelatedPerson')],
  'Specimen.collection': [
    lacks('duration', 'fastingStatus[x]'),
    targets('collector', 'Practitioner'),
  ],
};

export const ATTACHMENT_VALUE = adds('3.0', 'Observation.value[x]', 'Attachment');
