// STU3 (3.0.2), as its differences from R4.
import {
  ACTORS,
  ANIMAL,
  ANY_VALUE,
  ATTACHMENT_VALUE,
  BEFORE_R4,
  DOCUMENT_REFERENCE,
  ENCOUNTER_AS_CONTEXT,
  INTEGER_AS_QUANTITY,
  NEVER_EMPTY,
  OBSERVATION_TIMES,
  PERSONS,
  PROVENANCE,
  RELATED_OBSERVATIONS,
} from './before-r4.js';
import { STU3_SYSTEMS, TERMINOLOGY } from './code-systems.js';
import {
  asList,
  classesAs,
  codes,
  conceptAsCode,
  CONCEPT_AS_CODING,
  each,
  NOTES_AS_TEXT,
  TAGGED_LANGUAGES,
} from './engine/conversions.js';
import { DSTU2_ORDERS } from './dstu2/orders.js';
import { text, object } from './engine/loose-json.js';
import { ORDER_REFERENCES, targets } from './engine/references.js';
import { convert } from './engine/reshape.js';
import { foldsRoles, isMadeRole, REQUESTER_AS_AGENT } from './engine/roles.js';
import type { Rule } from './engine/rule.js';
import {
  adds,
  assumes,
  lacks,
  lacksModifier,
  readsInto,
  rename,
  requires,
  single,
} from './engine/rules.js';
import type { Dialect } from './engine/translate.js';
import { STU3_REPORTS } from './reports.js';

/** What every STU3 request differs in. R4's drafts still did. */
export const STU3_REQUEST: readonly Rule[] = [
  convert('status', codes({ renamed: { 'on-hold': 'suspended', revoked: 'cancelled' } })),
  convert('intent', codes({ lacks: { directive: 'plan' } })),
  ENCOUNTER_AS_CONTEXT,
  targets('requester', 'Practitioner', 'Organization', 'Device'),
  REQUESTER_AS_AGENT,
  convert(
    'instantiatesCanonical',
    each({
      write: (canonical) => ({ reference: text(canonical)?.split('|')[0] }),
      read: (definition) => object(definition).reference,
    }),
    'definition',
  ),
];

const ADDED_IN_R4 = [
  targets('reasonReference', 'Condition', 'Observation'),
  lacks('instantiatesUri', 'orderDetail', 'quantity[x]', 'locationCode', 'locationReference'),
  lacks('insurance', 'patientInstruction'),
];

const TIMES_OF_DAY = codes({
  lacks: {
    'MORN.early': 'MORN',
    'MORN.late': 'MORN',
    NOON: 'AFT',
    'AFT.early': 'AFT',
    'AFT.late': 'AFT',
    'EVE.early': 'EVE',
    'EVE.late': 'EVE',
  },
});

export const STU3: Dialect = {
  orderTypes: ['ProcedureRequest'],
  orders: {
    ProcedureRequest: [
      ...STU3_REQUEST,
      ...ADDED_IN_R4,
      requires('code'),
      targets('performer', ...ACTORS, 'HealthcareService'),
      single('performer'),
    ],
    ReferralRequest: [
      ...STU3_REQUEST,
      ...ADDED_IN_R4,
      lacksModifier('doNotPerform', [false]),
      lacks('occurrenceTiming', 'asNeeded[x]', 'specimen', 'bodySite'),
      targets('performer', 'Practitioner', 'Organization', 'HealthcareService'),
      single('category'),
      rename({ requisition: 'groupIdentifier', category: 'type' }),
      rename({ performer: 'recipient', performerType: 'specialty' }),
      convert('code', asList(), 'serviceRequested'),
      readsInto('note', 'description', (description) => ({ text: description })),
    ],
    // The ballot of STU3 still had it.
    DiagnosticOrder: DSTU2_ORDERS.DiagnosticOrder,
  },
  differences: {
    ...BEFORE_R4,
    ...STU3_REPORTS,
    Coding: [STU3_SYSTEMS],
    Extension: [...ANY_VALUE, NEVER_EMPTY],
    Reference: [foldsRoles(isMadeRole), ORDER_REFERENCES, lacks('type')],
    'Timing.repeat': [convert('when', each(TIMES_OF_DAY))],

    Task: [
      convert('intent', codes({ lacks: { unknown: null } })),
      assumes('intent', 'order'),
      ENCOUNTER_AS_CONTEXT,
      targets('requester', ...ACTORS),
      REQUESTER_AS_AGENT,
      targets('owner', ...ACTORS),
      rename({ instantiatesUri: 'definitionUri', reasonCode: 'reason' }),
      lacks('instantiatesCanonical', 'location', 'reasonReference', 'insurance'),
    ],
    'Task.restriction': [targets('recipient', ...PERSONS, 'Organization', 'Group')],
    'Task.input': ANY_VALUE,
    'Task.output': ANY_VALUE,
    Provenance: [
      ...PROVENANCE,
      convert('reason', each(CONCEPT_AS_CODING)),
      convert('activity', CONCEPT_AS_CODING),
    ],
    'Provenance.agent': [
      lacks('type'),
      targets('who', ...ACTORS),
      targets('onBehalfOf', ...ACTORS),
      rename({ who: 'whoReference', onBehalfOf: 'onBehalfOfReference' }),
    ],
    'Provenance.entity': [rename({ what: 'whatReference' })],

    Practitioner: [convert('communication', TAGGED_LANGUAGES)],
    Patient: [
      ANIMAL,
      convert('communication', TAGGED_LANGUAGES),
      targets('generalPractitioner', 'Practitioner', 'Organization'),
    ],
    RelatedPerson: [single('relationship'), lacks('communication')],
    Location: [single('type'), lacks('hoursOfOperation', 'availabilityExceptions')],
    Encounter: [
      rename({ reasonCode: 'reason' }),
      single('appointment'),
      lacks('serviceType', 'basedOn', 'reasonReference'),
    ],
    'Encounter.diagnosis': [rename({ use: 'role' })],
    Coverage: [
      convert(
        'class',
        classesAs(['group', 'subGroup', 'plan', 'subPlan', 'class', 'subClass'], 'Display'),
        'grouping',
      ),
      lacks('costToBeneficiary', 'subrogation'),
    ],

    Specimen: [
      targets('subject', 'Patient', 'Group', 'Device', 'Substance'),
      requires('subject'),
      lacks('condition'),
    ],
    Observation: [
      ...OBSERVATION_TIMES,
      INTEGER_AS_QUANTITY,
      ATTACHMENT_VALUE,
      RELATED_OBSERVATIONS,
      ENCOUNTER_AS_CONTEXT,
      targets('performer', ...PERSONS, 'Organization'),
      single('interpretation'),
      convert('note', NOTES_AS_TEXT, 'comment'),
      lacks('partOf', 'focus'),
    ],
    'Observation.component': [INTEGER_AS_QUANTITY, lacks('valueBoolean'), single('interpretation')],
    Condition: [
      convert(
        'clinicalStatus',
        conceptAsCode(`${TERMINOLOGY}condition-clinical`, { lacks: { relapse: 'recurrence' } }),
      ),
      assumes('clinicalStatus', 'active'),
      convert(
        'verificationStatus',
        conceptAsCode(`${TERMINOLOGY}condition-ver-status`, {
          lacks: { unconfirmed: 'provisional' },
          adds: { unknown: null },
        }),
      ),
      ENCOUNTER_AS_CONTEXT,
      rename({ recordedDate: 'assertedDate' }),
      targets('asserter', ...PERSONS),
      single('stage'),
      lacks('recorder'),
      adds('3.0', 'Condition.abatement[x]', 'boolean'),
    ],
    'Condition.stage': [lacks('type')],
    AllergyIntolerance: [
      convert('clinicalStatus', conceptAsCode(`${TERMINOLOGY}allergyintolerance-clinical`)),
      convert('verificationStatus', conceptAsCode(`${TERMINOLOGY}allergyintolerance-verification`)),
      assumes('verificationStatus', 'unconfirmed'),
      rename({ recordedDate: 'assertedDate' }),
      targets('recorder', 'Practitioner', 'Patient'),
      targets('asserter', ...PERSONS),
      lacks('encounter'),
    ],
    DocumentReference: DOCUMENT_REFERENCE,
  },
};
