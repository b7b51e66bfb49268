import { readdirSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect } from 'chai';
import { parse } from 'yaml';
import { configJsonSchema, SCHEMA_FILE } from '../../scripts/config-schema.js';
import { loadConfig } from '../../src/config/index.js';
import { certificates } from '../support/certificates.js';
import { folderWith } from './scratch.js';

const EXAMPLES = readdirSync('config').filter((name) => name.endsWith('.yaml'));

describe('the example configs', () => {
  for (const name of EXAMPLES) {
    it(`load: ${name}`, async () => {
      const { ca, server } = certificates();
      const env = {
        TLS_DIR: folderWith({ 'ca.pem': ca, 'server.pem': server.cert, 'server.key': server.key }),
        FHIR_CLIENT_SECRET: 'a',
        REDIS_PASSWORD: 'b',
        OPERATOR_TOKEN: 'c'.repeat(16),
        MONITORING_TOKEN: 'd'.repeat(16),
      };
      const { fhir, feeds } = await loadConfig({ file: `config/${name}`, env });
      expect(fhir.url).to.match(/^http/);
      expect(feeds).to.have.length(name === 'hub.yaml' ? 3 : 1);
      for (const { role, patients, processingIds } of feeds) {
        expect(role).to.be.oneOf(['placer', 'filler']);
        expect([patients.update ?? false, processingIds]).to.eql([role === 'placer', ['P']]);
      }
    });
  }
});

describe('the JSON Schema of the config', () => {
  const schema = JSON.parse(readFileSync(SCHEMA_FILE, 'utf8'));
  let accepts: (config: unknown) => boolean;
  before(() => {
    accepts = new Ajv({ allowUnionTypes: true }).compile(schema);
  });

  it('is current (scripts/config-schema.ts writes it)', () => {
    expect(schema).to.eql(configJsonSchema());
  });

  it('accepts the examples', () => {
    const refused = EXAMPLES.filter(
      (name) => !accepts(parse(readFileSync(`config/${name}`, 'utf8'))),
    );
    expect(EXAMPLES).to.include('production.yaml');
    expect(refused).to.eql([]);
  });

  it('accepts a variable for a number, and an unquoted version', () => {
    const destination = { name: 'a', host: 'h', port: '${PORT}', version: 2.5 };
    expect(accepts({ destinations: [destination] })).to.equal(true);
  });

  it('refuses unknown keys, missing keys and bad values', () => {
    const faulty = [
      { feed: [] },
      { feeds: [{ port: 2575 }] },
      { feeds: [{ name: 'a', codes: { servce: 'a.csv' } }] },
      { fhir: { auth: { type: 'bearer', password: 'x' } } },
      { http: { port: 70_000 } },
      { retention: 7 },
    ];
    expect(faulty.filter((config) => accepts(config))).to.eql([]);
  });

  it('has no key that docs/configuration.md leaves out', () => {
    const keysOf = (node: any): string[] =>
      typeof node === 'object'
        ? [...Object.keys(node.properties ?? {}), ...Object.values(node).flatMap(keysOf)]
        : [];
    const quoted = readFileSync('docs/configuration.md', 'utf8').match(/```[^]+?```|`.+?`/g) ?? [];
    const documented = new Set(quoted.join(' ').match(/\w+/g));
    expect(keysOf(schema).filter((key) => !documented.has(key))).to.eql([]);
  });
});
