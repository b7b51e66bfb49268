import { inspect } from 'node:util';
import { expect } from 'chai';
import { loadConfig } from '../../src/config/index.js';
import { load, refusal } from './scratch.js';

const feed = (keys: string) => `feeds: [{ name: lab, ${keys} }]`;
const destination = (keys: string) => `destinations: [{ name: ris, host: h, port: 1, ${keys} }]`;
const TOKEN = 'token: 0123456789abcdef';

describe('a faulty config', () => {
  it('has all its problems listed, by file, line and key', async () => {
    const yaml = [
      'fhir:',
      '  ulr: http://127.0.0.1',
      'feeds:',
      '  - name: lab',
      '    time_zone: UTC',
      '    codes: { service: absent.csv }',
      '  - name: lab',
      '    port: 70000',
      'destinations:',
      '  - { name: ris, port: 1 }',
    ].join('\n');
    const { message, problems } = await refusal(load(yaml));
    expect(problems.map(({ line, path }) => `${line} ${path}`)).to.eql([
      '2 fhir.ulr',
      '5 feeds[0].time_zone',
      '6 feeds[0].codes.service',
      '7 feeds[1].name',
      '8 feeds[1].port',
      '10 destinations[0].host',
    ]);
    expect(message).to.include('site.yaml:2: fhir.ulr: unknown key; did you mean url?\n');
    expect(message).to.include('did you mean timezone?');
  });

  const faults: [yaml: string, expected: string][] = [
    ['', 'the file is empty'],
    ['- a', 'must be keys'],
    ['fhir:\n\turl: x', ':2: not valid YAML: a tab'],
    ['log: {}\nlog: {}', ':2: not valid YAML: this key is there twice'],
    ['http: { port: ${PORT} }', 'put ${NAME} in quotes'],
    ['dataDir: "C:\\Users\\site"', 'a backslash starts an escape'],
    ['log: &a { level: *a }', 'names no earlier anchor'],
    ['dataDir: ${A B}', 'is not ${NAME}'],
    ['retention: 7', 'retention: "7" is not a number with ms, s, m, h or d'],
    ['export: { interval: 30d }', 'at most 24d'],
    ['export: { since: 2026-02-30 }', 'export.since: "2026-02-30" is not a date'],
    ['export: { since: 2026-02-01T08:00 }', 'is not a date'],
    ['fhir: { url: fhir.example.org }', 'fhir.url: must be a URL'],
    ['fhir: { release: r6 }', 'use auto, dstu2, stu3, r4, r4b or r5'],
    [
      'fhir: { auth: { token: x } }',
      'fhir.auth.type: must be bearer, basic, oauth2, smart, google or aws',
    ],
    ['fhir: { auth: { type: basic, usernam: x } }', 'did you mean username?'],
    ['fhir: { headers: { X A: b } }', 'is not the name of an HTTP header'],
    ['fhir: { retry: { minDelay: 1m } }', 'minDelay is longer than maxDelay'],
    ['redis: { url: "redis://h", cluster: [h] }', 'redis.cluster: cannot go with redis.url'],
    ['redis: { waitForReplicas: 1 }', 'needs redis.url'],
    ['http: { host: 0.0.0.0 }', 'http.host: 0.0.0.0 would show patient data'],
    ['http: { host: "::", tokens: [] }', 'add http.tokens'],
    ['http: { host: 127.0.0.1.example.org }', 'add http.tokens'],
    [`http: { tokens: [{ name: a, ${TOKEN} }, { name: b, ${TOKEN} }] }`, '[1].token: is the same'],
    ['http: { port: 2575 }', 'feeds[0].port: http listens on 2575 already'],
    ['feeds: [{ name: a }, { name: b, host: 0.0.0.0 }]', 'feeds[0] listens on 2575 already'],
    ['feeds: { name: a }', 'feeds: must be a list'],
    ['feeds:\n  - name: a\n    allow:', ':3: feeds[0].allow: has no value'],
    [feed('allow: []'), 'is an empty list'],
    [feed('allow: 192.0.2.0/33'), 'is not an IP address or a CIDR range'],
    [feed('host: "localhost:2575"'), 'with no scheme and no port'],
    [feed('timezone: America/Chicgo'), 'did you mean America/Chicago?'],
    [feed('timezone: CST'), 'can mean several zones'],
    [feed('charset: EBCDIC'), 'is not a known character set'],
    [feed('category: lab'), 'use laboratory, imaging'],
    [feed('identifierSystems: { HOSP: 1.2.3 }'), 'identifierSystems.HOSP: must be a URI'],
    [feed('hooks: absent.mjs'), 'absent.mjs: there is no such file'],
    [feed('codes: { priorty: { a: b } }'), 'did you mean priority?'],
    [feed('unmappedService: fail'), 'needs a map under codes.service'],
    [feed('rules: [{ move: OBR-2 }]'), 'rules[0]: must be { copy'],
    [feed('rules: [{ default: MSH-2, value: x }]'), 'hold the delimiters'],
    [feed('ack: { application: { destination: lis } }'), 'there is no destination named "lis"'],
    [`${feed('')}\n${destination('feed: labs')}`, 'no feed named "labs"; did you mean lab?'],
    [destination('message: OML^O21, version: 2.3'), 'OML^O21 is written in versions 2.5 and later'],
    [destination('version: 2.7'), 'ORM^O01 is written in versions 2.3 to 2.5.1'],
  ];
  for (const [yaml, expected] of faults) {
    it(`is refused: ${JSON.stringify(yaml)}`, async () => {
      expect((await refusal(load(yaml))).message).to.include(expected);
    });
  }

  it('is told from one that only looks so', async () => {
    const { feeds } = await load(`
      http: { host: 0.0.0.0, tokens: [{ name: a, ${TOKEN} }] }
      feeds: [{ name: a }, { name: b, host: 127.0.0.2 }]`);
    expect(feeds.map(({ port }) => port)).to.eql([2575, 2575]);
    expect((await load('http: { host: "[::1]" }')).http.host).to.equal('::1');
  });

  it('may be a file that is not there', async () => {
    const { message } = await refusal(loadConfig({ file: 'absent.yaml' }));
    expect(message).to.equal('absent.yaml: cannot read the config: there is no such file');
  });

  it('never has a secret quoted', async () => {
    for (const yaml of [
      'redis:\n  password: *MARKER',
      'redis:\n  password: !MARKER',
      'redis:\n  password: @MARKER',
      'redis:\n  password: "MARKER\\q"',
      'redis:\n  password: MARKER: x',
      'redis:\n  password: ${MARKER!',
      'redis:\n  password: [MARKER]',
      'redis:\n  pasword: MARKER',
      'redis: { password:MARKER }',
      'redis: { password MARKER }',
      'redis:\n  url: reddis://:MARKER@localhost',
      'fhir:\n  url: https://user:MARKER@localhost',
      'fhir:\n  auth: MARKER',
      'fhir:\n  auth: { type: bearer, token: "MARKER\\nx" }',
      'fhir:\n  auth: { type: smart, clientId: a, privateKey: \'{"d":MARKER}\' }',
      `fhir:\n  tls: { key: MARKER${'A'.repeat(60)} }`,
      'http:\n  tokens: [MARKER]',
      'http:\n  tokens: [{ name: a, token: MARKER }]',
    ]) {
      expect(inspect(await refusal(load(yaml))), yaml).not.to.include('MARKER');
    }
  });
});
