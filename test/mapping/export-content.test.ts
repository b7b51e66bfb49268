import { expect } from 'chai';
import { toV2 } from '../../src/index.js';
import { convert } from '../support/bundles.js';
import { fhirOrder, fhirPatient } from '../support/fhir-orders.js';
import { concept, loinc, numbered, richOrder, snomed, to, ucum } from '../support/rich-order.js';
import { writeOrder } from '../support/to-v2.js';

const OML = { message: 'OML^O21' };
const OMI = { message: 'OMI^O23' };
const EVERY_TYPE = [{ version: '2.3' }, {}, OML, { message: 'OMG^O19', version: '2.8' }, OMI];
const subject = to('Patient/p');

/** An order with these elements, for a patient with those, and the resources that it refers to. */
function resourcesOf({ order = {}, patient = {}, around = [] as any[] }) {
  return [
    fhirOrder('W1', 'Patient/p', { id: 'o', ...order }),
    { ...fhirPatient(), id: 'p', ...patient },
    ...around,
  ];
}
const write = (parts: Parameters<typeof resourcesOf>[0], keys?: object, planned?: object) =>
  writeOrder(resourcesOf(parts), keys, planned);

/** One resource, which the order names in this element. */
const naming = (element: string, resource: any, ...around: any[]) => ({
  order: { [element]: [to(`${resource.resourceType}/x`)] },
  around: [{ id: 'x', ...resource }, ...around],
});
const observed = (more: object) =>
  naming('supportingInfo', {
    resourceType: 'Observation',
    status: 'final',
    subject,
    code: loinc('1-8', 'Sample'),
    ...more,
  });
const allergic = (more: object) =>
  naming('supportingInfo', {
    resourceType: 'AllergyIntolerance',
    patient: subject,
    code: { text: 'Latex' },
    ...more,
  });
const collected = (more: object) =>
  naming('specimen', { resourceType: 'Specimen', subject, ...more });
const covered = (more: object) =>
  naming('insurance', {
    resourceType: 'Coverage',
    status: 'active',
    beneficiary: subject,
    payor: [{ display: 'Elm' }],
    ...more,
  });

/** These segments, converted to FHIR and written again. */
async function again(segments: string[], keys?: object) {
  const text = [
    'MSH|^~\\&|EHR|NORTH|||20260401120000+0000||ORM^O01|1|P|2.5.1||||||UNICODE UTF-8',
    ...segments,
  ];
  return writeOrder([(await convert(text.join('\r'))).bundle], keys);
}
const PID = 'PID|1||55^^^NORTH^MR||Sample^Pat';
const ORC = 'ORC|NW|P1^EHR';
const obr = (fields: Record<number, string> = {}) =>
  Object.assign(['OBR', '1', 'P1^EHR', '', 'X1^Exam^L'], fields).join('|');

describe('what an exported message says', () => {
  describe('of the body site', () => {
    const shoulder = (side: string) => [
      PID,
      ORC,
      obr({ 15: `^^^SH&Shoulder&L^${side}&HL70495`, 24: 'RAD' }),
    ];

    it('has the side in OBR-15.5, so that a change of side is a change of OBR', async () => {
      expect((await again(shoulder('R&Right'))).raw('OBR-15')).to.eql([
        '^^^SH&Shoulder&L^R&Right&HL70495',
      ]);
      expect((await again(shoulder('L&Left'))).raw('OBR-15')).to.eql([
        '^^^SH&Shoulder&L^L&Left&HL70495',
      ]);
    });

    it('has it in OBR-46 where the version has no OBR-15', async () => {
      const { raw } = await again(shoulder('R&Right'), { ...OMI, version: '2.8' });
      expect(raw('OBR-46')).to.eql(['SH^Shoulder^L~R^Right^HL70495']);
    });

    it('takes a side from a further coding or a further site', () => {
      const [site, side] = [snomed('16982005', 'Shoulder'), snomed('7771000', 'Left')];
      for (const bodySite of [[site, side], [{ coding: [...site.coding, ...side.coding] }]]) {
        expect(write({ order: { bodySite } }).raw('OBR-15')).to.eql([
          '^^^16982005&Shoulder&SCT^7771000&Left&SCT',
        ]);
      }
    });

    it("has a specimen's side in SPM-9", () => {
      const bodySite = {
        coding: [...snomed('1', 'Ear').coding, ...concept('v2-0495', 'L').coding],
      };
      const { raw } = write(collected({ collection: { bodySite } }), OML);
      expect([raw('SPM-8'), raw('SPM-9')]).to.eql([['1^Ear^SCT'], ['L^^HL70495']]);
    });
  });

  describe("of the clinician's own words", () => {
    const order = {
      code: loinc('1-8', 'Scan', 'Scan of the RIGHT hip'),
      reasonCode: [snomed('2', 'Pain', 'Has a stent')],
    };

    it('has them in a note where the field is a CE', () => {
      expect(write({ order }).raw('NTE-3')).to.eql([
        'Service (Scan): Scan of the RIGHT hip',
        'Reason (Pain): Has a stent',
      ]);
    });

    it('has them in CWE.9, and in no note, from 2.6', () => {
      const { message, raw } = write({ order }, { ...OML, version: '2.6' });
      expect([message.get('OBR-4.9'), message.get('OBR-31.9'), raw('NTE-3')]).to.eql([
        'Scan of the RIGHT hip',
        'Has a stent',
        [],
      ]);
    });

    it('has no note for a text that repeats the display, nor a second one after an echo', () => {
      expect(write({ order: { code: loinc('1-8', 'Scan', 'SCAN') } }).raw('NTE-3')).to.eql([]);
      const note = write({ order })
        .raw('NTE-3')
        .map((text) => ({ text }));
      expect(write({ order: { ...order, note } }).raw('NTE-3')).to.have.length(2);
    });
  });

  describe('of another person', () => {
    const twin = {
      ...fhirPatient('1002'),
      id: 'twin',
      name: [{ family: 'Sample', given: ['Kim'] }],
    };
    const theirs = to('Patient/twin');
    const cases: [string, any, string][] = [
      ['OBX', observed({ subject: theirs, valueString: 'B positive' }), 'Sample: B positive'],
      ['OBX', observed({ focus: [theirs], valueQuantity: ucum(140, '/min') }), 'Sample: 140 /min'],
      [
        'OBX',
        naming('supportingInfo', {
          resourceType: 'QuestionnaireResponse',
          status: 'completed',
          subject: theirs,
          item: [{ linkId: 'a', text: 'Smokes', answer: [{ valueBoolean: false }] }],
        }),
        'Smokes: no',
      ],
      [
        'DG1',
        naming('reasonReference', {
          resourceType: 'Condition',
          subject: theirs,
          code: { text: 'Measles' },
        }),
        'Measles',
      ],
      ['AL1', allergic({ patient: theirs }), 'allergy to Latex'],
      ['SPM', collected({ subject: theirs, identifier: [{ value: 'T9' }] }), 'specimen T9'],
    ];
    for (const [segment, { order, around }, words] of cases) {
      it(`has no ${segment}, but a note that names whose "${words}" it is`, () => {
        const { message, raw, warnings } = write({ order, around: [...around, twin] }, OML);
        expect(message.all(segment)).to.eql([]);
        expect(raw('NTE-3')).to.eql([`About Kim Sample, not this patient: ${words}`]);
        expect(warnings.join()).to.include("/x is not about the order's patient");
      });
    }

    it("has neither that person's insurance nor their visit", () => {
      const { order, around } = covered({ beneficiary: theirs });
      const visit = {
        resourceType: 'Encounter',
        id: 'v',
        subject: theirs,
        identifier: [numbered('VN', 'V1')],
      };
      const { text, warnings } = write({
        order: { ...order, encounter: to('Encounter/v') },
        around: [...around, visit, twin],
      });
      expect(text).to.not.match(/IN1|PV1/);
      expect(warnings).to.have.length(2);
    });

    it("takes an observation of the patient's device for the patient's", () => {
      const { order, around } = observed({ focus: [to('Device/d')] });
      const { raw, warnings } = write({
        order,
        around: [...around, { resourceType: 'Device', id: 'd' }],
      });
      expect(raw('OBX-3')).to.eql(['1-8^Sample^LN']);
      expect(warnings.join()).to.include('Observation.focus[0]');
    });

    it('takes someone who was not found for another person', () => {
      expect(write(observed({ subject: to('Patient/gone') })).raw('OBX-3')).to.eql([]);
    });

    it("takes a merged record's facts, and those under the same record number, for the patient's", () => {
      const merged = { ...twin, link: [{ type: 'replaced-by', other: subject }] };
      for (const about of [
        theirs,
        to('Patient/p/_history/2'),
        { identifier: fhirPatient().identifier[0] },
      ]) {
        const { order, around } = observed({ subject: about });
        expect(write({ order, around: [...around, merged] }).raw('OBX-3')).to.eql([
          '1-8^Sample^LN',
        ]);
      }
    });
  });

  describe('of the patient', () => {
    it('leads PID-3 with the number that the destination knows, and has no void or social security number', () => {
      const identifier = [
        { system: 'http://hl7.org/fhir/sid/us-ssn', value: '900000001' },
        numbered('SS', '900000002'),
        { ...numbered('MR', 'OLD'), use: 'old' },
        { ...numbered('MR', 'ENDED'), period: { end: '2020' } },
        numbered('MR', 'N1'),
        numbered('MR', 'S1', 'https://example.org/south'),
      ];
      const identifierSystems = { SOUTH: 'https://example.org/south' };
      expect(write({ patient: { identifier } }).raw('PID-3')[0]).to.match(/^N1\^[^~]*~S1\^[^~]*$/);
      expect(write({ patient: { identifier } }, { identifierSystems }).raw('PID-3')).to.eql([
        'S1^^^SOUTH^MR~N1^^^NORTH^MR',
      ]);
    });

    it('has the record into which the patient was merged', () => {
      const patient = { link: [{ type: 'replaced-by', other: to('Patient/new') }] };
      const { message, text } = write({ patient, around: [{ ...fhirPatient('2002'), id: 'new' }] });
      expect([message.get('PID-3'), text.includes('1001')]).to.eql(['2002', false]);
    });

    it('has only the addresses that are in use', () => {
      const address = [
        { use: 'old', line: ['A'] },
        { line: ['B'], period: { end: '2026-04-01' } },
        { line: ['C'], period: { end: '2026-04-02' } },
      ];
      expect(write({ patient: { address } }).raw('PID-11')).to.eql(['C']);
    });

    it('keeps the account in PID-18, with or without a visit, and never in PV1-19', async () => {
      const pid = `${PID}|||||||||||||A9^^^NORTH^AN`;
      for (const [visit, number] of [
        [[], []],
        [['PV1|1|O'], ['']],
        [[`PV1|1|O${'|'.repeat(17)}V3^^^NORTH^VN`], ['V3^^^NORTH^VN']],
      ]) {
        const { raw } = await again([pid, ...visit, ORC, obr()]);
        expect([raw('PID-18'), raw('PV1-19')]).to.eql([['A9^^^NORTH^AN'], number]);
      }
    });

    it('has the birth sex as an OBX, beside the administrative sex', () => {
      const extension = [
        { url: 'http://hl7.org/fhir/us/core/StructureDefinition/us-core-birthsex', valueCode: 'M' },
      ];
      const { raw } = write({ patient: { extension, gender: 'female' } });
      expect([raw('PID-8'), raw('OBX-3'), raw('OBX-5')].flat()).to.eql([
        'F',
        '76689-9^Sex assigned at birth^LN',
        'M^Male^HL70001',
      ]);
    });

    it("keeps the representation code of every person's name", async () => {
      const names = '見本^太郎^^^^^L^I~ミホン^タロウ^^^^^L^P';
      const doctor = 'D1^医者^一^^^^^^NORTH^L^^^^^I';
      const { raw } = await again([
        `PID|1||55^^^NORTH^MR||${names}`,
        `IN1|1|A|B|Elm${'|'.repeat(12)}${names}|FTH`,
        `GT1|1||${names}`,
        ORC,
        obr({ 16: doctor }),
      ]);
      expect(['PID-5', 'IN1-16', 'GT1-3', 'OBR-16'].flatMap(raw)).to.eql([
        names,
        names,
        names,
        doctor,
      ]);
    });
  });

  describe('of allergies', () => {
    const reacting = (...severities: string[]) =>
      severities.map((severity) => ({ severity, manifestation: [{ text: `${severity} sign` }] }));
    for (const [allergy, severity] of [
      [{ reaction: reacting('mild', 'severe', 'moderate') }, 'SV'],
      [{ reaction: reacting('mild'), criticality: 'high' }, 'SV'],
      [{ reaction: reacting('moderate'), criticality: 'low' }, 'MO'],
      [{ criticality: 'unable-to-assess' }, 'U'],
    ] as const) {
      it(`has ${severity} for ${JSON.stringify(allergy).replace(/,"manif.*?\]|"/g, '')}`, () => {
        expect(write(allergic(allergy)).raw('AL1-4')).to.eql([severity]);
      });
    }

    it('has the worst reaction first, and does not call a vaccine an animal', () => {
      const { raw } = write(
        allergic({ reaction: reacting('mild', 'severe'), category: ['biologic'] }),
      );
      expect([raw('AL1-5'), raw('AL1-2')]).to.eql([['severe sign~mild sign'], ['MA']]);
    });

    it('has a resolved one only as a note', () => {
      const { raw } = write(
        allergic({ clinicalStatus: concept('allergyintolerance-clinical', 'resolved') }),
      );
      expect([raw('AL1-3'), raw('NTE-3')]).to.eql([[], ['Former allergy to Latex (resolved)']]);
    });
  });

  describe('of who pays', () => {
    for (const status of ['cancelled', 'entered-in-error', 'draft']) {
      it(`has no IN1 for a Coverage that is ${status}`, () => {
        const { raw, warnings } = write(covered({ status }));
        expect([raw('IN1-1'), warnings]).to.eql([
          [],
          [`ServiceRequest/o: Coverage/x is ${status}, and was left out`],
        ]);
      });
    }

    it('has in IN1-17 what the insured is to the patient', async () => {
      const sent = ['child', 'parent', 'spouse', 'self'].map((code) =>
        write(covered({ relationship: concept('subscriber-relationship', code) })).message.get(
          'IN1-17',
        ),
      );
      expect(sent).to.eql(['PAR', 'CHD', 'SPO', 'SEL']);
      const { message } = await again([
        PID,
        `IN1|1|A|B|Elm${'|'.repeat(12)}Sample^Dad|FTH`,
        ORC,
        obr(),
      ]);
      expect(message.get('IN1-17')).to.equal('FTH');
    });

    it('gives back a guarantor: a relative, the patient or an organization', async () => {
      for (const [gt1, fields, values] of [
        [
          'GT1|1||Sample^Ma||2 Oak St^^Elmby||||F||MTH',
          ['GT1-3', 'GT1-5.3', 'GT1-9', 'GT1-11'],
          ['Sample', 'Elmby', 'F', 'MTH'],
        ],
        ['GT1|1||Sample^Pat||||||||SEL', ['GT1-3.2', 'GT1-11'], ['Pat', 'SEL']],
        [`GT1|1${'|'.repeat(20)}Elm Mill`, ['GT1-21'], ['Elm Mill']],
      ] as const) {
        const { message } = await again([PID, gt1, ORC, obr()]);
        expect(fields.map((field) => message.get(field))).to.eql(values);
      }
    });

    it("has the number and the guarantor of the visit's Account", () => {
      const around = [
        { resourceType: 'Encounter', id: 'v', account: [to('Account/a')] },
        {
          resourceType: 'Account',
          id: 'a',
          identifier: [{ value: 'A4' }],
          guarantor: [{ party: { display: 'Former' }, onHold: true }, { party: subject }],
        },
      ];
      const { message } = write({ order: { encounter: to('Encounter/v') }, around });
      expect(['PID-18', 'GT1-3', 'GT1-11'].map((field) => message.get(field))).to.eql([
        'A4',
        'Sample',
        'SEL',
      ]);
    });
  });

  describe('of observations', () => {
    const cases: [object, Record<string, string[]>][] = [
      [
        { valueRatio: { numerator: ucum(40, 'mg'), denominator: ucum(2, 'kg.d') } },
        { 'OBX-5': ['^40^/^2'], 'OBX-6': ['mg/(kg.d)^mg/kg.d^UCUM'] },
      ],
      [
        { valueRatio: { numerator: { value: 1 }, denominator: { value: 64 } } },
        { 'OBX-5': ['^1^:^64'], 'OBX-6': [''] },
      ],
      [
        { valueRange: { low: ucum(500, 'mg'), high: ucum(1, 'g') } },
        { 'OBX-5': ['500 mg to 1 g'] },
      ],
      [
        { valueQuantity: ucum(9, 'g'), referenceRange: [{ high: ucum(5, 'g') }] },
        { 'OBX-7': ['<5'] },
      ],
      [
        { valueQuantity: ucum(9, 'g'), referenceRange: [{ low: ucum(5, 'g') }] },
        { 'OBX-7': ['>5'] },
      ],
      [
        { valueQuantity: ucum(9, 'g'), referenceRange: [{ low: ucum(5, 'mg') }] },
        { 'OBX-7': ['at least 5 mg'] },
      ],
      [
        { component: [{ code: loinc('2-6', 'Part'), valueInteger: 3 }] },
        { 'OBX-3': ['1-8^Sample^LN', '2-6^Part^LN'], 'OBX-5': ['', '3'] },
      ],
      [{ status: 'entered-in-error', valueInteger: 3 }, { 'OBX-5': [] }],
    ];
    for (const [observation, fields] of cases) {
      it(`has ${JSON.stringify(fields)}`, () => {
        const { raw } = write(observed(observation));
        expect(Object.keys(fields).map(raw)).to.eql(Object.values(fields));
      });
    }

    it('has each answer of a questionnaire as an OBX, and keeps two answers to one question apart', () => {
      const item = [
        {
          linkId: 'g',
          text: 'Eyes',
          item: [
            {
              linkId: 'q',
              text: 'Injuries',
              answer: [{ valueString: 'Splinter' }, { valueDate: '2025-01-02' }],
            },
            { linkId: 'skipped', text: 'Other' },
          ],
        },
      ];
      const { raw, warnings } = write(
        naming('supportingInfo', {
          resourceType: 'QuestionnaireResponse',
          status: 'completed',
          item,
        }),
      );
      expect(['OBX-2', 'OBX-4', 'OBX-5'].map(raw)).to.eql([
        ['ST', 'DT'],
        ['1', '2'],
        ['Splinter', '20250102'],
      ]);
      expect([raw('OBX-3')[0], warnings]).to.eql(['q^Eyes: Injuries^L', []]);
    });
  });

  describe('of the specimen', () => {
    it('has the method in OBR-15.3, and fasting in OBR-13', () => {
      const collection = {
        method: { text: 'Swab' },
        fastingStatusCodeableConcept: concept('v2-0916', 'NF'),
      };
      const { raw } = write(collected({ collection }));
      expect([raw('OBR-15'), raw('OBR-13')]).to.eql([['^^Swab'], ['Not fasting (HL70916 NF)']]);
    });

    it('says in every message type that one cannot be used', () => {
      const specimen = collected({
        status: 'unsatisfactory',
        condition: [concept('v2-0490', 'RH', 'Hemolysis')],
      });
      for (const keys of EVERY_TYPE)
        expect(write(specimen, keys).raw('NTE-3').join()).to.match(/Cannot be used.*Hemolysis/);
      expect(['SPM-20', 'SPM-21'].flatMap(write(specimen, OML).raw)).to.eql([
        'N',
        'RH^Hemolysis^HL70490',
      ]);
    });

    it('names a further one, with its side, where the message type has room for one', () => {
      const bodySite = {
        coding: [...snomed('1', 'Ear').coding, ...snomed('24028007', 'Right').coding],
      };
      const around = [
        { resourceType: 'Specimen', id: 'a' },
        {
          resourceType: 'Specimen',
          id: 'b',
          identifier: [{ value: 'S2' }],
          collection: { bodySite },
        },
      ];
      const { raw } = write({ order: { specimen: [to('Specimen/a'), to('Specimen/b')] }, around });
      expect(raw('NTE-3')).to.eql(['Further specimen S2; Ear (SCT 1); Right (SCT 24028007)']);
    });

    it('has a collection that came before the order in OBR-7, and not as the time that it is due', async () => {
      const { message } = await again([
        PID,
        `${ORC}|||||||202604011100+0000`,
        obr({ 7: '202604010930+0000' }),
      ]);
      expect([message.get('OBR-7'), message.get('ORC-7.4')]).to.eql(['20260401093000+0000', '']);
    });
  });

  describe("of a scanner's worklist", () => {
    for (const keys of EVERY_TYPE) {
      it(`has the modality, pregnancy and weight in their fields: ${JSON.stringify(keys)}`, async () => {
        const segments = [
          PID,
          `PV1|1|O${'|'.repeat(13)}B6`,
          ORC,
          obr({ 24: 'US' }),
          'OBX|1|ST|^WEIGHT||82|kg|||||F',
        ];
        const { message } = await again(segments, keys);
        const fields = [keys === OMI ? 'IPC-5' : 'OBR-24', 'PV1-15', 'OBX-5', 'OBX-6'];
        expect(fields.map((field) => message.get(field))).to.eql(['US', 'B6', '82', 'kg']);
      });
    }

    it('takes the modality from orderDetail, and has one IPC for each', () => {
      const orderDetail = ['110181', 'PT', 'CT'].map((code) =>
        concept('http://dicom.nema.org/resources/ontology/DCM', code),
      );
      const order = { orderDetail, category: [snomed('363679005', 'Imaging')] };
      expect(write({ order }).raw('OBR-24')).to.eql(['PT']);
      expect(write({ order }, OMI).raw('IPC-5')).to.eql(['PT^^DCM', 'CT^^DCM']);
    });
  });

  describe('of codes and numbers', () => {
    it('has A for urgent, unless a feed sent it as something more exact', async () => {
      expect(write({ order: { priority: 'urgent' } }).message.get('ORC-7.6')).to.equal('A');
      expect((await again([PID, `${ORC}|||||^^^^^P`, obr()])).message.get('ORC-7.6')).to.equal('P');
    });

    it("has each of the requester's ids, and the type of an NPI", () => {
      const identifier = [
        { system: 'urn:ordergate:authority:HR', value: 'u7' },
        { system: 'http://hl7.org/fhir/sid/us-npi', value: '1999999984' },
      ];
      const { message } = write({
        order: { requester: to('Practitioner/d') },
        around: [{ resourceType: 'Practitioner', id: 'd', identifier }],
      });
      expect(['ORC-12', 'ORC-12[2].1', 'OBR-16[2].13'].map((path) => message.get(path))).to.eql([
        'u7',
        '1999999984',
        'NPI',
      ]);
    });

    it('keeps the codings that the receiver can know, in any coded field', () => {
      const coding = [
        { code: 'row-81' },
        { system: 'https://example.org/own', code: 'A' },
        { system: 'http://snomed.info/sct', code: '9' },
        { system: 'https://example.org/theirs', code: 'B' },
      ];
      const { raw, warnings } = write(
        { order: { code: { coding }, reasonCode: [{ coding }] } },
        { codeSystems: { '99T': 'https://example.org/theirs' } },
      );
      expect([raw('OBR-4'), raw('OBR-31')]).to.eql([['B^^99T^9^^SCT'], ['B^^99T^9^^SCT']]);
      expect(warnings[0]).to.include('"A", "row-81"');
    });

    it('withholds an order whose patient is nested beyond reason, and says so', async () => {
      let nested = {};
      for (let depth = 0; depth < 20_000; depth++) nested = { nested };
      const { messages, withheld } = await toV2(resourcesOf({ patient: { nested } }), {
        explain: true,
      });
      expect(messages).to.eql([]);
      expect(withheld[0].reason).to.match(/Patient.* is nested more than \d+ deep/);
    });

    it('names a second code for a field that holds one', () => {
      const locationCode = ['I', 'O'].map((code) => concept('v2-0482', code));
      const { raw, warnings } = write({ order: { locationCode } });
      expect(raw('ORC-29')).to.eql(['I']);
      expect(warnings.join()).to.include('ServiceRequest.locationCode[1]');
    });

    it('names an element that nobody thought of', () => {
      const { warnings } = write({
        order: { extension: [{ url: 'https://example.org/sedate', valueBoolean: true }] },
        patient: { photo: [{ title: 'x' }] },
      });
      expect(warnings.join())
        .to.include('ServiceRequest.extension(https://example.org/sedate)')
        .and.include('Patient.photo[0] of Patient/p');
    });
  });

  describe('to a destination that wants standard lengths', () => {
    const strict = { lengths: 'standard' };
    const patient = { name: [{ family: 'Sample', given: ['Pat', `${'m'.repeat(28)}&😀`] }] };

    it('has text cut, with a warning, and never within an escape', () => {
      const { raw, warnings } = write({ patient }, strict);
      expect(raw('PID-5')).to.eql([`Sample^Pat^${'m'.repeat(28)}`]);
      expect(warnings.join()).to.include('PID-5.3 was cut');
      expect(write({ patient }).message.get('PID-5.3')).to.include('😀');
    });

    it('fits a whole field, and sends a clinical text in full as a note', () => {
      const code = loinc('1-8', `${'long '.repeat(50)}LEFT`);
      const { raw } = write({ order: { code } }, { ...strict, version: '2.3' });
      expect(raw('OBR-4')[0])
        .to.have.length.within(195, 200)
        .and.match(/^1-8\^long.*\^LN$/);
      expect(raw('NTE-3')).to.eql([`OBR-4 in full: ${code.coding[0].display}`]);
    });

    it('never has a number or a code cut', () => {
      const [number, code] = ['7'.repeat(30), 'C'.repeat(30)];
      const { message, warnings } = write(
        { order: { code: loinc(code, 'Test') }, patient: { identifier: [numbered('MR', number)] } },
        strict,
      );
      expect([message.get('PID-3'), message.get('OBR-4')]).to.eql([number, code]);
      expect(warnings.join()).to.include('PID-3.1 is over').and.include('OBR-4.1 is over');
    });
  });

  describe('to a placer', () => {
    it('has the state and the reason, and warns of nothing that the placer knows', () => {
      const report = { status: 'CA', reason: { text: 'Tube broke' } };
      const { raw, warnings } = write(
        { order: { performerType: { text: 'Nurse' } } },
        { role: 'placer' },
        { control: 'OC', report },
      );
      expect([...['ORC-1', 'ORC-5', 'ORC-16'].flatMap(raw), ...warnings]).to.eql([
        'OC',
        'CA',
        '^Tube broke',
      ]);
    });

    it('has no placer number in an SN', () => {
      const order = { identifier: [numbered('FILL', 'F1')] };
      const { raw } = write(
        { order },
        { role: 'placer' },
        { control: 'SN', report: {}, snapshot: { unnumbered: true } },
      );
      expect(['ORC-2', 'OBR-2', 'ORC-3'].flatMap(raw)).to.eql(['', '', 'F1^NORTH']);
    });
  });
});

describe('an order that cannot be written truthfully', () => {
  for (const [element, parts] of [
    ['occurrence', { order: { occurrenceDateTime: '2026-02-30' } }],
    ['priority', { order: { priority: 'STAT' } }],
    ['Patient.identifier', { patient: { identifier: [numbered('SS', '900000001')] } }],
    ['Patient.link', { patient: { link: [{ type: 'replaced-by', other: to('Patient/gone') }] } }],
  ] as [string, any][]) {
    it(`is withheld, naming ${element}, but its hold and its cancel are sent`, async () => {
      const { messages, withheld } = await toV2(resourcesOf(parts));
      expect(messages).to.eql([]);
      expect(withheld[0].reason).to.include(element);
      for (const [status, control] of [
        ['on-hold', 'HD'],
        ['revoked', 'CA'],
      ]) {
        const { raw, warnings } = write({ ...parts, order: { ...parts.order, status } });
        expect(raw('ORC-1')).to.eql([control]);
        expect(warnings.join()).to.include(element);
      }
    });
  }

  it('is withheld if a resource that it names is malformed, but its cancel is sent', async () => {
    const { order, around } = naming('supportingInfo', {
      resourceType: 'QuestionnaireResponse',
      item: 'none',
    });
    expect((await toV2(resourcesOf({ order, around }))).withheld[0].reason).to.include(
      'QuestionnaireResponse.item',
    );
    expect(write({ order: { ...order, status: 'revoked' }, around }).raw('ORC-1')).to.eql(['CA']);
  });
});

describe('explaining an export', () => {
  it('gives each filled element with its fields, or with none', async () => {
    const resources = richOrder().filter(({ id }) => ['rich', 'pat', 'contrast'].includes(id));
    const { explained } = await toV2(resources, { explain: true });
    const fieldsOf = (name: string) =>
      explained![0].elements.find(({ element }) => element === name)!.fields;
    expect(
      [
        'Patient.birthDate',
        'ServiceRequest.priority',
        'AllergyIntolerance.reaction[1].severity',
        'ServiceRequest.subject.reference',
        'Patient.photo[0].url',
        'Patient.address[0].city',
      ].map(fieldsOf),
    ).to.eql([['PID-7'], ['ORC-7', 'OBR-27'], ['AL1-4'], ['see Patient/pat'], [], []]);
  });
});
