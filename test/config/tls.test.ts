import { createPrivateKey, X509Certificate } from 'node:crypto';
import { expect } from 'chai';
import { certificates } from '../support/certificates.js';
import { load, refusal } from './scratch.js';

describe('keys and certificates in a config', () => {
  let files: Record<string, string | Buffer>;
  const listener = async (keys: string) =>
    (await load(`feeds: [{ name: a, tls: { ${keys} } }]`, { files })).feeds[0]?.tls;

  before(() => {
    const { ca, server, client } = certificates();
    const key = createPrivateKey(server.key);
    files = {
      'ca.pem': Buffer.from(`\uFEFF${ca.replaceAll('\n', '\r\n')}`, 'utf16le'),
      'cert.pem': server.cert,
      'cert.der': new X509Certificate(server.cert).raw,
      'cut.pem': server.cert.replace(/\n.+/, ''),
      'key.pem': server.key,
      'key.json': JSON.stringify(key.export({ format: 'jwk' })),
      'other.pem': client.key,
      'locked.pem': key.export({
        format: 'pem',
        type: 'pkcs8',
        cipher: 'aes-128-cbc',
        passphrase: 'open',
      }),
    };
  });

  it('load as PEM text, however the file was saved', async () => {
    const { ca, server } = certificates();
    const tls = await listener('cert: cert.pem, key: key.pem, ca: ca.pem');
    expect(tls).to.eql({ cert: server.cert, key: server.key, ca });
  });

  it('may be the text itself, on one line', async () => {
    const { ca } = certificates();
    const env = { CA: ca.replaceAll('\n', '\\n') };
    expect((await load('fhir:\n  tls:\n    ca: ${CA}', { env })).fhir.tls).to.eql({ ca });
  });

  it('are not needed to trust the public CAs', async () => {
    const { redis, fhir } = await load('redis: { cluster: h, tls: true }\nfhir: { tls: false }');
    expect([redis.tls, fhir.tls]).to.eql([{}, undefined]);
  });

  it('may be encrypted', async () => {
    const tls = await listener('cert: cert.pem, key: locked.pem, passphrase: open');
    expect(tls).to.include({ key: files['locked.pem'], passphrase: 'open' });
  });

  it('sign SMART assertions as PEM or as a JSON Web Key', async () => {
    for (const file of ['key.pem', 'key.json']) {
      const yaml = `fhir: { auth: { type: smart, clientId: a, privateKey: ${file} } }`;
      const { auth } = (await load(yaml, { files })).fhir;
      expect(auth).to.include({ privateKey: String(files[file]).trim() });
    }
  });

  for (const [keys, expected] of [
    ['cert: cert.pem', 'tls.key: is required'],
    ['cert: cert.pem, key: absent.pem', 'absent.pem: there is no such file'],
    ['cert: cert.der, key: key.pem', 'tls.cert: holds no PEM certificate'],
    ['cert: cut.pem, key: key.pem', 'tls.cert: holds a damaged certificate'],
    ['cert: cert.pem, key: cert.pem', 'tls.key: holds no PEM private key'],
    ['cert: cert.pem, key: other.pem', 'tls.key: is not the key of the first certificate'],
    ['cert: cert.pem, key: locked.pem', 'tls.passphrase: is required, as the key is encrypted'],
    ['cert: cert.pem, key: locked.pem, passphrase: x', 'tls.passphrase: does not open the key'],
  ] as const) {
    it(`are refused: ${keys}`, async () => {
      expect((await refusal(listener(keys))).message).to.include(expected);
    });
  }
});
