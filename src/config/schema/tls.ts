import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import type { TlsOptions } from '../../v2/mllp/options.js';
import { BadValue } from '../faults.js';
import { absolutePath, decodeFile, readBytes } from '../files.js';
import { host } from './network.js';
import { checked, forms, hasKeys, section } from './structure.js';
import { flag, scalar, text } from './values.js';

export const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** The text of a key or certificate, given that or the path of its file. */
function readMaterial(value: string): string {
  if (value.trimStart().startsWith('{')) return value;
  // Environment files cannot hold line breaks, so they are often written as `\n`.
  if (value.includes('-----BEGIN ')) return value.replaceAll('\\n', '\n');
  const path = absolutePath(value);
  // What is taken for a path may be a key that has lost its BEGIN line.
  const mayBeKey = /[\w+/=-]{43}/.test(value) && !/\.\w{2,4}$/.test(value);
  const bytes = readBytes(path, mayBeKey ? 'the file that it names' : path);
  // DER and PKCS #12 start with this tag, and are no text.
  return bytes[0] === 0x30 ? '' : decodeFile(bytes);
}

const certificates = scalar({ type: 'string' }, (value) => {
  const pem = readMaterial(value);
  const found = pem.match(PEM_CERTIFICATE);
  if (!found) {
    throw new BadValue('holds no PEM certificate; convert a DER or PKCS #12 file with openssl');
  }
  try {
    for (const certificate of found) new X509Certificate(certificate);
  } catch {
    throw new BadValue('holds a damaged certificate');
  }
  return pem;
});

const pemKey = scalar({ type: 'string' }, (value) => {
  const pem = readMaterial(value);
  if (pem.includes('PRIVATE KEY-----')) return pem;
  throw new BadValue('holds no PEM private key; convert a DER or PKCS #12 file with openssl');
});

/** A private key, as PEM or as a JSON Web Key. */
export const signingKey = scalar({ type: 'string' }, (value) => {
  const key = readMaterial(value).trim();
  try {
    if (key.startsWith('{')) createPrivateKey({ key: JSON.parse(key) as never, format: 'jwk' });
    else createPrivateKey({ key, passphrase: '' });
  } catch {
    throw new BadValue('holds no unencrypted private key, as PEM or as one JSON Web Key');
  }
  return key;
});

/** The JSON key of a Google service account, as Google issues it. */
export const serviceAccountKey = scalar({ type: 'string' }, (value) => {
  const json = readMaterial(value);
  try {
    const key = JSON.parse(json) as Record<string, string | undefined>;
    const { client_email: email, private_key: privateKey = '', token_uri: tokenUrl = '' } = key;
    const isRsa = createPrivateKey({ key: privateKey, passphrase: '' }).asymmetricKeyType === 'rsa';
    if (isRsa && email && /^https?:$/.test(new URL(tokenUrl).protocol)) {
      return { email, privateKey, keyId: key.private_key_id, tokenUrl };
    }
  } catch {
    // Their errors may quote the key.
  }
  throw new BadValue(
    "is not a service account's JSON key, with client_email, private_key and token_uri",
  );
});

function checkPair(tls: TlsOptions): TlsOptions {
  const { cert, key, passphrase } = tls;
  if (!cert && !key) return tls;
  if (!cert || !key) throw new BadValue('cert and key go together', [cert ? 'key' : 'cert']);
  if (!new X509Certificate(cert).checkPrivateKey(openKey(key, passphrase))) {
    throw new BadValue('is not the key of the first certificate in cert', ['key']);
  }
  return tls;
}

function openKey(key: string, passphrase: string | undefined): KeyObject {
  try {
    // With no passphrase at all, OpenSSL may ask for one on the terminal.
    return createPrivateKey({ key, passphrase: passphrase ?? '' });
  } catch {
    if (!key.includes('ENCRYPTED')) throw new BadValue('holds a damaged key', ['key']);
    const fault = passphrase ? 'does not open the key' : 'is required, as the key is encrypted';
    throw new BadValue(fault, ['passphrase']);
  }
}

const passphrase = text.optional().describe('Opens an encrypted key.');

export const serverTls = section({
  cert: certificates.describe('The certificate and its chain: a PEM file, or the text.'),
  key: pemKey.describe('Its private key: a PEM file, or the text.'),
  passphrase,
  ca: certificates.optional().describe('Clients must show a certificate that this CA signed.'),
}).transform(checked(checkPair));

const clientKeys = section({
  ca: certificates.optional().describe('The CA to trust, in place of the public ones.'),
  cert: certificates.optional().describe('A client certificate: a PEM file, or the text.'),
  key: pemKey.optional().describe('Its private key: a PEM file, or the text.'),
  passphrase,
  servername: host.optional().describe("The name in the server's certificate, if not its host."),
}).transform(checked(checkPair));

const publicTrust = flag.transform((isOn): TlsOptions | undefined => (isOn ? {} : undefined));

export const clientTls = forms([clientKeys, publicTrust], (input) =>
  hasKeys(input) ? clientKeys : publicTrust,
);
