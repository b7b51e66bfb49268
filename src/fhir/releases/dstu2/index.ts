// DSTU2 (1.0.2), as its differences from R4. Its orders are in orders.ts.
import {
  ACTORS,
  ANIMAL,
  ANY_VALUE,
  ATTACHMENT_VALUE,
  BEFORE_R4,
  DOCUMENT_REFERENCE,
  INTEGER_AS_QUANTITY,
  NEVER_EMPTY,
  OBSERVATION_TIMES,
  PERSONS,
  PROVENANCE,
  RELATED_OBSERVATIONS,
} from '../before-r4.js';
import { CORE, DSTU2_SYSTEMS, TERMINOLOGY } from '../code-systems.js';
import {
  asList,
  codes,
  conceptAsCode,
  CONCEPT_AS_CODING,
  inside,
  inverse,
  NOTES_AS_TEXT,
  TAGGED_LANGUAGES,
} from '../engine/conversions.js';
import { DSTU2_ORDERS, dstu2OrderType } from './orders.js';
import {
  ALLERGY_CATEGORY,
  ALLERGY_STATUS,
  BOOLEAN_AS_CONCEPT,
  COVERAGE_CLASSES,
  DATE_ALONE,
  ENCOUNTER_CLASS,
  ENTITY_AS_URI,
  EVENT_TIMING,
  FAMILY_AS_LIST,
  MARITAL_STATUS,
  RELATIONSHIP,
  TEXT_AS_NUMBER,
} from './values.js';
import { neverNames, ORDER_REFERENCES, targets } from '../engine/references.js';
import { convert } from '../engine/reshape.js';
import { foldsRoles } from '../engine/roles.js';
import {
  adds,
  assumes,
  drops,
  lacks,
  lacksModifier,
  rename,
  requires,
  single,
  writeOnly,
} from '../engine/rules.js';
import type { Dialect } from '../engine/translate.js';
import { DSTU2_REPORTS } from '../reports.js';

const MISSING = ['Task', 'PractitionerRole'];

const ENCOUNTER_STATUS = [
  convert(
    'status',
    codes({ lacks: { triaged: 'arrived', 'entered-in-error': 'cancelled', unknown: null } }),
  ),
  assumes('status', 'in-progress'),
];

export const DSTU2: Dialect = {
  orderTypes: ['DiagnosticOrder', 'ProcedureRequest'],
  orderTypeOf: dstu2OrderType,
  orders: DSTU2_ORDERS,
  missing: MISSING,
  differences: {
    ...BEFORE_R4,
    ...DSTU2_REPORTS,
    Coding: [DSTU2_SYSTEMS],
    ContactPoint: [convert('system', codes({ lacks: { sms: 'phone', url: 'other' } }))],
    Extension: [
      ...ANY_VALUE,
      writeOnly(rename({ valueAge: 'valueQuantity', valueDuration: 'valueQuantity' })),
      writeOnly(rename({ valueCount: 'valueQuantity', valueDistance: 'valueQuantity' })),
      drops('valueMoney'),
      NEVER_EMPTY,
    ],
    HumanName: [convert('family', FAMILY_AS_LIST)],
    Reference: [
      foldsRoles(() => true),
      neverNames(MISSING),
      ORDER_REFERENCES,
      lacks('type', 'identifier'),
    ],
    'Timing.repeat': [
      rename({ durationUnit: 'durationUnits', periodUnit: 'periodUnits' }),
      rename({ boundsDuration: 'boundsQuantity' }),
      EVENT_TIMING,
      lacks('countMax', 'dayOfWeek', 'timeOfDay', 'offset'),
    ],

    Provenance: PROVENANCE,
    'Provenance.agent': [
      lacks('role', 'onBehalfOf'),
      convert('type', CONCEPT_AS_CODING, 'role'),
      requires('role'),
      targets('who', ...ACTORS),
      rename({ who: 'actor' }),
    ],
    'Provenance.entity': [
      convert('role', codes({ lacks: { removal: 'revision' } })),
      ENTITY_AS_URI,
      requires('_reference'),
      requires('type'),
      drops('agent'),
    ],

    Patient: [
      ANIMAL,
      convert('maritalStatus', MARITAL_STATUS),
      convert('communication', TAGGED_LANGUAGES),
      targets('generalPractitioner', 'Practitioner', 'Organization'),
      rename({ generalPractitioner: 'careProvider' }),
    ],
    'Patient.link': [
      convert(
        'type',
        codes({ renamed: { 'replaced-by': 'replace' }, lacks: { replaces: 'seealso' } }),
      ),
      targets('other', 'Patient'),
    ],
    RelatedPerson: [
      lacksModifier('active', [true]),
      convert('relationship', RELATIONSHIP),
      single('name'),
      lacks('communication'),
    ],
    Practitioner: [single('name'), convert('communication', TAGGED_LANGUAGES)],
    Organization: [single('type'), lacks('alias', 'endpoint')],
    Location: [
      single('type'),
      lacks('operationalStatus', 'alias', 'hoursOfOperation', 'availabilityExceptions', 'endpoint'),
    ],
    Encounter: [
      ...ENCOUNTER_STATUS,
      convert('class', ENCOUNTER_CLASS),
      targets('subject', 'Patient'),
      targets('reasonReference', 'Condition', 'Procedure'),
      rename({ subject: 'patient', reasonCode: 'reason', reasonReference: 'indication' }),
      single('appointment'),
      lacks('classHistory', 'serviceType', 'basedOn', 'diagnosis', 'account'),
    ],
    'Encounter.statusHistory': ENCOUNTER_STATUS,
    Coverage: [
      lacksModifier('status', ['active']),
      convert('type', CONCEPT_AS_CODING),
      convert('subscriberId', inside('value')),
      convert('network', inside('value')),
      convert('dependent', TEXT_AS_NUMBER),
      COVERAGE_CLASSES,
      targets('subscriber', 'Patient'),
      targets('payor', 'Organization'),
      single('payor'),
      rename({ payor: 'issuer', order: 'sequence' }),
      lacks('policyHolder', 'beneficiary', 'relationship', 'costToBeneficiary', 'subrogation'),
    ],

    Specimen: [
      targets('subject', 'Patient', 'Group', 'Device', 'Substance'),
      requires('subject'),
      rename({ processing: 'treatment' }),
      lacks('request', 'condition', 'note'),
    ],
    'Specimen.processing': [lacks('time[x]')],
    Observation: [
      convert('status', codes({ lacks: { corrected: 'amended' } })),
      ...OBSERVATION_TIMES,
      INTEGER_AS_QUANTITY,
      BOOLEAN_AS_CONCEPT,
      ATTACHMENT_VALUE,
      RELATED_OBSERVATIONS,
      targets('performer', ...PERSONS, 'Organization'),
      single('category', 'interpretation'),
      convert('note', NOTES_AS_TEXT, 'comments'),
      lacks('basedOn', 'partOf', 'focus'),
    ],
    'Observation.component': [INTEGER_AS_QUANTITY, BOOLEAN_AS_CONCEPT, lacks('interpretation')],
    'Observation.referenceRange': [rename({ type: 'meaning' }), lacks('appliesTo')],
    Condition: [
      convert(
        'clinicalStatus',
        conceptAsCode(`${TERMINOLOGY}condition-clinical`, {
          lacks: { recurrence: 'relapse', inactive: 'remission' },
        }),
      ),
      convert(
        'verificationStatus',
        conceptAsCode(`${TERMINOLOGY}condition-ver-status`, {
          lacks: { unconfirmed: 'provisional' },
          adds: { unknown: null },
        }),
      ),
      requires('verificationStatus', 'unknown'),
      requires('code'),
      targets('subject', 'Patient'),
      targets('asserter', 'Practitioner', 'Patient'),
      rename({ subject: 'patient', onsetAge: 'onsetQuantity', abatementAge: 'abatementQuantity' }),
      convert('recordedDate', DATE_ALONE, 'dateRecorded'),
      convert('note', NOTES_AS_TEXT, 'notes'),
      single('category', 'stage'),
      lacks('recorder'),
      adds('1.0', 'Condition.abatement[x]', 'boolean'),
    ],
    'Condition.stage': [lacks('type')],
    'Condition.evidence': [single('code')],
    AllergyIntolerance: [
      ALLERGY_STATUS,
      convert('category', ALLERGY_CATEGORY),
      convert(
        'criticality',
        codes({ renamed: { low: 'CRITL', high: 'CRITH', 'unable-to-assess': 'CRITU' } }),
      ),
      targets('recorder', 'Practitioner', 'Patient'),
      targets('asserter', ...PERSONS),
      rename({ code: 'substance', asserter: 'reporter' }),
      rename({ onsetDateTime: 'onset', lastOccurrence: 'lastOccurence' }),
      requires('substance'),
      single('note'),
      lacks('encounter', 'onset[x]'),
    ],
    'AllergyIntolerance.reaction': [single('note')],
    DocumentReference: [
      ...DOCUMENT_REFERENCE,
      convert('docStatus', inverse(conceptAsCode(`${CORE}composition-status`))),
    ],
    'DocumentReference.content': [convert('format', asList())],
  },
};
