import { createPrivateKey, randomUUID, type JsonWebKey, type KeyObject } from 'node:crypto';
import { isSuccess, jsonOf, statusText } from './answers.js';
import type { BaseUrl } from './base-url.js';
import { FhirError } from './fhir-error.js';
import { askForToken, tokenOf } from './oauth.js';
import type { SmartBackend } from './options.js';
import type { AccessToken } from './token-cache.js';
import type { Transport } from './transport.js';

const DEFAULT_SCOPE = 'system/*.read system/*.write';
/** SMART allows five minutes. One is left for a clock that runs ahead of the server's. */
const ASSERTION_LIFETIME = '4m';
const CURVE_ALGORITHMS: Record<string, string> = {
  prime256v1: 'ES256',
  secp384r1: 'ES384',
  secp521r1: 'ES512',
};

/** Gets tokens as SMART Backend Services says: client credentials, proved by a signed JWT. */
export function smartGrant(
  options: SmartBackend,
  transport: Transport,
  base: BaseUrl,
): () => Promise<AccessToken> {
  let { tokenUrl } = options;
  return async () => {
    tokenUrl ??= await discoverTokenUrl(transport, base);
    const answer = await askForToken(transport, new URL(tokenUrl), {
      scope: options.scope ?? DEFAULT_SCOPE,
      client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
      client_assertion: await signAssertion(options, tokenUrl),
    });
    return tokenOf(answer);
  };
}

async function discoverTokenUrl(transport: Transport, base: BaseUrl): Promise<string> {
  const url = base.resolve('.well-known/smart-configuration');
  const answer = await transport.send({
    method: 'GET',
    url,
    headers: { accept: 'application/json' },
  });
  const tokenUrl = isSuccess(answer.status) ? jsonOf(answer)?.token_endpoint : undefined;
  if (typeof tokenUrl !== 'string' || !URL.canParse(tokenUrl)) {
    const status = statusText(answer.status);
    throw tokenError(`${url.href} (${status}) names no token endpoint; set fhir.auth.tokenUrl`);
  }
  if (!['https:', url.protocol].includes(new URL(tokenUrl).protocol)) {
    throw tokenError(`${url.href} names a token endpoint without TLS; set fhir.auth.tokenUrl`);
  }
  return tokenUrl;
}

async function signAssertion(options: SmartBackend, tokenUrl: string): Promise<string> {
  const { key, keyId } = readKey(options.privateKey);
  const curve = key.asymmetricKeyDetails?.namedCurve ?? '';
  const alg = options.algorithm ?? CURVE_ALGORITHMS[curve] ?? 'RS384';
  const { SignJWT } = await import('jose');
  try {
    return await new SignJWT()
      .setProtectedHeader({ alg, typ: 'JWT', kid: options.keyId ?? keyId })
      .setIssuer(options.clientId)
      .setSubject(options.clientId)
      .setAudience(tokenUrl)
      .setJti(randomUUID())
      .setExpirationTime(ASSERTION_LIFETIME)
      .sign(key);
  } catch {
    throw tokenError(`fhir.auth.privateKey cannot sign with ${alg}; check fhir.auth.algorithm`);
  }
}

function readKey(text: string): { key: KeyObject; keyId?: string } {
  const trimmed = text.trim();
  try {
    if (!trimmed.startsWith('{')) return { key: createPrivateKey(trimmed) };
    const jwk = JSON.parse(trimmed) as JsonWebKey & { kid?: string };
    return { key: createPrivateKey({ key: jwk, format: 'jwk' }), keyId: jwk.kid };
  } catch {
    throw tokenError('fhir.auth.privateKey is not an unencrypted private key, as PEM or JWK');
  }
}

function tokenError(message: string): FhirError {
  return new FhirError(message, { kind: 'outage', code: 'token' });
}
