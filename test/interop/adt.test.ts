import { expect } from 'chai';
import { getRelease } from '../../src/fhir/releases/index.js';
import { RELEASE_NAMES } from '../../src/fhir/releases/release.js';
import { adt, mrn, patient, pv1 } from '../support/adt.js';
import { gatewayFixture, startTestGateway } from '../support/gateway.js';
import { CBC, GLUCOSE, message, obr, orc } from '../support/orders.js';
import { PEER_TIMEOUT_MS, sharedFhirServer } from './peers/shared.js';

const RUN = Date.now().toString(36);
const [TRAUMA, OWN, OTHER, RENAMED] = ['T', 'M', 'O', 'R'].map((letter) => letter + RUN);

describe('ADT on HAPI FHIR', function () {
  this.timeout(PEER_TIMEOUT_MS);
  const { keep } = gatewayFixture();

  for (const name of RELEASE_NAMES) {
    it(`${name}: a merge takes the whole chart, and a moved account its own part`, async () => {
      const { url } = await sharedFhirServer(name);
      const release = getRelease(name);
      const feed = { adt: true, results: 'reports' };
      const { send, stored, messages, fhir } = keep(
        await startTestGateway({ fhir: { url }, feed }),
      );
      async function deliver(...texts: string[]) {
        for (const text of texts) {
          await send(text);
          const outcome = await messages.waitForOutcome((await stored(text)).id, PEER_TIMEOUT_MS);
          expect(outcome!.state, outcome!.error?.text).to.equal('delivered');
          expect(outcome!.warnings.map(({ text }) => text).join()).to.not.include('refused');
        }
      }
      const find = async (type: string, value: string): Promise<any> =>
        release.read((await fhir.search(`${type}?identifier=${value}`))[0]);
      /** How many resources of each type a patient has. */
      async function chartOf(number: string) {
        const { id } = await find('Patient', number);
        const types = [
          release.orderTypes[0],
          'Encounter',
          'Specimen',
          'DiagnosticReport',
          'Observation',
          'AllergyIntolerance',
          'Task',
        ];
        const found = await fhir.getAll(
          types
            .filter((type) => type !== 'Task' || release.holds(type))
            .map((type) => `${type}?patient=Patient/${id}`),
        );
        return found.map(({ length }) => length);
      }
      const counts = (...all: number[]) => (release.holds('Task') ? all : all.slice(0, -1));

      const trauma = (account: string) =>
        patient(TRAUMA, { 5: 'Trauma^Alpha', 7: '19000101', 18: account });
      const parts = ['IN1|1|GOLD|PAY1|Example Insurance', 'AL1|1||PCN^Penicillin'];
      await deliver(
        adt('A01', trauma('A1'), pv1(`V1${RUN}`)),
        message(
          trauma('A1'),
          pv1(`V1${RUN}`),
          ...parts,
          orc('NW', `A1${RUN}`),
          obr(GLUCOSE, { 15: 'SER' }),
        ),
        message(trauma('A2'), pv1(`V2${RUN}`), orc('NW', `A2${RUN}`), obr(CBC)),
        message(
          { 9: 'ORU^R01' },
          trauma(''),
          obr(GLUCOSE, { 2: `A1${RUN}`, 3: `AF${RUN}`, 25: 'P' }),
          `OBX|1|NM|${GLUCOSE}||5.10||||||P`,
        ),
        adt('A40', patient(OWN), `MRG|${mrn(TRAUMA)}`),
        adt('A08', patient(OWN), ...parts),
      );
      expect(await chartOf(TRAUMA)).to.eql(counts(0, 0, 0, 0, 0, 0, 0));
      expect(await chartOf(OWN)).to.eql(counts(2, 2, 1, 1, 1, 1, 2));
      const [old, survivor] = [await find('Patient', TRAUMA), await find('Patient', OWN)];
      expect([old.active, old.link[0].type, survivor.link[0].type]).to.eql([
        false,
        'replaced-by',
        'replaces',
      ]);
      const { insurance } = await find(release.orderTypes[0], `A1${RUN}`);
      const coverage: any = release.read((await fhir.read(insurance[0].reference))!);
      expect(coverage.beneficiary.reference).to.equal(`Patient/${survivor.id}`);

      await deliver(
        adt('A44', patient(OTHER, { 18: 'A1' }), `MRG|${mrn(OWN)}||A1`),
        adt('A47', patient(RENAMED), `MRG|${mrn(OTHER)}`),
        message(patient(RENAMED), orc('CA', `A1${RUN}`)),
        adt('A03', patient(OTHER), pv1(`V1${RUN}`)),
      );
      expect(await chartOf(OWN)).to.eql(counts(1, 1, 0, 0, 0, 1, 1));
      expect(await chartOf(RENAMED)).to.eql(counts(1, 1, 1, 1, 1, 0, 1));
      expect((await find(release.orderTypes[0], `A1${RUN}`)).status).to.equal('revoked');
      expect((await find('Encounter', `V1${RUN}`)).status).to.equal('finished');
    });
  }
});
