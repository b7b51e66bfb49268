// R5 (5.0.0), as its differences from R4.
import { CORE, TERMINOLOGY } from '../code-systems.js';
import {
  asList,
  codes,
  conceptAsCode,
  conceptOf,
  CONCEPT_AS_CODING,
  each,
  inside,
  inverse,
  TAGGED_LANGUAGES,
  type Conversion,
} from '../engine/conversions.js';
import {
  ADMISSION,
  AS_NEEDED_AFTER_R5,
  ATTESTER,
  codeableReferences,
  DETAIL_AS_PARAMETER,
  DOCUMENT_CONTEXT,
  ENCOUNTER_REASON,
  EVIDENCE,
  INSTRUCTIONS,
  NUMBER_AS_TEXT,
  ORDER_CODE,
  ORGANIZATION_CONTACTS,
  PARTICIPANTS,
  REFERENCE_AS_CODEABLE,
  SAMPLE_INTERVAL,
  TELECOM_AS_CONTACT,
  NEW_VALUE_TYPES,
} from './values.js';
import { items, object } from '../engine/loose-json.js';
import { targets } from '../engine/references.js';
import { convert } from '../engine/reshape.js';
import {
  adds,
  alsoIn,
  lacks,
  readsInto,
  rename,
  requires,
  single,
  unrelated,
} from '../engine/rules.js';
import type { Dialect } from '../engine/translate.js';
import { R5_REPORTS } from '../reports.js';

const CONCEPT = inside('concept');
const LANGUAGES: Conversion = {
  ...each(inside('language')),
  write: (concepts) => items(TAGGED_LANGUAGES.write(concepts)).map((language) => ({ language })),
};
const REASON = codeableReferences('reasonCode', 'reasonReference', 'reason');

export const R5: Dialect = {
  orderTypes: ['ServiceRequest'],
  orders: {
    ServiceRequest: [
      convert('code', CONCEPT),
      ORDER_CODE,
      convert('orderDetail', DETAIL_AS_PARAMETER),
      REASON,
      codeableReferences('locationCode', 'locationReference', 'location'),
      convert('supportingInfo', each(REFERENCE_AS_CODEABLE)),
      convert('patientInstruction', INSTRUCTIONS),
      adds('5.0', 'ServiceRequest.focus', 'Reference[]'),
      adds('5.0', 'ServiceRequest.bodyStructure', 'Reference'),
      AS_NEEDED_AFTER_R5,
    ],
  },
  differences: {
    ...R5_REPORTS,
    Attachment: [convert('size', NUMBER_AS_TEXT)],
    Extension: [NEW_VALUE_TYPES],
    SampledData: [SAMPLE_INTERVAL],
    'Timing.repeat': [convert('when', each(codes({ adds: { IMD: null } })))],

    Task: [
      convert('statusReason', CONCEPT),
      convert('performerType', each(CONCEPT), 'requestedPerformer'),
      REASON,
      targets(
        'owner',
        'Practitioner',
        'PractitionerRole',
        'Organization',
        'CareTeam',
        'Patient',
        'RelatedPerson',
      ),
      adds('5.0', 'Task.doNotPerform', 'boolean', 'modifierExtension'),
      adds('5.0', 'Task.requestedPeriod', 'Period'),
    ],
    Provenance: [convert('reason', each(CONCEPT), 'authorization')],
    'Provenance.entity': [
      convert('role', codes({ lacks: { derivation: 'source' }, adds: { instantiates: 'source' } })),
    ],

    Patient: [convert('communication', TAGGED_LANGUAGES)],
    RelatedPerson: [convert('communication', TAGGED_LANGUAGES)],
    Practitioner: [convert('communication', LANGUAGES)],
    PractitionerRole: [
      TELECOM_AS_CONTACT,
      lacks('availableTime', 'notAvailable', 'availabilityExceptions'),
    ],
    Organization: [ORGANIZATION_CONTACTS],
    Location: [
      TELECOM_AS_CONTACT,
      rename({ physicalType: 'form' }),
      lacks('hoursOfOperation', 'availabilityExceptions'),
      unrelated('hoursOfOperation'),
    ],
    Encounter: [
      convert(
        'status',
        codes({
          renamed: { finished: 'completed', onleave: 'on-hold' },
          lacks: { arrived: 'in-progress', triaged: 'in-progress' },
          adds: { discharged: 'finished', discontinued: 'cancelled' },
        }),
      ),
      convert('class', asList(inverse(CONCEPT_AS_CODING))),
      convert('serviceType', asList(CONCEPT)),
      rename({ period: 'actualPeriod' }),
      ENCOUNTER_REASON,
      ADMISSION,
      lacks('statusHistory', 'classHistory'),
    ],
    'Encounter.participant': [rename({ individual: 'actor' })],
    'Encounter.location': [rename({ physicalType: 'form' })],
    'Encounter.diagnosis': [
      targets('condition', 'Condition'),
      convert('condition', asList(REFERENCE_AS_CODEABLE)),
      convert('use', asList()),
      lacks('rank'),
    ],
    Coverage: [
      requires('kind', 'insurance'),
      convert('subscriberId', asList(inside('value'))),
      targets('payor', 'Organization'),
      single('payor'),
      rename({ payor: 'insurer' }),
      readsInto('insurer', 'paymentBy', (payment) => object(payment).party),
    ],
    'Coverage.class': [convert('value', inside('value'))],

    // R5's container is a Device, of which a message tells too little to make one.
    Specimen: [lacks('container')],
    'Specimen.collection': [convert('bodySite', CONCEPT)],
    'Specimen.processing': [rename({ procedure: 'method' })],
    Observation: [
      adds('5.0', 'Observation.value[x]', 'Attachment|Reference'),
      adds('5.0', 'Observation.bodyStructure', 'Reference'),
    ],
    Condition: [
      requires('clinicalStatus', conceptOf(`${TERMINOLOGY}condition-clinical`, 'unknown')),
      PARTICIPANTS,
      convert('evidence', EVIDENCE),
    ],
    AllergyIntolerance: [
      convert('type', inverse(conceptAsCode(`${CORE}allergy-intolerance-type`))),
      PARTICIPANTS,
    ],
    'AllergyIntolerance.reaction': [convert('manifestation', each(CONCEPT))],
    DocumentReference: [
      alsoIn('masterIdentifier', 'identifier'),
      lacks('masterIdentifier'),
      convert(
        'docStatus',
        codes({
          adds: {
            registered: 'preliminary',
            partial: 'preliminary',
            corrected: 'amended',
            appended: 'amended',
            cancelled: 'entered-in-error',
            deprecated: 'entered-in-error',
            unknown: null,
          },
        }),
      ),
      convert('authenticator', ATTESTER, 'attester'),
      DOCUMENT_CONTEXT,
    ],
    'DocumentReference.relatesTo': [
      convert('code', inverse(conceptAsCode(`${CORE}document-relationship-type`))),
    ],
    'DocumentReference.content': [convert('format', asList(inside('valueCoding')), 'profile')],
  },
};
