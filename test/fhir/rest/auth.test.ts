import { generateKeyPairSync } from 'node:crypto';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import { inspect } from 'node:util';
import { expect } from 'chai';
import Provider from 'oidc-provider';
import { listenOnLoopback } from './loopback.js';
import { errorOf, useRig } from './rig.js';

const SECRET = 'MARKER s3cret:+&%/';
const SCOPE = 'system/*.read system/*.write';

describe('FHIR auth', () => {
  const rig = useRig();
  const rsa = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const ec = generateKeyPairSync('ec', { namedCurve: 'P-384' });
  const rsaPem = rsa.privateKey.export({ type: 'pkcs1', format: 'pem' }) as string;
  const ecJwk = JSON.stringify({ ...ec.privateKey.export({ format: 'jwk' }), kid: 'ec' });

  let provider: any;
  let issuer: Awaited<ReturnType<typeof listenOnLoopback>>;
  let tokenUrl: string;
  let tokenRequests: IncomingHttpHeaders[];

  before(async () => {
    const server = createServer();
    issuer = await listenOnLoopback(server);
    tokenUrl = `http://${issuer.address}/token`;
    const machine = { grant_types: ['client_credentials'], response_types: [], redirect_uris: [] };
    const keys = Object.entries({ rsa, ec }).map(([kid, { publicKey }]) => ({
      ...publicKey.export({ format: 'jwk' }),
      kid,
    }));
    // It warns that its store is in memory, which is what a test wants.
    const { warn } = console;
    console.warn = () => undefined;
    provider = new Provider(`http://${issuer.address}`, {
      clients: [
        { ...machine, client_id: 'gateway', client_secret: SECRET },
        {
          ...machine,
          client_id: 'backend',
          token_endpoint_auth_method: 'private_key_jwt',
          jwks: { keys },
        },
      ],
      scopes: SCOPE.split(' '),
      features: { clientCredentials: { enabled: true }, devInteractions: { enabled: false } },
      enabledJWA: { clientAuthSigningAlgValues: ['RS384', 'ES384'] },
      jwks: { keys: [rsa.privateKey.export({ format: 'jwk' })] },
      cookies: { keys: ['unused'] },
      ttl: { ClientCredentials: 300 },
    });
    console.warn = warn;
    server.on('request', ({ headers }) => tokenRequests.push(headers));
    server.on('request', provider.callback());
  });
  after(() => issuer.close());
  beforeEach(() => (tokenRequests = []));

  const oauth2 = (more = {}) =>
    ({ type: 'oauth2', tokenUrl, clientId: 'gateway', clientSecret: SECRET, ...more }) as const;
  const smart = (more = {}) =>
    ({
      type: 'smart',
      tokenUrl,
      clientId: 'backend',
      privateKey: rsaPem,
      keyId: 'rsa',
      ...more,
    }) as const;
  const lastAuthorization = () => rig.proxy.requests.at(-1)!.headers.authorization!;
  const lastGrant = () =>
    provider.ClientCredentials.find(lastAuthorization().replace('Bearer ', ''));

  it('sends a bearer token, or a user name and password', async () => {
    await rig.connect({ auth: { type: 'bearer', token: 'abc\n' } }).read('Patient/1');
    expect(lastAuthorization()).to.equal('Bearer abc');
    await rig
      .connect({ auth: { type: 'basic', username: 'test', password: '123£' } })
      .read('Patient/1');
    expect(lastAuthorization()).to.equal('Basic dGVzdDoxMjPCow==');
  });

  it('gets one token for many requests at once, and keeps it', async () => {
    const client = rig.connect({ auth: oauth2({ scope: 'system/*.read' }) });
    await Promise.all(Array.from({ length: 8 }, () => client.read('Patient/1')));
    await client.read('Patient/1');
    expect(tokenRequests).to.have.length(1);
    expect(await lastGrant()).to.include({ clientId: 'gateway', scope: 'system/*.read' });
  });

  it('sends the extra headers to the FHIR server alone', async () => {
    await rig.connect({ auth: oauth2(), headers: { 'X-Api-Key': 'k' } }).read('Patient/1');
    expect(rig.proxy.requests[0].headers['x-api-key']).to.equal('k');
    expect(tokenRequests[0]).not.to.have.property('x-api-key');
  });

  it('gets one new token when the server refuses the old one', async () => {
    const client = rig.connect({ auth: oauth2() });
    await client.read('Patient/1');
    const revoked = lastAuthorization();
    rig.proxy.inject(
      { type: 'error', status: 401 },
      { when: ({ headers }) => headers.authorization === revoked },
    );
    expect(await Promise.all([client.search('Patient'), client.search('Task')])).to.eql([[], []]);
    expect(tokenRequests).to.have.length(2);
  });

  it('reports an outage when the new token is refused too', async () => {
    rig.proxy.inject({ type: 'error', status: 401 });
    expect(await errorOf(rig.connect({ auth: oauth2() }).metadata())).to.include({
      kind: 'outage',
      status: 401,
    });
    expect(rig.proxy.requests).to.have.length(2);
  });

  it('puts the secret in the form for an endpoint that refuses it in the header', async () => {
    const isToken = ({ url }: any) => url === '/token';
    rig.proxy.inject(
      { type: 'error', status: 401 },
      { when: (r) => isToken(r) && 'authorization' in r.headers },
    );
    rig.proxy.inject(
      { type: 'answer', status: 200, body: { access_token: 't', expires_in: '60' } },
      { when: isToken },
    );
    await rig
      .connect({
        auth: oauth2({ tokenUrl: new URL('/token', rig.proxy.url).href, audience: 'urn:a' }),
      })
      .read('Patient/1');
    expect(Object.fromEntries(new URLSearchParams(rig.proxy.requests[1].body))).to.eql({
      grant_type: 'client_credentials',
      audience: 'urn:a',
      client_id: 'gateway',
      client_secret: SECRET,
    });
    expect(lastAuthorization()).to.equal('Bearer t');
  });

  it('reports a wrong secret as an outage, without showing it', async () => {
    const error = await errorOf(
      rig.connect({ auth: oauth2({ clientSecret: 'MARKER' }) }).metadata(),
    );
    expect(error).to.include({ kind: 'outage', code: 'token' });
    expect(inspect(error)).to.include('invalid_client').and.not.include('MARKER');
    expect(rig.proxy.requests).to.eql([]);
  });

  it('proves itself with an RSA key in PEM, or an EC key as JWK', async () => {
    for (const auth of [smart(), smart({ privateKey: ecJwk, keyId: undefined })]) {
      await rig.connect({ auth }).read('Patient/1');
      expect(await lastGrant()).to.include({ clientId: 'backend', scope: SCOPE });
    }
  });

  it('discovers the token endpoint once, and signs a new assertion for each token', async () => {
    rig.answerOnce({ token_endpoint: tokenUrl });
    rig.proxy.inject({ type: 'error', status: 401 }, { times: 1 });
    await rig.connect({ auth: smart({ tokenUrl: undefined }) }).read('Patient/1');
    const paths = ['/fhir/.well-known/smart-configuration', '/fhir/Patient/1', '/fhir/Patient/1'];
    expect(rig.proxy.requests.map(({ url }) => url)).to.eql(paths);
    expect(await lastGrant()).to.include({ clientId: 'backend' });
  });

  it('says which setting is at fault', async () => {
    const faults: [object, string][] = [
      [{ tokenUrl: undefined }, 'set fhir.auth.tokenUrl'],
      [{ privateKey: 'not a key' }, 'fhir.auth.privateKey is not'],
      [{ algorithm: 'ES384' }, 'check fhir.auth.algorithm'],
      [{ keyId: 'unknown' }, 'invalid_client'],
    ];
    for (const [setting, text] of faults) {
      const error = await errorOf(rig.connect({ auth: smart(setting) }).metadata());
      expect(error.kind).to.equal('outage');
      expect(error.message).to.include(text);
    }
  });
});
