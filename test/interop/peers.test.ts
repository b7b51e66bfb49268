import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

import { expect } from 'chai';

import { RELEASE_NAMES, type ReleaseName } from '../../src/fhir/releases/release.js';
import { ownServerUrl, startHapi } from './peers/fhir-server.js';
import { faults, valueAt } from './peers/hl7v2-report.js';
import { mllpSend } from './peers/mllp-send.js';
import { PEER_TIMEOUT_MS, sharedHapi, sharedHl7v2, sharedValidator } from './peers/shared.js';
import { isError } from './peers/validator.js';

describe('reference peers', function () {
  this.timeout(PEER_TIMEOUT_MS);

  it('end when the process that started them is killed', async () => {
    const wrapper = JSON.stringify(import.meta.resolve('./peers/hl7v2.js'));
    const script = `import(${wrapper}).then((m) => m.startHl7v2()).then((p) => console.log(p.url))`;
    const parent = spawn(process.execPath, ['--import', 'tsx', '--eval', script], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    await once(parent.stdout, 'readable');
    const url = String(parent.stdout.read()).trim();
    const answers = () => fetch(url).then(Boolean, () => false);
    const answeredBefore = await answers();

    parent.kill('SIGKILL');
    for (let tries = 0; tries < 200 && (await answers()); tries++) await sleep(100);
    expect([answeredBefore, await answers()]).to.eql([true, false]);
  });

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
      const { url } = await sharedHapi('r4');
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
            fullUrl: `urn:uuid:${crypto.randomUUID()}`,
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
      expect(refusal.status).to.equal(422);
      expect(refusal.text).to.include('nickname');
    });

    it('says so when its port is in use', async () => {
      const port = Number(new URL((await sharedHapi('r4')).url).port);
      const outcome = await startHapi('r4', { port }).then((peer) => peer.stop(), String);
      expect(outcome).to.include(`Cannot listen on port ${port}`);
    });

    it("gives way to a user's own server, release by release", () => {
      const env = {
        ORDERGATE_TEST_FHIR_URL: 'http://127.0.0.1/r4',
        ORDERGATE_TEST_FHIR_URL_R5: 'http://127.0.0.1/r5',
      };
      expect(ownServerUrl('r4', env)).to.equal('http://127.0.0.1/r4');
      expect(ownServerUrl('r5', env)).to.equal('http://127.0.0.1/r5');
      expect(ownServerUrl('stu3', env)).to.equal(undefined);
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
