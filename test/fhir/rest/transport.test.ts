import { createServer, request as forward, type RequestListener } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { inspect } from 'node:util';
import { expect } from 'chai';
import { certificates } from '../../support/certificates.js';
import { listenOnLoopback } from './loopback.js';
import { errorOf, useRig } from './rig.js';

const passTo =
  (origin: string): RequestListener =>
  (request, response) => {
    const { method, headers } = request;
    const { pathname, search } = new URL(request.url!, origin);
    const onward = forward(
      origin + pathname + search,
      { method, headers, agent: false },
      (answer) => answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
    );
    request.pipe(onward).on('error', () => response.destroy());
  };

describe('FHIR links', () => {
  const rig = useRig();

  async function startTlsFront(options = {}, listener = passTo(new URL(rig.proxy.url).origin)) {
    const { cert, key } = certificates().server;
    const server = createTlsServer({ cert, key, ...options }, listener);
    return `https://${rig.closeLater(await listenOnLoopback(server)).address}/fhir`;
  }

  /** A forward proxy that serves one target, and notes what it was asked for. */
  async function startProxy(target: string) {
    const { origin, port } = new URL(target);
    const asked: string[] = [];
    const isKnown = (headers: any) =>
      headers['proxy-authorization'] === `Basic ${btoa('me:MARKER')}`;
    const server = createServer((request, response) => {
      asked.push(`${request.method} ${request.url}`);
      if (isKnown(request.headers)) passTo(origin)(request, response);
      else response.writeHead(407).end();
    });
    server.on('connect', ({ url, headers }, socket) => {
      asked.push(`CONNECT ${url}`);
      if (!isKnown(headers)) return void socket.end('HTTP/1.1 407 No\r\n\r\n');
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      pipeline(socket, connect(Number(port), '127.0.0.1'), socket, () => undefined);
    });
    return { asked, ...rig.closeLater(await listenOnLoopback(server)) };
  }

  it('trusts a private CA only when told to, and checks the name', async () => {
    const { ca } = certificates();
    const url = await startTlsFront();
    expect(await rig.connect({ url, tls: { ca } }).search('Patient')).to.eql([]);
    expect(
      await rig.connect({ url, tls: { ca, servername: 'localhost' } }).search('Patient'),
    ).to.eql([]);
    expect((await errorOf(rig.connect({ url }).metadata())).message).to.include('UNABLE_TO_VERIFY');
    const misnamed = rig.connect({ url, tls: { ca, servername: 'other.invalid' } });
    expect((await errorOf(misnamed.metadata())).message).to.include('ALTNAME_INVALID');
  });

  it('shows a client certificate', async () => {
    const { ca, client, stranger } = certificates();
    const url = await startTlsFront({ ca, requestCert: true });
    const as = ({ cert, key }: any) =>
      rig.connect({ url, tls: { ca, cert, key } }).search('Patient');
    expect(await as(client)).to.eql([]);
    expect((await errorOf(as(stranger))).kind).to.equal('outage');
    expect((await errorOf(as({}))).kind).to.equal('outage');
    expect(rig.proxy.requests).to.have.length(1);
  });

  it('uses the private CA for a token endpoint on another origin too', async () => {
    const tokenUrl = await startTlsFront({}, (_, response) => response.end('{"access_token":"t"}'));
    const auth = { type: 'oauth2', tokenUrl, clientId: 'a', clientSecret: 'b' } as const;
    await rig.connect({ auth, tls: { ca: certificates().ca } }).search('Patient');
    expect(rig.proxy.requests[0].headers.authorization).to.equal('Bearer t');
  });

  it('does not go from TLS to a discovered token endpoint without it', async () => {
    const url = await startTlsFront();
    rig.answerOnce({ token_endpoint: `${rig.proxy.url}/token` });
    const auth = { type: 'smart', clientId: 'a', privateKey: certificates().client.key } as const;
    const error = await errorOf(
      rig.connect({ url, auth, tls: { ca: certificates().ca } }).metadata(),
    );
    expect(error.message).to.include('without TLS');
    expect(rig.proxy.requests).to.have.length(1);
  });

  it('forwards plain HTTP through a proxy', async () => {
    const { address, asked } = await startProxy(rig.fhir.url);
    const client = rig.connect({ url: rig.fhir.url, proxy: `http://me:MARKER@${address}` });
    expect(await client.search('Patient?name=x')).to.eql([]);
    expect(asked).to.eql([`GET ${rig.fhir.url}/Patient?name=x`]);
  });

  it('tunnels mutual TLS through a proxy', async () => {
    const { ca, client } = certificates();
    const url = await startTlsFront({ ca, requestCert: true });
    const { address, asked } = await startProxy(url);
    const tls = { ca, cert: client.cert, key: client.key };
    expect(
      await rig.connect({ url, tls, proxy: `http://me:MARKER@${address}` }).search('Patient'),
    ).to.eql([]);
    expect(asked).to.eql([`CONNECT ${new URL(url).host}`]);
    expect(rig.proxy.requests[0].headers).not.to.have.property('proxy-authorization');
  });

  it("reports a proxy's refusal as an outage, without its password", async () => {
    for (const url of [rig.fhir.url, await startTlsFront()]) {
      const { address } = await startProxy(url);
      const error = await errorOf(
        rig.connect({ url, proxy: `http://other:MARKER@${address}` }).metadata(),
      );
      expect(error.kind).to.equal('outage');
      expect(inspect(error)).to.include('407').and.not.include('MARKER');
    }
  });

  it('does not hammer a proxy that hangs up', async () => {
    let attempts = 0;
    const server = createServer().on('connect', (_, socket) => (attempts++, socket.end()));
    const { address } = rig.closeLater(await listenOnLoopback(server));
    const client = rig.connect({
      url: await startTlsFront(),
      proxy: `http://${address}`,
      timeout: 5000,
    });
    expect(await errorOf(client.metadata())).to.include({ kind: 'outage', code: 'connection' });
    expect(attempts).to.equal(1);
  });
});
