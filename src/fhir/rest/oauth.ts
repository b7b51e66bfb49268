import { isSuccess, jsonOf, retryAfterOf, statusText } from './answers.js';
import { FhirError } from './fhir-error.js';
import type { ClientCredentials } from './options.js';
import type { AccessToken } from './token-cache.js';
import type { HttpAnswer, Transport } from './transport.js';

const ASSUMED_LIFETIME = 300_000;

/** The errors of RFC 6749. Any other text from a token endpoint is kept out of the logs. */
const STANDARD_ERRORS = [
  'invalid_request',
  'invalid_client',
  'invalid_grant',
  'unauthorized_client',
  'unsupported_grant_type',
  'invalid_scope',
];

export function basicAuthorization(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

/** Gets tokens by the client credentials grant, with a client secret. */
export function clientSecretGrant(
  { tokenUrl, clientId, clientSecret, scope, audience }: ClientCredentials,
  transport: Transport,
): () => Promise<AccessToken> {
  const url = new URL(tokenUrl);
  const form = { scope, audience };
  const authorization = basicAuthorization(
    encodeURIComponent(clientId),
    encodeURIComponent(clientSecret),
  );
  const inHeader = (): Promise<HttpAnswer> => askForToken(transport, url, form, { authorization });
  const inForm = (): Promise<HttpAnswer> =>
    askForToken(transport, url, { ...form, client_id: clientId, client_secret: clientSecret });

  // Servers take the secret in one place or the other. The one that worked is tried first.
  let [first, second] = [inHeader, inForm];
  return async () => {
    const answer = await first();
    if (answer.status !== 400 && answer.status !== 401) return tokenOf(answer);
    const otherAnswer = await second();
    if (!isSuccess(otherAnswer.status)) {
      // Of two refusals, the one that got past the secret has the real reason.
      return tokenOf(jsonOf(answer)?.error === 'invalid_client' ? otherAnswer : answer);
    }
    [first, second] = [second, first];
    return tokenOf(otherAnswer);
  };
}

export function askForToken(
  transport: Transport,
  url: URL,
  fields: Record<string, string | undefined>,
  headers: Record<string, string> = {},
): Promise<HttpAnswer> {
  const form = new URLSearchParams({ grant_type: 'client_credentials' });
  for (const [name, value] of Object.entries(fields)) if (value) form.set(name, value);
  return transport.send({
    method: 'POST',
    url,
    headers: {
      ...headers,
      accept: 'application/json',
      'content-type': 'application/x-www-form-urlencoded',
    },
    body: form.toString(),
  });
}

export function tokenOf(answer: HttpAnswer): AccessToken {
  const body = jsonOf(answer) ?? {};
  const { access_token: value, expires_in: seconds } = body;
  if (isSuccess(answer.status) && typeof value === 'string' && value !== '') {
    return { value, lifetime: Number(seconds) > 0 ? Number(seconds) * 1000 : ASSUMED_LIFETIME };
  }
  const reason = STANDARD_ERRORS.find((error) => error === body.error) ?? 'no access token';
  throw new FhirError(
    `The token endpoint answered ${statusText(answer.status)} with ${reason}; check fhir.auth`,
    {
      kind: 'outage',
      code: 'token',
      status: answer.status,
      retryAfter: retryAfterOf(answer),
      detail: typeof body.error_description === 'string' ? body.error_description : '',
    },
  );
}
