import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { withoutAdded } from '../../src/fhir/profiles/absent.js';
import { definitions } from '../../src/fhir/profiles/definitions.js';
import { withUsCore } from '../../src/fhir/profiles/us-core.js';
import { gatewayFixture } from '../support/gateway.js';
import { CBC, message, newOrder, obr, orc, segment } from '../support/orders.js';

const claimOf = (resource: any) => resource.meta?.profile?.join().split('us-core-')[1];

describe('US Core', () => {
  const { start } = gatewayFixture();
  const npi = (value: string) => [{ system: 'http://hl7.org/fhir/sid/us-npi', value }];
  const stored = {
    'Patient/1': {
      resourceType: 'Patient',
      identifier: [{ system: 'urn:x', value: '1' }],
      name: [{ family: 'A' }],
      gender: 'other',
    },
    'Patient/nameless': { resourceType: 'Patient', identifier: [{ system: 'urn:x', value: '2' }] },
  };
  const subject = { reference: 'Patient/1' };
  const category = [
    {
      coding: [
        {
          system: 'http://terminology.hl7.org/CodeSystem/observation-category',
          code: 'laboratory',
        },
      ],
    },
  ];
  const lab = { resourceType: 'Observation', category, subject };

  const CASES: [what: string, resource: any, claim: string | undefined, added: string[]][] = [
    [
      'a patient with only a number',
      stored['Patient/nameless'],
      'patient',
      ['name', 'gender', '_gender'],
    ],
    [
      'a record number with no system',
      { ...stored['Patient/1'], identifier: [{ value: '1' }] },
      undefined,
      [],
    ],
    [
      'a valid NPI',
      { resourceType: 'Practitioner', identifier: npi('1234567893') },
      'practitioner',
      ['name'],
    ],
    [
      'a wrong check digit',
      { resourceType: 'Practitioner', identifier: npi('1234567890'), name: [{ family: 'A' }] },
      undefined,
      [],
    ],
    [
      'an order with no service',
      { resourceType: 'ServiceRequest', subject },
      'servicerequest',
      ['code'],
    ],
    [
      'an order of a patient who falls short',
      {
        resourceType: 'ServiceRequest',
        code: { text: 'K' },
        subject: { reference: 'Patient/nameless' },
      },
      undefined,
      [],
    ],
    ['a result with no value', lab, 'observation-lab', ['dataAbsentReason']],
    [
      'a result in local units',
      { ...lab, valueQuantity: { value: 1, system: 'urn:x', code: 'u' } },
      undefined,
      [],
    ],
    ["an order's answer", { resourceType: 'Observation', subject }, undefined, []],
  ];
  for (const [what, resource, claim, added] of CASES) {
    it(`${claim ? 'is' : 'is not'} claimed for ${what}`, () => {
      const write: any = { resource, request: {} };
      const { meta, ...written } = withUsCore([write], (reference) => stored[reference]).get(
        write,
      )!.resource;
      expect(claimOf({ meta })).to.equal(claim);
      expect(Object.keys(written).filter((key) => !(key in resource))).to.eql(added);
      expect(withoutAdded(written)).to.eql(resource);
    });
  }

  it('lets a later message replace the placeholders, and keeps race up to date', async () => {
    const gateway = await start({
      fhir: { profile: 'us-core' },
      feed: { patients: { update: true } },
    });
    const patientWith = (fields: object) => segment('PID', { 3: '1001^^^NORTH^MR', ...fields });
    const patient = async () => (await gateway.sandbox.search('Patient?identifier=1001'))[0];
    const raceOf = ({ extension }: any) =>
      extension
        .filter(({ url }) => url.endsWith('us-core-race'))
        .map((race) => race.extension[0].valueCoding.code);

    await gateway.deliver(newOrder('P1', CBC, patientWith({ 10: '2106-3^White^HL70005' })));
    expect(await patient())
      .to.include({ gender: 'unknown' })
      .and.satisfy((one) => raceOf(one).join() === '2106-3');
    await gateway.deliver(
      message(
        patientWith({ 5: 'Sample^Pat', 8: 'F', 10: '2028-9^Asian^HL70005' }),
        orc('XO', 'P1'),
        obr(CBC),
      ),
    );
    const named = await patient();
    expect([named.name.map(({ family }) => family), named.gender, named._gender]).to.eql([
      ['Sample'],
      'female',
      undefined,
    ]);
    expect([raceOf(named), claimOf(named), claimOf(await gateway.order('P1'))]).to.eql([
      ['2028-9'],
      'patient',
      'servicerequest',
    ]);
  });
});

describe("the gateway's definitions", () => {
  it('cover every extension that the source names', () => {
    const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((file) =>
      file.endsWith('.ts'),
    );
    const named = sources.flatMap((file) =>
      [
        ...readFileSync(`src/${file}`, 'utf8').matchAll(
          /\$\{EXTENSION_BASE\}([\w-]+)|\blinks\('([\w-]+)'/g,
        ),
      ].map(([, a, b]) => a ?? b),
    );
    const defined = definitions().flatMap(
      ({ url }) => url!.split('/StructureDefinition/')[1] ?? [],
    );
    expect(defined).to.have.members([...new Set(named)]);
  });

  it('are in the package as they are in the code', () => {
    const { entry } = JSON.parse(readFileSync('config/fhir-definitions.json', 'utf8'));
    expect(
      entry.map(({ resource }) => resource),
      'write `ordergate definitions` to that file',
    ).to.eql(definitions());
  });
});
