import { randomUUID } from 'node:crypto';
import { expect } from 'chai';
import { decimal } from '../../src/fhir/model/json.js';
import { startTestSandbox, type TestSandbox } from '../support/sandbox.js';
import { MRN, mrnsOf, order, patient, post, put, referenceTo } from './resources.js';

const urn = () => `urn:uuid:${randomUUID()}`;

describe('sandbox writes', () => {
  let fhir: TestSandbox;
  beforeEach(async () => (fhir = await startTestSandbox()));
  afterEach(() => fhir.close());

  const bundle = (type: string, entry: unknown[], server = fhir) =>
    server.request('POST', '', { resourceType: 'Bundle', type, entry });

  it('versions a resource, and refuses an update from a stale version', async () => {
    const created = await fhir.request('POST', 'Patient', patient('1', { id: 'ignored' }));
    const path = referenceTo(created.body);
    expect(created.status).to.equal(201);
    expect(created.body.id).not.to.equal('ignored');
    expect(created.headers.get('location')).to.equal(`${fhir.url}/${path}/_history/1`);

    const change = { ...created.body, gender: 'other' };
    const updated = await fhir.request('PUT', path, change, { 'if-match': 'W/"1"' });
    expect([updated.status, updated.headers.get('etag')]).to.eql([200, 'W/"2"']);
    expect((await fhir.request('PUT', path, change, { 'if-match': 'W/"1"' })).status).to.equal(412);
    expect(await fhir.read(`${path}/_history/1`)).to.eql(created.body);
  });

  it('says 410 of a deleted resource, and no longer finds it', async () => {
    const path = referenceTo(await fhir.create(patient('1')));
    await fhir.remove(path);
    expect((await fhir.request('GET', path)).status).to.equal(410);
    expect((await fhir.request('GET', 'Patient/never')).status).to.equal(404);
    expect(await fhir.search('Patient?identifier=1')).to.eql([]);
  });

  it('keeps decimals, tags and security labels, alone and in a transaction', async () => {
    const meta = { tag: [{ system: 'urn:t', code: 'a' }], security: [{ code: 'HTEST' }] };
    const subject = referenceTo(await fhir.create(patient('1')));
    const resource = order(subject, { meta, quantityQuantity: { value: decimal('1.50') } });
    const alone = referenceTo(await fhir.create(resource));
    const [written] = await fhir.client.transaction([post(resource)]);
    for (const path of [alone, written.reference]) {
      const { text, body } = await fhir.request('GET', path);
      expect(text).to.include('"value":1.50');
      expect(body.meta).to.deep.include(meta);
    }
  });

  it('takes an attachment of several megabytes', async () => {
    const data = Buffer.alloc(3_000_000, 'x').toString('base64');
    const content = [{ attachment: { contentType: 'application/pdf', data } }];
    const stored = await fhir.create({
      resourceType: 'DocumentReference',
      status: 'current',
      content,
    });
    expect(stored.content[0].attachment.data).to.have.length(data.length);
  });

  describe('validation', () => {
    const extension = [{ url: 'urn:e', valueReference: { reference: 'Patient/nobody' } }];
    const cases: [string, object, string][] = [
      ['an unknown element', { colour: 'red' }, 'ServiceRequest.colour'],
      ['a missing required element', { intent: undefined }, 'ServiceRequest.intent'],
      ['a single value for a list', { note: { text: 'x' } }, 'Expected array'],
      ['an unknown status', { status: 'cancelled' }, 'request-status'],
      ['an unknown code in a data type', { identifier: [{ use: 'main' }] }, 'identifier-use'],
      ['a bad date', { authoredOn: '2026-13-01' }, 'ServiceRequest.authoredOn'],
      ['a time with no zone', { authoredOn: '2026-01-01T10:00:00' }, 'needs seconds and a zone'],
      ['a broken invariant', { orderDetail: [{ text: 'x' }] }, 'prr-1'],
      [
        'a dangling reference',
        { encounter: { reference: 'Encounter/1' } },
        'Encounter/1 not found',
      ],
      ['a dangling reference in an extension', { extension }, 'Patient/nobody not found'],
      ['an unresolved urn', { encounter: { reference: urn() } }, 'does not resolve'],
      ['a missing contained resource', { encounter: { reference: '#e' } }, 'does not resolve'],
      ['a target of the wrong type', { encounter: { reference: 'Patient/p' } }, 'not allowed here'],
      [
        'a bad contained resource',
        { contained: [{ resourceType: 'Specimen', status: 'x' }] },
        'specimen-status',
      ],
    ];
    for (const [name, fault, reason] of cases) {
      it(`refuses ${name}`, async () => {
        await fhir.update(patient('1', { id: 'p' }));
        const { status, text } = await fhir.request(
          'POST',
          'ServiceRequest',
          order('Patient/p', fault),
        );
        expect([status, text.includes(reason)], text).to.eql([400, true]);
        expect(await fhir.search('ServiceRequest')).to.eql([]);
      });
    }

    it('refuses what is not a resource, and carries on', async () => {
      for (const body of [
        '',
        '{',
        '[]',
        'null',
        '{"resourceType":"Bundle","type":"batch","entry":[null]}',
      ]) {
        const response = await fhir.request('POST', '', body);
        expect([response.status, response.body.resourceType]).to.eql([400, 'OperationOutcome']);
      }
      expect((await fhir.request('POST', 'Order', { resourceType: 'Order' })).status).to.equal(404);
      expect((await fhir.create(patient('1'))).meta.versionId).to.equal('1');
    });

    it('lets a resource keep its reference to one deleted since, but not gain one', async () => {
      const subject = referenceTo(await fhir.create(patient('1')));
      const stored = await fhir.create(order(subject));
      await fhir.remove(subject);
      expect((await fhir.update({ ...stored, status: 'revoked' })).status).to.equal('revoked');
      expect((await fhir.request('POST', 'ServiceRequest', order(subject))).status).to.equal(400);
    });
  });

  describe('transactions', () => {
    it('resolves circular references, also in extensions and to a conditional match', async () => {
      const existing = await fhir.create(patient('1'));
      const [who, request, specimen] = [urn(), urn(), urn()];
      const tag = [{ system: 'urn:t', code: 's1' }];
      const extension = [{ url: 'urn:e', valueReference: { reference: request } }];
      const identifier = [{ value: 'P1' }];
      const entries = [
        post(
          order(who, { identifier, specimen: [{ reference: specimen }] }),
          'identifier=P1',
          request,
        ),
        post({ resourceType: 'Specimen', meta: { tag }, extension }, '_tag=urn:t|s1', specimen),
        post(patient('1'), `identifier=${MRN}|1`, who),
      ];
      const first = await fhir.client.transaction(entries);
      const [storedOrder, storedSpecimen] = await Promise.all(
        first.map((w) => fhir.read(w.reference)),
      );
      expect(first.map(({ created }) => created)).to.eql([true, true, false]);
      expect(storedOrder.subject.reference).to.equal(referenceTo(existing));
      expect(storedOrder.specimen).to.eql([{ reference: first[1].reference }]);
      expect(storedSpecimen.extension[0].valueReference.reference).to.equal(first[0].reference);

      const again = await fhir.client.transaction(entries);
      expect(again).to.eql(first.map((written) => ({ ...written, created: false })));
    });

    for (const medplumLimits of [false, true]) {
      it(`leaves no trace of one that fails${medplumLimits ? ", with Medplum's limits" : ''}`, async () => {
        const server = await startTestSandbox({ medplumLimits });
        try {
          const [kept, other] = [
            await server.create(patient('old')),
            await server.create(patient('b')),
          ];
          const good = [
            post(patient('new'), 'identifier=new'),
            put({ ...kept, ...patient('renamed') }),
          ];
          expect(
            (await bundle('transaction', [...good, put(other, 'W/"9"')], server)).status,
          ).to.equal(412);
          expect(
            (await bundle('transaction', [...good, post(order('Patient/x'))], server)).status,
          ).to.equal(400);
          expect(await server.search('Patient?identifier=old,new,renamed')).to.eql([kept]);
          expect(await server.search('Patient/_history')).to.eql([other, kept]);
        } finally {
          await server.close();
        }
      });
    }

    it('creates one resource for concurrent conditional creates, and hides failing ones', async () => {
      const create = () => bundle('transaction', [post(patient('1'), 'identifier=1')]);
      const fail = () => bundle('transaction', [post(patient('1')), post(order('Patient/x'))]);
      const all = await Promise.all(
        Array.from({ length: 24 }, (_, n) => (n % 2 ? create() : fail())),
      );
      const statuses = all.filter((_, n) => n % 2).map(({ body }) => body.entry[0].response.status);
      expect(statuses.sort()).to.eql([...Array(11).fill('200'), '201']);
      expect(mrnsOf(await fhir.search('Patient'))).to.eql(['1']);
    });

    it('refuses a condition with several matches', async () => {
      await Promise.all([fhir.create(patient('1')), fhir.create(patient('1'))]);
      expect((await bundle('transaction', [post(patient('1'), 'identifier=1')])).status).to.equal(
        412,
      );
    });

    it("applies Medplum's cap of 8 entries only when asked to", async () => {
      const nine = Array.from({ length: 9 }, (_, n) => post(patient(`${n}`), `identifier=${n}`));
      expect((await bundle('transaction', nine)).status).to.equal(200);
      const capped = await startTestSandbox({ medplumLimits: true });
      try {
        expect((await bundle('transaction', nine, capped)).text).to.include('too many entries');
        expect((await bundle('transaction', nine.slice(1), capped)).status).to.equal(200);
      } finally {
        await capped.close();
      }
    });

    it("keeps a batch's good entries when another fails", async () => {
      const { body } = await bundle('batch', [post(order('Patient/x')), post(patient('1'))]);
      expect(body.entry.map(({ response }: any) => response.status)).to.eql(['400', '201']);
      expect(await fhir.search('ServiceRequest')).to.eql([]);
      expect(mrnsOf(await fhir.search('Patient'))).to.eql(['1']);
    });
  });
});
