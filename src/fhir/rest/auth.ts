import { signForAws } from './aws.js';
import type { BaseUrl } from './base-url.js';
import { googleGrant } from './google.js';
import { basicAuthorization, clientSecretGrant } from './oauth.js';
import type { AuthOptions } from './options.js';
import { smartGrant } from './smart.js';
import { TokenCache } from './token-cache.js';
import type { HttpAnswer, HttpRequest, Transport } from './transport.js';

export type Send = (request: HttpRequest) => Promise<HttpAnswer>;

/** Sends requests with the configured credentials. */
export function authorised(
  auth: AuthOptions | undefined,
  transport: Transport,
  base: BaseUrl,
): Send {
  const sendWith = (request: HttpRequest, authorization: string): Promise<HttpAnswer> =>
    transport.send({ ...request, headers: { ...request.headers, authorization } });

  if (!auth) return (request) => transport.send(request);
  if (auth.type === 'bearer') return (request) => sendWith(request, `Bearer ${auth.token.trim()}`);
  if (auth.type === 'basic') {
    const authorization = basicAuthorization(auth.username, auth.password);
    return (request) => sendWith(request, authorization);
  }
  if (auth.type === 'aws') {
    return async (request) => transport.send(await signForAws(request, auth, transport.headers));
  }

  const tokens = new TokenCache(
    auth.type === 'smart'
      ? smartGrant(auth, transport, base)
      : auth.type === 'google'
        ? googleGrant(auth, transport)
        : clientSecretGrant(auth, transport),
  );
  return async (request) => {
    const token = await tokens.get();
    const answer = await sendWith(request, `Bearer ${token}`);
    if (answer.status !== 401) return answer;
    tokens.discard(token);
    return sendWith(request, `Bearer ${await tokens.get()}`);
  };
}
