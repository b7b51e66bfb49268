import { expect } from 'chai';
import fc from 'fast-check';
import { token } from '../../../src/fhir/rest/query.js';
import { MRN, mrnsOf, patient, post, put, referenceTo } from '../../sandbox/resources.js';
import { bundleOf, errorOf, useRig } from './rig.js';

describe('FhirClient', () => {
  const rig = useRig();
  const seed = (values: string[]) =>
    rig.fhir.client.transaction(values.map((v) => post(patient(v))));
  const methods = () => rig.proxy.requests.map(({ method }) => method);

  describe('reading', () => {
    it('reads by relative, absolute and versioned reference, and knows what is gone', async () => {
      const client = rig.connect({ url: `${rig.proxy.url}/` });
      const stored = await rig.fhir.create(patient('1'));
      const path = referenceTo(stored);
      for (const reference of [path, `${client.url}/${path}`, `${path}/_history/1`]) {
        expect(await client.read(reference)).to.eql(stored);
      }
      await rig.fhir.remove(path);
      expect(await client.read(path)).to.equal(undefined);
      expect(await client.read('Patient/never')).to.equal(undefined);
    });

    it('sends nothing for a reference that is not to a resource on this server', async () => {
      const client = rig.connect();
      for (const reference of [
        `${rig.fhir.url}/Patient/1`,
        'Patient/..',
        'Patient/1?x=y',
        '#a',
        '',
      ]) {
        expect(await errorOf(client.read(reference))).to.include({ code: 'bad-reference' });
      }
      for (const query of ['../admin', `${rig.fhir.url}/Patient/1`]) {
        expect(await errorOf(client.getAll(['Patient/1', query]))).to.include({
          code: 'bad-reference',
        });
      }
      expect(rig.proxy.requests).to.eql([]);
    });

    it('keeps its connections', async () => {
      const client = rig.connect();
      for (let n = 0; n < 20; n++) await client.read('Patient/1');
      expect(rig.proxy.counts.connections).to.be.at.most(2);
    });

    it('accepts JSON with a byte-order mark and the wrong content type', async () => {
      rig.answerOnce('\uFEFF{"resourceType":"Patient","id":"1"}', 200, {
        'content-type': 'text/plain',
      });
      expect(await rig.connect().read('Patient/1')).to.eql({ resourceType: 'Patient', id: '1' });
    });
  });

  describe('searching', () => {
    it('gets every page at the configured address, though the links name an inner host', async () => {
      await seed([...'abcde']);
      expect(mrnsOf(await rig.connect().search('Patient?_count=2'))).to.eql([...'abcde']);
      expect(rig.proxy.requests).to.have.length(3);
      for (const { headers } of rig.proxy.requests) {
        expect(headers).to.include({ 'cache-control': 'no-cache', prefer: 'handling=strict' });
      }
    });

    it('asks for no page beyond the limit', async () => {
      await seed([...'abcde']);
      expect(mrnsOf(await rig.connect().search('Patient?_count=2', { limit: 3 }))).to.eql([
        ...'abc',
      ]);
      expect(rig.proxy.requests).to.have.length(2);
    });

    it('gives each match once, and nothing else that the Bundle holds', async () => {
      const match = (versionId: string) => ({
        resourceType: 'Patient',
        id: '1',
        meta: { versionId },
      });
      const included = {
        resource: { resourceType: 'Patient', id: '2' },
        search: { mode: 'include' },
      };
      const remark = { resource: { resourceType: 'OperationOutcome' } };
      rig.answerOnce(
        bundleOf('searchset', [remark, { resource: match('1') }, included], '?page=2'),
      );
      rig.answerOnce(bundleOf('searchset', [], '?page=3'));
      rig.answerOnce(bundleOf('searchset', [{ resource: match('2') }]));
      expect(await rig.connect().search('Patient')).to.eql([match('2')]);
    });

    it("tells the server's time with each page", async () => {
      rig.answerOnce(bundleOf('searchset', []), 200, { date: 'Thu, 01 Jan 2026 10:00:00 GMT' });
      const { value } = await rig.connect().pages('Patient').next();
      expect(value.serverDate).to.eql(new Date('2026-01-01T10:00:00Z'));
    });

    it('gives no partial result when paging loops or expires', async () => {
      const page = bundleOf('searchset', [], '?page=2');
      for (const status of [200, 410]) {
        rig.answerOnce(page);
        rig.answerOnce(page, status);
        expect(await errorOf(rig.connect().search('Patient'))).to.include({
          kind: 'outage',
          code: 'paging',
        });
      }
    });

    it('puts a very long search in a POST', async () => {
      await seed(['0', '999', 'other']);
      const values = Array.from({ length: 1000 }, (_, n) => token(MRN, String(n)));
      expect(mrnsOf(await rig.connect().search(`Patient?identifier=${values}`))).to.eql([
        '0',
        '999',
      ]);
      expect(methods()).to.eql(['POST']);
    });

    it('keeps any identifier text as text, in a search, a batch and a condition', async () => {
      const text = fc.string({ unit: fc.constantFrom(...'\\,$|&=?#%+/ ab:é😀'), maxLength: 6 });
      const samples = fc.sample(text, { seed: 7, numRuns: 60 });
      const values = [...new Set(['a', 'b', 'a,b', 'a|b', 'a\\', ...samples])].filter((v) =>
        v.trim(),
      );
      const system = 'urn:example:a|b,c';
      const conditions = values.map((value) => `identifier=${token(system, value)}`);
      const entries = values.map((value, n) =>
        post({ resourceType: 'Patient', identifier: [{ system, value }] }, conditions[n]),
      );
      const client = rig.connect();
      expect((await client.transaction(entries)).filter(({ created }) => !created)).to.eql([]);
      expect((await client.transaction(entries)).filter(({ created }) => created)).to.eql([]);
      const batched = await client.getAll(conditions.map((condition) => `Patient?${condition}`));
      expect(batched.map(mrnsOf)).to.eql(values.map((value) => [value]));
      for (const value of values) {
        expect(mrnsOf(await client.search(`Patient?identifier=${token(undefined, value)}`))).to.eql(
          [value],
        );
      }
    });
  });

  describe('getAll', () => {
    const expected = [['a'], [], ['b', 'c'], []];
    async function queries() {
      const [a] = await seed([...'abc']);
      return [a.reference, 'Patient/gone', 'Patient?identifier=b,c', 'Patient?identifier=z'];
    }

    it('joins reads and searches in one request', async () => {
      expect((await rig.connect().getAll(await queries())).map(mrnsOf)).to.eql(expected);
      expect(methods()).to.eql(['POST']);
    });

    it('follows the next links in a batch', async () => {
      await seed([...'abc']);
      const results = await rig.connect().getAll(['Patient?_count=2', 'Patient?identifier=a']);
      expect(results.map(mrnsOf)).to.eql([[...'abc'], ['a']]);
    });

    it('uses no batch for one query, or when batches are off', async () => {
      const all = await queries();
      expect(await rig.connect().getAll([])).to.eql([]);
      await rig.connect().getAll(all.slice(0, 1));
      expect((await rig.connect({ batchReads: false }).getAll(all)).map(mrnsOf)).to.eql(expected);
      expect(methods()).to.eql(Array(5).fill('GET'));
    });

    for (const status of [400, 403, 405, 501]) {
      it(`stops batching once a server refuses it with ${status}`, async () => {
        const [client, all] = [rig.connect(), await queries()];
        rig.proxy.inject({ type: 'error', status }, { when: ({ method }) => method === 'POST' });
        expect((await client.getAll(all)).map(mrnsOf)).to.eql(expected);
        expect((await client.getAll(all)).map(mrnsOf)).to.eql(expected);
        expect(rig.proxy.counts.faults).to.equal(1);
      });
    }

    it('keeps batching after an outage, or a query that is at fault itself', async () => {
      const client = rig.connect();
      rig.proxy.inject({ type: 'error' }, { times: 1 });
      expect((await errorOf(client.getAll(['Patient/1', 'Patient/2']))).kind).to.equal('server');
      expect((await errorOf(client.getAll(['Patient/1', 'Patient?colour=red']))).detail).to.include(
        'colour',
      );
      const before = methods().filter((method) => method === 'POST').length;
      await client.getAll(['Patient/1', 'Patient/2']);
      expect(methods().filter((method) => method === 'POST')).to.have.length(before + 1);
    });

    it('does not take a throttled entry for a missing resource', async () => {
      rig.answerOnce(
        bundleOf(
          'batch-response',
          ['404', '429'].map((status) => ({ response: { status } })),
        ),
      );
      const error = await errorOf(rig.connect().getAll(['Patient/1', 'Patient/2']));
      expect(error).to.include({ kind: 'outage', status: 429 });
    });

    it('splits a long list, and keeps its order', async () => {
      const values = Array.from({ length: 250 }, (_, n) => String(n));
      const references = (await seed(values)).map(({ reference }) => reference);
      expect(mrnsOf((await rig.connect().getAll(references)).flat())).to.eql(values);
      expect(methods()).to.eql(['POST', 'POST', 'POST']);
    });
  });

  describe('transactions', () => {
    const answerWith = (...entry: unknown[]) =>
      rig.answerOnce(bundleOf('transaction-response', entry));
    const two = [post(patient('1')), put(patient('2', { id: 'b' }))];

    it('says what was created, matched and updated', async () => {
      const [a, b] = [await rig.fhir.create(patient('a')), await rig.fhir.create(patient('b'))];
      const entries = [post(patient('a'), 'identifier=a'), put(b, 'W/"1"'), post(patient('c'))];
      const written = await rig.connect().transaction(entries);
      const [c] = await rig.fhir.search('Patient?identifier=c');
      expect(written).to.eql([
        { reference: referenceTo(a), versionId: '1', created: false },
        { reference: referenceTo(b), versionId: '2', created: false },
        { reference: referenceTo(c), versionId: '1', created: true },
      ]);
      expect(rig.proxy.requests[0].headers.prefer).to.equal('return=minimal');
      expect(await errorOf(rig.connect().transaction(entries))).to.include({
        kind: 'conflict',
        status: 412,
      });
    });

    it('reads absolute locations, ETags, returned resources and a leading remark', async () => {
      const expected = [
        { reference: 'Patient/a.1', versionId: '1', created: true },
        { reference: 'Patient/b', versionId: 'x7', created: false },
      ];
      const updated = { response: { status: '200 OK', etag: 'W/"x7"' } };
      const location = 'https://inner.invalid/Fhir/R4/Patient/a.1/_history/1';
      answerWith({ response: { status: '201 Created', location } }, updated);
      expect(await rig.connect().transaction(two)).to.eql(expected);

      const resource = { resourceType: 'Patient', id: 'a.1', meta: { versionId: '1' } };
      const remark = { resource: { resourceType: 'OperationOutcome' } };
      answerWith(remark, { resource, response: { status: '201' } }, updated);
      expect(await rig.connect().transaction(two)).to.eql(expected);
    });

    it('fails for an entry that failed under HTTP 200', async () => {
      const outcome = {
        issue: [{ severity: 'error', diagnostics: 'No such code', expression: ['Patient.gender'] }],
      };
      answerWith(
        { response: { status: '201', location: 'Patient/a' } },
        { response: { status: '422', outcome } },
      );
      const error = await errorOf(rig.connect().transaction(two));
      expect(error).to.include({
        kind: 'refused',
        status: 422,
        detail: 'No such code (Patient.gender)',
      });
      expect(error.message).to.include('entry 2');
    });

    it('does not take an answer for success unless it accounts for every entry', async () => {
      const ok = { response: { status: '200' } };
      const misplaced = { response: { status: '201', location: 'Task/1' } };
      for (const entries of [[ok], [ok, ok], [misplaced, ok], [{}, ok], [null, ok]]) {
        answerWith(...entries);
        expect(await errorOf(rig.connect().transaction(two))).to.include({
          kind: 'server',
          code: 'not-fhir',
        });
      }
    });

    it("uses DSTU2's media type, learnt from /metadata or from a 415", async () => {
      const told = rig.connect();
      rig.answerOnce({ resourceType: 'Conformance', fhirVersion: '1.0.2' });
      await told.metadata();
      rig.proxy.forget();
      const isModern = ({ headers }: any) => headers['content-type'] === 'application/fhir+json';
      rig.proxy.inject({ type: 'error', status: 415 }, { when: isModern });
      await told.transaction(two);
      expect(rig.proxy.counts.faults).to.equal(0);

      const untold = rig.connect();
      await untold.transaction(two);
      await untold.transaction(two);
      expect(rig.proxy.counts.faults).to.equal(1);
    });
  });
});
