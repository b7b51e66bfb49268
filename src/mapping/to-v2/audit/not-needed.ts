// The elements that no receiver needs, whose absence from a message gives no warning.
// docs/export-mapping.md lists them, and a test holds the writer to that page.

/** `Resource.x` is in any resource, and `*.x` at any depth. Each covers all that is inside it. */
export const NOT_NEEDED: readonly string[] = [
  // The server's and the gateway's bookkeeping.
  '*.id',
  'Resource.text',
  'Resource.language',
  'Resource.meta.versionId',
  'Resource.meta.lastUpdated',
  'Resource.meta.source',
  'Resource.meta.profile',
  'Resource.meta.tag',
  'ServiceRequest.relevantHistory',
  '*.extension(ledger)',
  '*.extension(control-reason)',
  '*.extension(data-absent-reason)',
  'Observation.identifier',
  'Observation.issued',
  'Condition.identifier',
  'AllergyIntolerance.identifier',
  'AllergyIntolerance.recordedDate',
  'DocumentReference.identifier',
  'QuestionnaireResponse.identifier',
  'QuestionnaireResponse.questionnaire',
  'Location.identifier',

  // What decides whether, and to whom, a message is sent.
  'ServiceRequest.status',
  'ServiceRequest.intent',
  'ServiceRequest.category',
  'ServiceRequest.doNotPerform',
  'Encounter.status',
  '*.active',
  'Patient.link',

  // What the message says by its shape: each segment is of this patient, visit and order.
  'Resource.subject',
  'Resource.patient',
  'Coverage.beneficiary',
  'Specimen.request',
  'Observation.basedOn',
  'Observation.specimen',
  'Observation.encounter',
  'Observation.category',
  'Condition.encounter',
  'Condition.category',
  'QuestionnaireResponse.basedOn',
  'QuestionnaireResponse.encounter',

  // A second way to say what is sent.
  '*.system',
  '*.unit',
  '*.identifier.type',
  '*.accessionIdentifier.type',
  '*.coding.display',
  '*.coding.version',
  '*.coding.userSelected',
  '*.name.text',
  '*.address.text',
  '*.linkId',
  'Encounter.class.display',
  'AllergyIntolerance.reaction.manifestation.coding',
  'Patient.extension(us-core-race).extension(text)',
  'Patient.extension(us-core-ethnicity).extension(text)',
  '*.attachment.size',
  '*.attachment.hash',

  // When something that still holds began to, and who wrote a note.
  '*.name.period',
  '*.address.period',
  '*.telecom.period',
  '*.telecom.rank',
  '*.note.authorReference',
  '*.note.authorString',
  '*.note.time',

  // The directory's facts about a person or place that the order only names.
  'Patient.managingOrganization',
  'Practitioner.telecom',
  'Practitioner.address',
  'Practitioner.gender',
  'Practitioner.birthDate',
  'Practitioner.qualification',
  'PractitionerRole.identifier',
  'PractitionerRole.code',
  'PractitionerRole.specialty',
  'Organization.type',
  'Location.status',
  'Location.mode',
];

const ENTRIES = new Set(NOT_NEEDED);

/** `name` is that of `FilledElement`, such as `Patient.name.period`. */
export function isNotNeeded(name: string): boolean {
  const last = name.lastIndexOf('.');
  return (
    ENTRIES.has(name) ||
    ENTRIES.has(`*${name.slice(last)}`) ||
    ENTRIES.has(`*${name.slice(name.lastIndexOf('.', last - 1))}`) ||
    ENTRIES.has(`Resource${name.slice(name.indexOf('.'))}`)
  );
}
