import { createPrivateKey } from 'node:crypto';
import { askForToken, tokenOf } from './oauth.js';
import type { GoogleAccount } from './options.js';
import type { AccessToken } from './token-cache.js';
import type { Transport } from './transport.js';

const DEFAULT_SCOPE = 'https://www.googleapis.com/auth/cloud-healthcare';
/** Google allows an hour. */
const ASSERTION_LIFETIME = '30m';

/** Gets tokens for a Google service account, by the JWT bearer grant of RFC 7523. */
export function googleGrant(
  { serviceAccount, scope = DEFAULT_SCOPE }: GoogleAccount,
  transport: Transport,
): () => Promise<AccessToken> {
  const { email, privateKey, keyId, tokenUrl } = serviceAccount;
  return async () => {
    const { SignJWT } = await import('jose');
    const assertion = await new SignJWT({ scope })
      .setProtectedHeader({ alg: 'RS256', typ: 'JWT', kid: keyId })
      .setIssuer(email)
      .setAudience(tokenUrl)
      .setIssuedAt()
      .setExpirationTime(ASSERTION_LIFETIME)
      .sign(createPrivateKey(privateKey));
    const form = { grant_type: 'urn:ietf:params:oauth:grant-type:jwt-bearer', assertion };
    return tokenOf(await askForToken(transport, new URL(tokenUrl), form));
  };
}
