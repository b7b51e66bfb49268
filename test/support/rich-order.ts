// An order that fills as many elements as an application might, with all that it refers to.
const HL7 = 'http://terminology.hl7.org/CodeSystem/';
const CORE = 'http://hl7.org/fhir/StructureDefinition/';
const US = 'http://hl7.org/fhir/us/core/StructureDefinition/us-core-';
const OWN = 'https://ordergate.invalid/fhir/StructureDefinition/';

export const concept = (system: string, code: string, display?: string, text?: string) => ({
  coding: [{ system: system.includes(':') ? system : HL7 + system, code, display }],
  text,
});
export const snomed = (code: string, display: string, text?: string) =>
  concept('http://snomed.info/sct', code, display, text);
export const loinc = (code: string, display: string, text?: string) =>
  concept('http://loinc.org', code, display, text);
export const ucum = (value: number, code: string) => ({
  value,
  unit: code,
  system: 'http://unitsofmeasure.org',
  code,
});
export const numbered = (
  type: string,
  value: string,
  system = 'urn:ordergate:authority:NORTH',
) => ({
  type: concept('v2-0203', type),
  system,
  value,
});
export const to = (reference: string) => ({ reference });

const subject = () => to('Patient/pat');
const address = (line: string) => ({
  use: 'home',
  line: [line],
  city: 'Elmby',
  state: 'WI',
  postalCode: '53001',
  country: 'US',
});
const phone = (value: string, use = 'work') => ({ system: 'phone', value, use });
const person = (family: string, given: string) => [{ use: 'official', family, given: [given] }];
const doctor = (id: string, family: string, more = {}) => ({
  resourceType: 'Practitioner',
  id,
  identifier: [numbered('PRN', `D-${id}`)],
  name: person(family, 'Doc'),
  ...more,
});
const observation = (id: string, code: object, more: object) => ({
  resourceType: 'Observation',
  id,
  status: 'final',
  subject: subject(),
  code,
  ...more,
});

export function richOrder(): any[] {
  const order = {
    resourceType: 'ServiceRequest',
    id: 'rich',
    meta: { versionId: '3', security: [{ system: `${HL7}v3-Confidentiality`, code: 'R' }] },
    extension: [
      { url: `${OWN}callback`, valueContactPoint: phone('608 555 0101') },
      { url: `${OWN}copy-to`, valueReference: to('Practitioner/copy') },
      { url: `${OWN}guarantor`, valueReference: to('RelatedPerson/father') },
      {
        url: `${OWN}danger`,
        valueCodeableConcept: snomed('409822003', 'Bacteria', 'Carries MRSA'),
      },
      { url: `${OWN}transport`, valueCodeableConcept: concept('v2-0124', 'WHLC') },
      { url: `${CORE}procedure-targetBodyStructure`, valueReference: to('BodyStructure/mole') },
      { url: 'https://example.org/fhir/isolation', valueBoolean: true },
    ],
    identifier: [
      numbered('PLAC', 'P-77'),
      numbered('ACSN', 'A-78'),
      { system: 'urn:dicom:uid', value: 'urn:oid:2.999.7.79' },
      { system: 'https://example.org/referrals', value: 'REF-80' },
    ],
    instantiatesUri: ['https://example.org/protocols/knee'],
    basedOn: [{ identifier: numbered('PLAC', 'P-70') }],
    requisition: { system: 'urn:ordergate:authority:NORTH', value: 'G-71' },
    status: 'active',
    intent: 'order',
    category: [snomed('363679005', 'Imaging')],
    priority: 'stat',
    code: {
      coding: [
        { system: 'http://loinc.org', code: '24802-1', display: 'MR Knee' },
        { system: 'urn:ordergate:codes:99RAD', code: 'MRKN', display: 'Knee scan' },
      ],
      text: 'Knee scan without contrast',
    },
    orderDetail: [
      concept('http://dicom.nema.org/resources/ontology/DCM', 'MR'),
      { text: 'Thin slices' },
    ],
    quantityQuantity: { value: 2, unit: 'series' },
    subject: subject(),
    encounter: to('Encounter/stay'),
    occurrenceTiming: {
      repeat: {
        boundsPeriod: { start: '2026-04-06T08:00:00-05:00', end: '2026-04-20T08:00:00-05:00' },
        count: 4,
        duration: 30,
        durationUnit: 'min',
        frequency: 2,
        period: 1,
        periodUnit: 'wk',
        dayOfWeek: ['mon', 'thu'],
        timeOfDay: ['08:00:00'],
      },
    },
    asNeededCodeableConcept: snomed('65124004', 'Swelling'),
    authoredOn: '2026-04-01T10:00:00-05:00',
    requester: to('PractitionerRole/role'),
    performerType: snomed('159016003', 'Radiographer'),
    performer: [to('Organization/clinic')],
    locationCode: [concept('v2-0482', 'I')],
    locationReference: [to('Location/ward')],
    reasonCode: [snomed('22253000', 'Pain', 'Pain since a fall on ice')],
    reasonReference: [to('Condition/tear')],
    insurance: [to('Coverage/plan'), to('Coverage/void')],
    supportingInfo: [
      { display: 'Cannot lie flat' },
      ...['weight', 'pressure', 'rate', 'dose', 'pregnant', 'mothers'].map((id) =>
        to(`Observation/${id}`),
      ),
      to('QuestionnaireResponse/screening'),
      to('AllergyIntolerance/contrast'),
      to('DocumentReference/letter'),
      to('Device/stent'),
    ],
    specimen: [to('Specimen/fluid')],
    bodySite: [
      {
        ...snomed('72696002', 'Knee', 'Inner side of the knee'),
        extension: [
          { url: `${OWN}site-modifier`, valueCodeableConcept: concept('v2-0495', 'L', 'Left') },
        ],
      },
    ],
    note: [
      { text: 'Call with the result', authorString: 'Ward clerk', time: '2026-04-01T10:05:00Z' },
    ],
    patientInstruction: 'Leave jewellery at home',
  };
  const patient = {
    resourceType: 'Patient',
    id: 'pat',
    extension: [
      { url: `${US}birthsex`, valueCode: 'F' },
      {
        url: `${US}race`,
        extension: [
          {
            url: 'ombCategory',
            valueCoding: { system: 'urn:oid:2.16.840.1.113883.6.238', code: '2028-9' },
          },
        ],
      },
      { url: `${CORE}patient-mothersMaidenName`, valueString: 'Maidenly' },
      { url: `${CORE}patient-genderIdentity`, valueCodeableConcept: { text: 'Non-binary' } },
    ],
    identifier: [
      numbered('SS', '900112222', 'http://hl7.org/fhir/sid/us-ssn'),
      numbered('MR', 'M-11'),
      { ...numbered('MR', 'M-10'), use: 'old' },
    ],
    active: true,
    name: [
      {
        use: 'official',
        family: 'Richly',
        given: ['Robin', 'Quinn'],
        prefix: ['Mx'],
        suffix: ['II'],
      },
      {
        use: 'official',
        family: 'リッチ',
        extension: [{ url: `${CORE}iso21090-EN-representation`, valueCode: 'SYL' }],
      },
    ],
    telecom: [phone('608 555 0102', 'home'), { system: 'email', value: 'robin@example.org' }],
    gender: 'female',
    birthDate: '2009-05-06',
    deceasedBoolean: false,
    address: [
      { ...address('9 Gone Lane'), use: 'old' },
      { ...address('4 Birch Row'), district: 'Dane' },
    ],
    maritalStatus: concept('v3-MaritalStatus', 'S'),
    multipleBirthInteger: 2,
    photo: [{ url: 'https://example.org/photo.png' }],
    contact: [
      {
        relationship: [concept('v2-0131', 'C')],
        name: { family: 'Neighbourly' },
        telecom: [phone('608 555 0103', 'home')],
      },
    ],
    communication: [{ language: concept('urn:ietf:bcp:47', 'ja') }],
    generalPractitioner: [to('Practitioner/copy')],
  };
  const around = [
    { resourceType: 'Patient', id: 'mother', name: [{ family: 'Motherly', given: ['Mae'] }] },
    {
      resourceType: 'RelatedPerson',
      id: 'father',
      patient: subject(),
      relationship: [concept('v3-RoleCode', 'FTH')],
      name: person('Fatherly', 'Fred'),
      telecom: [phone('608 555 0104', 'home')],
      gender: 'male',
      birthDate: '1979-02-03',
      address: [address('5 Alder Way')],
    },
    {
      resourceType: 'Encounter',
      id: 'stay',
      identifier: [numbered('VN', 'V-21')],
      status: 'in-progress',
      class: { system: `${HL7}v3-ActCode`, code: 'IMP' },
      type: [concept('v2-0007', 'E')],
      serviceType: concept('v2-0069', 'SUR'),
      subject: subject(),
      participant: [
        {
          type: [concept('v3-ParticipationType', 'ATND')],
          individual: to('Practitioner/attending'),
        },
      ],
      period: { start: '2026-03-30T22:00:00-05:00' },
      reasonCode: [snomed('1912002', 'Fall')],
      account: [{ identifier: numbered('AN', 'ACC-22') }],
      hospitalization: {
        specialArrangement: [concept('v2-0009', 'B6')],
        dietPreference: [{ text: 'No gluten' }],
      },
      location: [{ location: to('Location/bed'), status: 'active' }],
    },
    {
      resourceType: 'Location',
      id: 'bed',
      name: 'B2',
      physicalType: concept('location-physical-type', 'bd'),
      partOf: to('Location/ward'),
    },
    { resourceType: 'Location', id: 'ward', name: 'W5' },
    {
      resourceType: 'PractitionerRole',
      id: 'role',
      practitioner: to('Practitioner/orderer'),
      organization: to('Organization/clinic'),
    },
    doctor('orderer', 'Orderly', {
      identifier: [
        numbered('PRN', 'D-31'),
        { system: 'http://hl7.org/fhir/sid/us-npi', value: '1999999984' },
      ],
    }),
    doctor('attending', 'Attendly'),
    doctor('copy', 'Copley'),
    {
      resourceType: 'Organization',
      id: 'clinic',
      identifier: [numbered('XX', '4100')],
      name: 'Elmby Clinic',
      telecom: [phone('608 555 0105')],
      address: [{ ...address('1 Clinic Court'), use: 'work' }],
    },
    {
      resourceType: 'Organization',
      id: 'insurer',
      identifier: [numbered('XX', 'INS-41')],
      name: 'Elm Mutual',
    },
    {
      resourceType: 'Coverage',
      id: 'plan',
      identifier: [numbered('MB', 'MEM-42')],
      status: 'active',
      type: concept('v3-ActCode', 'HMO'),
      subscriber: to('RelatedPerson/father'),
      subscriberId: 'POL-43',
      beneficiary: subject(),
      dependent: '02',
      relationship: concept('subscriber-relationship', 'child'),
      period: { start: '2026-01-01', end: '2099-12-31' },
      payor: [to('Organization/insurer')],
      class: [
        { type: concept('coverage-class', 'plan'), value: 'SILVER', name: 'Silver plan' },
        { type: concept('coverage-class', 'group'), value: 'GRP-44', name: 'Mill workers' },
      ],
      order: 1,
    },
    {
      resourceType: 'Coverage',
      id: 'void',
      status: 'cancelled',
      subscriberId: 'POL-45',
      beneficiary: subject(),
      payor: [{ display: 'Gone Mutual' }],
    },
    {
      resourceType: 'Condition',
      id: 'tear',
      clinicalStatus: concept('condition-clinical', 'recurrence'),
      verificationStatus: concept('condition-ver-status', 'confirmed'),
      severity: snomed('24484000', 'Severe'),
      code: concept(
        'http://hl7.org/fhir/sid/icd-10-cm',
        'S83.2',
        'Tear of meniscus',
        'Bucket-handle tear',
      ),
      bodySite: [snomed('74135004', 'Meniscus')],
      subject: subject(),
      onsetDateTime: '2026-03-30',
      recordedDate: '2026-03-31',
      asserter: to('Practitioner/attending'),
      evidence: [{ code: [{ text: 'Locking' }] }],
      note: [{ text: 'Operated once before' }],
    },
    {
      resourceType: 'AllergyIntolerance',
      id: 'contrast',
      clinicalStatus: concept('allergyintolerance-clinical', 'active'),
      verificationStatus: concept('allergyintolerance-verification', 'unconfirmed'),
      type: 'intolerance',
      category: ['medication'],
      code: snomed('58281002', 'Gadolinium', 'Gadolinium, even when premedicated'),
      patient: subject(),
      onsetDateTime: '2020-06-07',
      lastOccurrence: '2024-08-09',
      note: [{ text: 'Carries a pen' }],
      reaction: [
        { manifestation: [{ text: 'Itching' }] },
        {
          manifestation: [snomed('39579001', 'Anaphylaxis')],
          severity: 'severe',
          description: 'Needed adrenaline',
        },
      ],
    },
    observation('weight', loinc('29463-7', 'Body weight', 'Weight with the cast'), {
      effectiveDateTime: '2026-03-31T07:00:00-05:00',
      performer: [to('Practitioner/attending')],
      valueQuantity: ucum(61.5, 'kg'),
      interpretation: [concept('v3-ObservationInterpretation', 'H')],
      note: [{ text: 'Bed scale' }],
      method: snomed('258104002', 'Measured'),
      referenceRange: [{ high: ucum(60, 'kg'), appliesTo: [{ text: 'Teenagers' }] }],
    }),
    observation('pressure', loinc('85354-9', 'Blood pressure'), {
      bodySite: snomed('368209003', 'Right arm'),
      component: [
        {
          code: loinc('8480-6', 'Systolic'),
          valueQuantity: { ...ucum(90, 'mm[Hg]'), comparator: '<' },
        },
        {
          code: loinc('8462-4', 'Diastolic'),
          dataAbsentReason: concept('data-absent-reason', 'error'),
        },
      ],
    }),
    observation(
      'rate',
      { text: 'Infusion rate' },
      { valueRatio: { numerator: ucum(500, 'mL'), denominator: ucum(8, 'h') } },
    ),
    observation(
      'dose',
      { text: 'Usual dose' },
      { valueRange: { low: ucum(5, 'mg'), high: ucum(10, 'mg') } },
    ),
    observation('pregnant', loinc('82810-3', 'Pregnancy status'), {
      valueCodeableConcept: snomed('77386006', 'Pregnant', 'About 9 weeks'),
    }),
    observation('mothers', loinc('882-1', 'Blood group'), {
      subject: to('Patient/mother'),
      valueString: 'AB negative',
    }),
    {
      resourceType: 'QuestionnaireResponse',
      id: 'screening',
      status: 'completed',
      subject: subject(),
      authored: '2026-04-01T09:00:00-05:00',
      item: [
        {
          linkId: 'implants',
          text: 'Implants',
          item: [
            {
              linkId: 'metal',
              text: 'Any metal?',
              answer: [
                {
                  valueBoolean: true,
                  item: [{ linkId: 'when', text: 'Since', answer: [{ valueDate: '2021-10-11' }] }],
                },
              ],
            },
            {
              linkId: 'kind',
              text: 'Kind',
              answer: [
                { valueCoding: snomed('63112008', 'Bone screw').coding[0] },
                { valueString: 'Dental brace' },
              ],
            },
          ],
        },
        { linkId: 'creatinine', text: 'Last creatinine', answer: [{ valueDecimal: 0.8 }] },
      ],
    },
    {
      resourceType: 'DocumentReference',
      id: 'letter',
      status: 'current',
      type: loinc('57133-1', 'Referral note'),
      subject: subject(),
      date: '2026-03-31T12:00:00Z',
      description: 'From the school nurse',
      content: [
        { attachment: { contentType: 'text/plain', data: 'SGVsbG8=', title: 'Nurse letter' } },
      ],
    },
    { resourceType: 'Device', id: 'stent', type: { text: 'Stent' } },
    {
      resourceType: 'BodyStructure',
      id: 'mole',
      patient: subject(),
      location: snomed('30021000', 'Lower leg'),
      locationQualifier: [snomed('24028007', 'Right')],
      description: 'Beside the scar',
    },
    {
      resourceType: 'Specimen',
      id: 'fluid',
      extension: [
        { url: `${OWN}type-modifier`, valueCodeableConcept: snomed('73775008', 'Morning') },
      ],
      identifier: [numbered('PLAC', 'S-51')],
      accessionIdentifier: numbered('ACSN', 'S-52'),
      status: 'unsatisfactory',
      type: snomed('119332005', 'Synovial fluid', 'Cloudy joint fluid'),
      subject: subject(),
      receivedTime: '2026-04-01T11:00:00-05:00',
      collection: {
        collector: to('Practitioner/attending'),
        collectedDateTime: '2026-04-01T10:30:00-05:00',
        quantity: ucum(3, 'mL'),
        method: concept('v2-0488', 'FNA', 'Aspiration'),
        bodySite: snomed('49076000', 'Knee joint'),
        fastingStatusDuration: ucum(12, 'h'),
      },
      processing: [{ description: 'Spun down' }],
      container: [
        {
          identifier: [{ value: 'TUBE-53' }],
          type: { text: 'Green top' },
          additiveCodeableConcept: concept('v2-0371', 'HEPL'),
        },
      ],
      condition: [concept('v2-0493', 'CLOT', 'Clotted')],
      note: [{ text: 'Keep it cool' }],
    },
  ];
  return JSON.parse(JSON.stringify([order, patient, ...around]));
}
