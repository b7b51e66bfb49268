import { createHash, createHmac, generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { SignatureV4 } from '@smithy/signature-v4';
import { expect } from 'chai';
import { jwtVerify } from 'jose';
import { configFrom } from '../../../src/config/index.js';
import { token } from '../../../src/fhir/rest/query.js';
import { FhirServer } from '../../../src/gateway/runtime/fhir-server.js';

describe('signing in to a cloud', () => {
  const opened: { close(): unknown }[] = [];
  afterEach(() => Promise.all(opened.splice(0).map((part) => part.close())));

  async function listen(
    answer: (request: IncomingMessage, body: string) => Promise<object | undefined>,
  ) {
    const server = createServer(async (request, response) => {
      const json = await answer(request, await text(request)).catch(() => undefined);
      response.writeHead(json ? 200 : 403).end(JSON.stringify(json ?? {}));
    });
    opened.push(server);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  }
  function clientOf(fhir: object) {
    const server = new FhirServer(configFrom({ fhir }));
    opened.push(server);
    return server.client;
  }
  const statusOf = (request: Promise<unknown>) =>
    request.then(
      () => 200,
      ({ status }) => status,
    );

  describe('Google', () => {
    const keys = () => generateKeyPairSync('rsa', { modulusLength: 2048 });
    const email = 'gateway@project.example.org';

    it('trades a signed JWT for one token, and is refused with another key', async () => {
      const { publicKey, privateKey } = keys();
      const grants: unknown[] = [];
      const origin: string = await listen(async ({ url, headers }, body) => {
        if (url !== '/token')
          return headers.authorization === 'Bearer T1' ? { resourceType: 'Bundle' } : undefined;
        const form = new URLSearchParams(body);
        const rules = {
          issuer: email,
          audience: `${origin}/token`,
          algorithms: ['RS256'],
          maxTokenAge: '1m',
        };
        const { payload, protectedHeader } = await jwtVerify(
          form.get('assertion')!,
          publicKey,
          rules,
        );
        grants.push([
          form.get('grant_type'),
          payload.scope,
          protectedHeader.kid,
          payload.exp! - payload.iat! <= 3600,
        ]);
        return { access_token: 'T1', expires_in: 3600 };
      });
      const signedBy = (key: typeof privateKey) => {
        const serviceAccount = JSON.stringify({
          client_email: email,
          private_key: key.export({ type: 'pkcs8', format: 'pem' }),
          private_key_id: 'K1',
          token_uri: `${origin}/token`,
        });
        return clientOf({ url: `${origin}/fhir`, auth: { type: 'google', serviceAccount } });
      };

      const client = signedBy(privateKey);
      await client.search('Patient?identifier=1');
      await client.search('Patient?identifier=2');
      const scope = 'https://www.googleapis.com/auth/cloud-healthcare';
      expect(grants).to.eql([['urn:ietf:params:oauth:grant-type:jwt-bearer', scope, 'K1', true]]);
      expect(await statusOf(signedBy(keys().privateKey).search('Patient?identifier=1'))).to.equal(
        403,
      );
    });

    it('refuses a damaged key without quoting it', () => {
      const auth = { type: 'google', serviceAccount: '{"private_key": SECRET' };
      expect(() => configFrom({ fhir: { auth } }))
        .to.throw(/fhir\.auth\.serviceAccount.*JSON key/)
        .with.property('message')
        .not.includes('SECRET');
    });
  });

  describe("HealthLake, checked by AWS's own signer", () => {
    const credentials = {
      accessKeyId: 'AKIDTEST',
      secretAccessKey: 'secret',
      sessionToken: 'session',
    };
    class Sha256 {
      readonly hash;
      constructor(key?: any) {
        this.hash = key ? createHmac('sha256', key) : createHash('sha256');
      }
      update = (data: any) => void this.hash.update(data);
      digest = async () => this.hash.digest();
    }
    const signer = new SignatureV4({
      credentials,
      service: 'healthlake',
      region: 'us-east-1',
      sha256: Sha256,
      applyChecksum: false,
    });

    async function healthLake(secretAccessKey: string) {
      const origin = await listen(async ({ method = '', url = '', headers }, body) => {
        const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
        const names = /SignedHeaders=([^,]+)/.exec(headers.authorization!)![1].split(';');
        const amazons = Object.keys(headers).filter((name) => name.startsWith('x-amz-'));
        expect(names).to.include.members([
          'host',
          'x-amz-fhir-history-consistency-level',
          ...amazons,
        ]);
        const date = String(headers['x-amz-date']).replace(
          /(....)(..)(..)T(..)(..)/,
          '$1-$2-$3T$4:$5:',
        );
        const request = {
          ...{ method, body, protocol: 'http:', hostname: '127.0.0.1', path: pathname },
          query: Object.fromEntries(searchParams),
          headers: Object.fromEntries(names.map((name) => [name, String(headers[name])])),
        };
        const signed = await signer.sign(request, {
          signingDate: new Date(date),
          signableHeaders: new Set(names),
        });
        expect(headers.authorization).to.equal(signed.headers.authorization);
        if (method === 'POST') {
          return {
            resourceType: 'Bundle',
            entry: [{ response: { status: '201', location: 'Patient/1' } }],
          };
        }
        const page = searchParams.get('page');
        const link = page ? [] : [{ relation: 'next', url: `${pathname}?page=AAb/c==` }];
        return {
          resourceType: 'Bundle',
          link,
          entry: [{ resource: { resourceType: 'Patient', id: page ? '2' : '1' } }],
        };
      });
      const auth = { type: 'aws', region: 'us-east-1', ...credentials, secretAccessKey };
      return clientOf({ url: `${origin}/datastore/d1/r4/`, preset: 'healthlake', auth });
    }

    it('signs a search with odd characters, its next page, and a write', async () => {
      const client = await healthLake('secret');
      const found = await client.search(
        `Patient?identifier=${token('urn:x:a', "1,2 é*(')+")},B&_count=5`,
      );
      expect(found.map(({ id }) => id)).to.eql(['1', '2']);
      const resource = { resourceType: 'Patient', name: [{ family: 'Müller' }] };
      const [written] = await client.transaction([
        { resource, request: { method: 'POST', url: 'Patient' } },
      ]);
      expect(written.reference).to.equal('Patient/1');
    });

    it('is refused with another secret', async () => {
      expect(await statusOf((await healthLake('other')).search('Patient?identifier=1'))).to.equal(
        403,
      );
    });
  });
});
