import { expect } from 'chai';
import { literal } from '../../src/fhir/rest/query.js';
import { startTestSandbox, type TestSandbox } from '../support/sandbox.js';
import { MRN, mrnsOf, order, patient, post, referenceTo } from './resources.js';

describe('sandbox searches', () => {
  let fhir: TestSandbox;
  beforeEach(async () => (fhir = await startTestSandbox()));
  afterEach(() => fhir.close());

  const found = async (query: string) => mrnsOf(await fhir.search(`Patient?${query}`));

  async function createLater(resource: object) {
    const start = Date.now();
    while (Date.now() === start) await new Promise(setImmediate);
    return fhir.create(resource);
  }

  it('says that it is an R4 server', async () => {
    const statement: any = await fhir.client.metadata();
    expect(statement.fhirVersion).to.equal('4.0.1');
    const task = statement.rest[0].resource.find(({ type }: any) => type === 'Task');
    expect(task.searchParam).to.deep.include({ name: 'focus', type: 'reference' });
  });

  it('finds identifiers and tags with any, one or no system, and by alternatives', async () => {
    const a = await fhir.create(patient('a', { meta: { tag: [{ system: 'urn:t', code: 'x' }] } }));
    await fhir.create({ resourceType: 'Patient', identifier: [{ value: 'b' }] });
    await fhir.create(patient('c', { gender: 'other', name: [{ family: 'Testperson' }] }));
    const expected = {
      'identifier=a': ['a'],
      'identifier=A': [],
      'identifier=': [],
      [`identifier=${MRN}|a`]: ['a'],
      [`identifier=${MRN}|b`]: [],
      [`identifier=${MRN}|`]: ['a', 'c'],
      'identifier=|b,|a': ['b'],
      [`identifier=c,${MRN}|a,a`]: ['a', 'c'],
      'identifier=a,b&identifier=b,c': ['b'],
      'identifier=a,c&gender=other': ['c'],
      'identifier=a,c&family=testp': ['c'],
      '_tag=x': ['a'],
      '_tag=urn:t|x,urn:t|y': ['a'],
      '_tag=urn:u|x': [],
      [`_id=${a.id},none`]: ['a'],
    };
    for (const [query, values] of Object.entries(expected)) {
      expect(await found(query), query).to.eql(values);
    }
  });

  it('finds a resource by what it holds now', async () => {
    const stored = await fhir.create(patient('before'));
    expect(await found('identifier=before')).to.eql(['before']);
    await fhir.update({ ...stored, ...patient('after') });
    expect(await found('identifier=before,after')).to.eql(['after']);
  });

  it('finds resources by reference', async () => {
    const [who, other] = [await fhir.create(patient('1')), await fhir.create(patient('2'))];
    await fhir.create(order(referenceTo(other)));
    const request = await fhir.create(order(referenceTo(who)));
    const reference = referenceTo(request);
    const subject = { reference: referenceTo(who) };
    const task = await fhir.create({
      resourceType: 'Task',
      status: 'requested',
      intent: 'order',
      focus: { reference },
      for: subject,
    });
    const provenance = await fhir.create({
      resourceType: 'Provenance',
      target: [{ reference: `${reference}/_history/1` }],
      recorded: '2026-01-01T00:00:00Z',
      agent: [{ who: { display: 'LIS' } }],
    });
    expect(await fhir.search(`Task?focus=${reference}`)).to.eql([task]);
    expect(await fhir.search(`Task?patient=${who.id}`)).to.eql([task]);
    expect(await fhir.search(`Provenance?target=${reference}`)).to.eql([provenance]);
    expect(await fhir.search(`ServiceRequest?subject=${subject.reference}`)).to.eql([request]);
    expect(await fhir.search(`ServiceRequest?patient=${subject.reference}`)).to.eql([request]);
  });

  it('refuses a parameter that it cannot apply', async () => {
    for (const query of [
      'colour=red',
      '_sort=colour',
      '_count=x',
      '_include=Patient:link',
      'link.name=x',
    ]) {
      expect((await fhir.request('GET', `Patient?${query}`)).status, query).to.equal(400);
    }
  });

  it('filters by _lastUpdated, at the precision and offset given', async () => {
    await createLater(patient('a'));
    const { lastUpdated } = (await createLater(patient('b'))).meta;
    await createLater(patient('c'));
    expect(await found(`_lastUpdated=ge${lastUpdated}`)).to.eql(['b', 'c']);
    expect(await found(`_lastUpdated=gt${lastUpdated}`)).to.eql(['c']);
    expect(await found(`_lastUpdated=lt${lastUpdated}`)).to.eql(['a']);
    expect(await found(`_lastUpdated=le${lastUpdated}&_sort=-_lastUpdated`)).to.eql(['b', 'a']);
    const eastern = new Date(Date.parse(lastUpdated) + 3_600_000)
      .toISOString()
      .replace('Z', '+01:00');
    expect(await found(`_lastUpdated=${literal(eastern)}`)).to.eql(['b']);
    for (const whole of [
      `${lastUpdated.slice(0, 19)}Z`,
      lastUpdated.slice(0, 10),
      lastUpdated.slice(0, 7),
    ]) {
      expect(await found(`_lastUpdated=${whole}`)).to.include('b');
      expect(await found(`_lastUpdated=gt${whole}`)).not.to.include('b');
    }
  });

  it('sorts by several keys, across pages', async () => {
    await fhir.create(patient('a', { gender: 'male', birthDate: '1990-01-01' }));
    await fhir.create(patient('b', { gender: 'female', birthDate: '1980-01-01' }));
    await fhir.create(patient('c', { gender: 'male', birthDate: '2000-01-01' }));
    expect(await found('_sort=gender,-birthdate&_count=2')).to.eql(['b', 'c', 'a']);
    expect(await found('_sort=-_lastUpdated&_count=1')).to.eql(['c', 'b', 'a']);
  });

  it('skips nothing when a resource changes between pages', async () => {
    await fhir.client.transaction([...'abcde'].map((value) => post(patient(value))));
    const seen: string[] = [];
    for await (const { bundle } of fhir.client.pages('Patient?_sort=_lastUpdated&_count=2')) {
      const patients = bundle.entry!.map(({ resource }) => resource);
      if (seen.length === 0) await fhir.update(patients[0]);
      seen.push(...mrnsOf(patients));
    }
    expect(seen.join('')).to.equal('abcdea');
    expect((await fhir.request('GET', 'Patient?_summary=count')).body.total).to.equal(5);
  });

  it('gives the history of a type and of a resource, with deletes', async () => {
    await fhir.create(patient('earlier'));
    const stored = await createLater(patient('a'));
    await fhir.update(stored);
    await fhir.remove(referenceTo(stored));
    const since = `Patient/_history?_since=${stored.meta.lastUpdated}&_count=2`;
    for (const query of [since, `${referenceTo(stored)}/_history?_count=1`]) {
      const entries = [];
      for await (const { bundle } of fhir.client.pages(query)) entries.push(...bundle.entry!);
      expect(entries.map(({ request }) => request!.method)).to.eql(['DELETE', 'PUT', 'POST']);
      expect(entries[0].request!.url).to.equal(referenceTo(stored));
      expect(entries.map(({ resource }) => resource?.meta?.versionId)).to.eql([
        undefined,
        '2',
        '1',
      ]);
    }
  });
});
