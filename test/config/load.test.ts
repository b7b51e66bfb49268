import { basename, isAbsolute, resolve } from 'node:path';
import { expect } from 'chai';
import { ConfigError, configFrom, loadConfig } from '../../src/config/index.js';
import { load, refusal } from './scratch.js';

const RIS = 'name: ris, host: 127.0.0.1, port: 2576';

describe('loading a config', () => {
  it('gives one loopback feed and no FHIR server without a file', async () => {
    const { feeds, http, fhir, redis, retention, limits } = await loadConfig();
    expect(feeds).to.have.length(1);
    expect(feeds[0]).to.include({ name: 'default', host: '127.0.0.1', port: 2575 });
    expect(http).to.include({ host: '127.0.0.1', port: 8575 });
    expect([fhir.url, redis.url]).to.eql([undefined, undefined]);
    expect([retention, limits.frameSize]).to.eql([7 * 86_400_000, 16 * 1024 * 1024]);
  });

  it('keeps as text what YAML would take for a number or a boolean', async () => {
    const { destinations, redis, feeds } = await load(`
      redis: { url: 'redis://127.0.0.1', password: 1e3 }
      feeds: [{ name: 007, codes: { OBX-5: { 01: 1.10, true: 0x1F, null: NO } } }]
      destinations: [{ ${RIS}, version: 2.5 }]`);
    expect([destinations[0]?.version, redis.password]).to.eql(['2.5', '1e3']);
    expect(feeds[0]?.name).to.equal('007');
    expect(Object.fromEntries(feeds[0]!.codes!.get('OBX-5')!)).to.eql({
      '01': { code: '1.10' },
      true: { code: '0x1F' },
      null: { code: 'NO' },
    });
  });

  it('reads durations, sizes and dates', async () => {
    const config = await load(`
      limits: { frameSize: 1.5 MiB, httpBody: 2MB, frameTime: 2m }
      export: { interval: 250ms, since: '2026-01-31T08:00:00-06:00' }`);
    expect(config.limits).to.include({ frameSize: 1_572_864, httpBody: 2e6, frameTime: 120_000 });
    expect(config.export).to.include({ interval: 250, since: '2026-01-31T14:00:00.000Z' });
  });

  it("hands each feed's settings to its mapping", async () => {
    const { feeds } = await load(`
      limits: { orders: 5 }
      feeds:
        - name: a
        - name: b
          port: 2580
          processingIds: p
          accessionField: obr.18
          patients: { optional: yes, identifierTypes: [MR] }`);
    expect(feeds[1]?.mapping).to.deep.include({
      path: 'feeds[1]',
      processingIds: ['P'],
      accessionField: 'OBR-18',
      allowNoPatient: true,
      patientIdentifierTypes: ['MR'],
      maxOrders: 5,
    });
  });

  it("starts paths at the config's folder", async () => {
    const { dataDir, feeds } = await load('feeds: [{ name: a, hooks: h/site.mjs }]', {
      files: { 'h/site.mjs': '' },
    });
    expect(isAbsolute(dataDir) && basename(dataDir)).to.equal('ordergate-data');
    expect(feeds[0]?.hooks).to.equal(resolve(dataDir, '../h/site.mjs'));
  });

  it('lets feeds share settings by anchor and merge', async () => {
    const { feeds } = await load(`
      feeds:
        - &first { name: a, timezone: Europe/Berlin }
        - { <<: *first, name: b, port: 2580 }`);
    expect(feeds[1]).to.include({ name: 'b', timezone: 'Europe/Berlin' });
  });

  it('applies a preset under the keys that are set', async () => {
    const entries = async (keys: string) =>
      (await load(`fhir: { ${keys} }`)).fhir.maxTransactionEntries;
    expect(await entries('preset: medplum')).to.equal(8);
    expect(await entries('preset: medplum, maxTransactionEntries: 50')).to.equal(50);
    expect((await load('fhir: { preset: google }')).export.overlap).to.equal(300_000);
  });

  const text = 'log:\nfeeds:\n  - name: a\n    identifierSystems:\n      Süd: urn:oid:1.2\n';
  for (const [form, bytes] of Object.entries({
    'a byte-order mark and CRLF': `\uFEFF${text.replaceAll('\n', '\r\n')}`,
    'UTF-16': Buffer.from(`\uFEFF${text}`, 'utf16le'),
    'Windows-1252': Buffer.from(text, 'latin1'),
    'no-break spaces': text.replaceAll(' ', '\u00a0'),
  })) {
    it(`reads a file with ${form}`, async () => {
      expect((await load(bytes)).feeds[0]?.identifierSystems).to.eql({ Süd: 'urn:oid:1.2' });
    });
  }

  describe('variables', () => {
    it('stay text, whatever YAML they hold', async () => {
      const password = 'a: b #c\n- ${D} $& "';
      const yaml = 'redis:\n  url: redis://${HOST}:${PORT:-6380}\n  password: ${SECRET}';
      const { redis } = await load(yaml, { env: { HOST: 'localhost', SECRET: password } });
      expect(redis).to.include({ url: 'redis://localhost:6380', password });
    });

    it('can be numbers and flags, be escaped, and leave a key out', async () => {
      const { fhir } = await load(
        'fhir:\n  url: ${U:-}\n  concurrency: ${N}\n  tasks: ${T}\n  headers:\n    X-A: $${N}',
        { env: { N: '3', T: 'false' } },
      );
      expect(fhir).to.deep.include({ concurrency: 3, tasks: false, headers: { 'X-A': '${N}' } });
      expect(fhir.url).to.equal(undefined);
    });

    it('are reported once when unset', async () => {
      const { problems } = await refusal(load('http:\n  port: ${PORT}'));
      expect(problems).to.eql([
        { path: 'http.port', line: 2, text: 'the environment variable PORT is not set' },
      ]);
    });
  });

  describe('overrides', () => {
    it('win over the file, and over its unset variables', async () => {
      const config = await load('fhir:\n  url: ${UNSET}\nredis:\n  cluster: [localhost]', {
        overrides: {
          fhirUrl: 'http://127.0.0.1/fhir',
          redisUrl: 'redis://127.0.0.1',
          mllpPort: '3000',
          httpPort: 0,
          dataDir: 'data',
        },
      });
      expect(config.fhir.url).to.equal('http://127.0.0.1/fhir');
      expect(config.redis).to.include({ url: 'redis://127.0.0.1', cluster: undefined });
      expect([config.feeds[0]?.port, config.http.port]).to.eql([3000, 0]);
      expect(config.dataDir).to.equal(resolve('data'));
    });

    it('are named in errors', async () => {
      const { message } = await refusal(loadConfig({ overrides: { mllpPort: 'x' } }));
      expect(message).to.match(/^feeds\[0\]\.port \(--mllp-port\): "x" is not a whole number/);
    });
  });

  describe('from an object', () => {
    it('takes numbers, and port 0 more than once', () => {
      const { feeds, destinations } = configFrom({
        http: { port: 0 },
        feeds: ['a', 'b'].map((name) => ({ name, port: 0 })),
        destinations: [{ name: 'ris', host: 'localhost', port: 1, version: 2.4 }],
      });
      expect(feeds.map(({ port }) => port)).to.eql([0, 0]);
      expect(destinations[0]).to.include({ version: '2.4', path: 'destinations[0]' });
    });

    it('names the key at fault', () => {
      expect(() => configFrom({ feeds: [{}] })).to.throw(ConfigError, 'feeds[0].name: is required');
    });
  });
});
