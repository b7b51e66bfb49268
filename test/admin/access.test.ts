import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect } from 'chai';
import { checkSite } from '../../src/admin/access.js';
import { allRoutes } from '../../src/admin/routes/index.js';
import { probeRoutes } from '../../src/admin/routes/status.js';
import { configFrom } from '../../src/config/index.js';
import { certificates } from '../support/certificates.js';
import { gatewayFixture, startTestGateway, type TestGateway } from '../support/gateway.js';
import { newOrder } from '../support/orders.js';
import { startTestSandbox, type TestSandbox } from '../support/sandbox.js';
import { call, OPERATOR, READER, TOKENS } from './http.js';

describe('each route', () => {
  let sandbox: TestSandbox;
  let gateway: TestGateway;
  before(async () => {
    sandbox = await startTestSandbox();
    const fhir = { url: sandbox.url };
    gateway = await startTestGateway({ fhir, http: { tokens: TOKENS } }, { roles: ['admin'] });
  });
  after(() => gateway.close().then(sandbox.close));

  const OPEN = ['/health', '/ready'];
  const READERS_POST = ['/api/convert', '/hooks/fhir', '/hooks/fhir/:type/:id'];

  for (const { method, path, takes } of allRoutes(probeRoutes(async () => ''))) {
    const line = `${method} ${path.replace(/:\w+/g, 'x')}`;
    const status = async (headers: object, suffix = '') =>
      (await call(gateway.url, line + suffix, { headers: { ...headers } })).status;

    it(`${method} ${path} answers no token, the wrong role and bad input rightly`, async () => {
      const isOpen = OPEN.includes(path);
      expect(await status({})).to.equal(isOpen ? 200 : 401);
      expect(await status({ authorization: 'Bearer not-a-token-at-all' })).to.equal(
        isOpen ? 200 : 401,
      );

      const needsOperator = method === 'GET' ? path === '/api/audit' : !READERS_POST.includes(path);
      expect((await status(READER)) === 403).to.equal(needsOperator);
      if (path.startsWith('/hooks')) return void expect(await status(READER)).to.equal(200);

      const { status: refused, json } = await call(gateway.url, `${line}?nmber=1`, {
        headers: OPERATOR,
      });
      expect([refused, json.error.text]).to.satisfy(
        ([code, text]) => code === 400 && /nmber/.test(text),
      );
      if (path.includes(':id')) expect(await status(OPERATOR)).to.equal(404);
      else if (takes) expect(await status(OPERATOR)).to.equal(400);
    });
  }

  it('is in the OpenAPI document, with its parameters', async () => {
    const { paths } = (await call(gateway.url, 'GET /api/openapi.json', { headers: READER })).json;
    expect(paths['/api/messages/{id}/retry'].post.parameters.map(({ name }) => name)).to.eql([
      'id',
      'confirmPatient',
    ]);
    expect(paths['/api/messages'].get.parameters.map(({ name }) => name)).to.include.members([
      'state',
      'number',
      'patient',
      'feed',
    ]);
  });

  it('has a name and the schema of its answer in the OpenAPI document', async () => {
    const get = async (path: string) =>
      (await call(gateway.url, `GET ${path}`, { headers: OPERATOR })).json;
    const { paths, components } = await get('/api/openapi.json');
    for (const { operationId, responses, summary } of Object.values<any>(paths).flatMap(
      Object.values,
    )) {
      expect(operationId, summary).to.be.a('string');
      expect(responses, summary).to.have.any.keys('200', '202');
    }
    const ajv = new Ajv2020({ strict: false, validateFormats: false });
    for (const path of ['/api/overview', '/api/messages']) {
      const { schema } = paths[path].get.responses[200].content['application/json'];
      const isValid = ajv.compile({ ...schema, components });
      const answer = await get(path);
      expect([answer, { ...answer, added: 1 }, {}].map((one) => isValid(one))).to.eql([
        true,
        true,
        false,
      ]);
    }
  });

  for (const path of [
    '/api/messages/skip?number=',
    '/api/replay?to=fhir&id=',
    '/api/delivery/pause?destination=',
    '/api/messages/%zz/skip',
  ]) {
    it(`refuses POST ${path}`, async () => {
      const { status, json } = await call(gateway.url, `POST ${path}`, { headers: OPERATOR });
      expect([status, json.error.code]).to.eql([400, 'bad-request']);
    });
  }

  for (const query of [
    'state=lost',
    'limit=0',
    'since=yesterday',
    'cursor=x',
    'number=1&number=2',
    'destination=lis&feed=lab',
    'direction=out&feed=lab',
  ]) {
    it(`refuses a search with ${query}, and names the parameter`, async () => {
      const { status, json } = await call(gateway.url, `GET /api/messages?${query}`, {
        headers: READER,
      });
      expect(status).to.equal(400);
      expect(json.error.text).to.include(query.split('=')[0]);
    });
  }
});

describe('access to the HTTP port', () => {
  const { start } = gatewayFixture();

  it("is closed to another site's page on loopback, to read or to post", async () => {
    const { url, messages } = await start({ http: { allowedHosts: ['gateway.example'] } });
    const statuses = (headers: Record<string, string>) =>
      Promise.all([
        call(url, 'GET /api/messages', { headers }),
        call(url, 'POST /api/messages', { headers, body: newOrder('P1') }),
      ]).then((answers) => answers.map(({ status }) => status));
    for (const headers of [
      { host: 'rebound.example' },
      { origin: 'http://other.example' },
      { origin: 'http://127.0.0.1:1' },
      { origin: 'null' },
      { 'sec-fetch-site': 'cross-site' },
    ]) {
      expect(await statuses(headers as any), JSON.stringify(headers)).to.eql([403, 403]);
    }
    expect((await messages.search()).items).to.eql([]);
    expect(await statuses({ origin: url! })).to.eql([200, 202]);
    expect(await statuses({ host: 'gateway.example', origin: 'https://gateway.example' })).to.eql([
      200, 202,
    ]);
  });

  it('needs tokens off loopback', () => {
    expect(() => configFrom({ http: { host: '0.0.0.0' } })).to.throw(/http\.tokens/);
  });

  it('lets Prometheus come by address off loopback, but no other site', () => {
    const { http } = configFrom({
      http: { host: '0.0.0.0', tokens: TOKENS, allowedHosts: ['gateway.example'] },
    });
    const host = '192.0.2.7:8575';
    expect(() => checkSite({ host }, http)).to.not.throw();
    expect(() => checkSite({ host, origin: 'http://other.example' }, http)).to.throw(
      'wrong-origin',
    );
  });

  it('serves the console under a strict policy', async () => {
    const { headers, text } = await call((await start()).url, 'GET /');
    expect(headers['content-security-policy']).to.match(/^default-src 'none'; script-src 'self';/);
    expect(text).to.not.match(/https?:/);
  });

  it('refuses a body over the limit, and says which', async () => {
    const { url } = await start({ limits: { httpBody: '1KiB' } });
    const { status, json } = await call(url, 'POST /api/messages', { body: 'x'.repeat(2000) });
    expect([status, json.error.text]).to.eql([
      413,
      'The body is over 1024 bytes (limits.httpBody).',
    ]);
  });

  it('takes only clients that its CA vouches for, with mutual TLS', async () => {
    const { ca, server, client, stranger } = certificates();
    const { url } = await start({ http: { tls: { ca, cert: server.cert, key: server.key } } });
    const outcome = (identity: object) =>
      call(url, 'GET /health', { ca, ...identity }).then(
        ({ status }) => status,
        () => 'refused',
      );
    expect([await outcome(client), await outcome(stranger), await outcome({})]).to.eql([
      200,
      'refused',
      'refused',
    ]);
  });

  it('has only the probes in a process with no admin role', async () => {
    const { url } = await start({}, { roles: ['worker'], probes: true });
    const statuses = ['/ready', '/metrics', '/api/messages'].map(
      async (path) => (await call(url, `GET ${path}`)).status,
    );
    expect(await Promise.all(statuses)).to.eql([200, 200, 404]);
  });
});
