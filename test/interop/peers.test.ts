import { expect } from 'chai';

import { RELEASE_NAMES, type ReleaseName } from '../../src/fhir/releases/release.js';
import { faults, valueAt } from './peers/hl7v2-report.js';
import { mllpSend } from './peers/mllp-send.js';
import { PEER_TIMEOUT_MS, sharedFhirServer, sharedHl7v2, sharedValidator } from './peers/shared.js';
import { isError } from './peers/validator.js';

describe('reference peers', function () {
  this.timeout(PEER_TIMEOUT_MS);

  describe("HL7's validator", () => {
    async function errorsIn(release: ReleaseName, resource: object) {
      const validator = await sharedValidator();
      const bundle = {
        resourceType: 'Bundle',
        type: 'collection',
        entry: [{ fullUrl: 'urn:uuid:7f1c0c52-3a5e-4b0e-9a47-0d6f5b1e2c01', resource }],
      };
      const issues = await validator.validate(release, [JSON.stringify(bundle)]);
      return issues
        .flat()
        .filter(isError)
        .map((issue) => `${issue.location}: ${issue.message}`);
    }

    const patient = { resourceType: 'Patient', gender: 'female' };
    const backwards = { start: '2026-02-01', end: '2026-01-01' };
    const breakages = [
      [{ gender: 'F' }, 'administrative-gender'],
      [{ birthDate: '1980-02-31' }, 'Not a valid date'],
      [{ nickname: 'Testy' }, "Unrecognized property 'nickname'"],
      [{ identifier: [{ value: '1', period: backwards }] }, 'per-1'],
      [
        {
          extension: [
            {
              url: 'http://hl7.org/fhir/9.9/StructureDefinition/extension-Patient.link',
              valueString: 'x',
            },
          ],
        },
        'invalid Version',
      ],
    ] as const;

    for (const release of RELEASE_NAMES) {
      it(`passes a correct ${release} resource that has an unknown extension`, async () => {
        const extension = [{ url: 'https://hospital.test/ward', valueString: 'North' }];
        expect(await errorsIn(release, { ...patient, extension })).to.eql([]);
      });

      it(`catches a bad code, date, element, period and extension in ${release}`, async () => {
        for (const [breakage, complaint] of breakages) {
          const errors = await errorsIn(release, { ...patient, ...breakage });
          expect(errors.join('\n')).to.include(complaint);
        }
      });
    }
  });

  describe('the FHIR server', () => {
    async function request(path: string, resource?: object) {
      const { url } = await sharedFhirServer('r4');
      const response = await fetch(url + path, {
        method: resource ? 'POST' : 'GET',
        headers: { 'content-type': 'application/fhir+json', 'cache-control': 'no-cache' },
        body: resource && JSON.stringify(resource),
      });
      return { status: response.status, text: await response.text() };
    }

    it('refuses a dangling reference, and with it the whole transaction', async () => {
      const identifier = { system: 'https://hospital.test/mrn', value: crypto.randomUUID() };
      const patient = { resourceType: 'Patient', identifier: [identifier] };
      const dangling = {
        resourceType: 'Patient',
        managingOrganization: { reference: 'Organization/nowhere' },
      };
      const transact = (...resources: object[]) =>
        request('', {
          resourceType: 'Bundle',
          type: 'transaction',
          entry: resources.map((resource) => ({
            resource,
            request: { method: 'POST', url: 'Patient' },
          })),
        });

      const refusal = await transact(patient, dangling);
      expect(refusal.status).to.equal(400);
      expect(refusal.text).to.include('Organization/nowhere');

      expect((await transact(patient)).status).to.equal(200);
      const found = await request(`/Patient?identifier=${identifier.value}`);
      expect(JSON.parse(found.text).entry).to.have.length(1);
    });

    it('refuses an unknown element', async () => {
      const refusal = await request('/Patient', { resourceType: 'Patient', nickname: 'Testy' });
      expect(refusal.status).to.equal(400);
      expect(refusal.text).to.include('nickname');
    });
  });

  describe('HAPI HL7v2', () => {
    const PID = 'PID|1||1001^^^HOSP^MR||Müller\\T\\Test^Ada';
    const ORC = 'ORC|NW|A1';
    const OBR = 'OBR|1|A1||2345-7^Glucose^LN';
    const OBX = 'OBX|1|ST|FASTING||yes||||||O';
    const SPM = 'SPM|1|||BLD';

    function oml(controlId: string, ...segments: string[]) {
      const msh = `MSH|^~\\&|EHR|HOSP|LIS|LAB|20260101120000||OML^O21^OML_O21|${controlId}|P|2.5.1`;
      return [msh, ...segments, ''].join('\r');
    }

    async function parse(...segments: string[]) {
      return (await sharedHl7v2()).parse(oml('1', ...segments));
    }

    it('passes a correct message, and takes each ORC for an order', async () => {
      const order = [ORC, 'TQ1|1', OBR, OBX, 'NTE|1||Since midnight', OBX, SPM];
      const parsed = await parse(PID, ...order, ...order);
      expect(parsed.structure).to.equal('OML_O21');
      expect(faults(parsed)).to.eql([]);
      expect(parsed.segments.at(-1)?.path).to.equal('ORDER[2]/OBSERVATION_REQUEST/SPECIMEN/SPM');
      expect(valueAt(parsed, 'PID-5.1')).to.equal('Müller&Test');
    });

    it('catches a misplaced segment', async () => {
      const parsed = await parse(PID, ORC, OBR, 'TQ1|1');
      expect(faults(parsed)).to.eql(['ORDER/TQ1 is misplaced']);
    });

    it('catches a missing group and a missing field', async () => {
      expect(faults(await parse(PID))).to.eql(['ORDER is missing']);
      expect(faults(await parse(PID, 'ORC||A1', OBR))).to.eql(['ORDER/ORC-1 is missing']);
    });

    it('catches a value of the wrong type', async () => {
      const parsed = await parse(`${PID}||yesterday`, ORC, OBR);
      expect(parsed.errors.join()).to.include('PID-7');
    });

    it('receives from both clients in order, and answers AE to an invalid message', async () => {
      const hl7v2 = await sharedHl7v2();
      const receiver = await hl7v2.listen();
      const messages = [oml('1', PID, ORC, OBR), oml('2', `${PID}||yesterday`, ORC, OBR)];
      try {
        const replies = await hl7v2.send(receiver.port, messages);
        expect(replies.map((reply) => valueAt(reply, 'MSA-1'))).to.eql(['AA', 'AE']);

        const texts = await mllpSend(receiver.port, messages);
        expect(texts.map((text) => /MSA\|\w+\|\d/.exec(text)?.[0])).to.eql([
          'MSA|AA|1',
          'MSA|AE|2',
        ]);

        const received = (await receiver.received()).map(({ text }) => text.trimEnd());
        expect(received).to.eql([...messages, ...messages].map((text) => text.trimEnd()));
      } finally {
        await receiver.close();
      }
    });
  });
});
