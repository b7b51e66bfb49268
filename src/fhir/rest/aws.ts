import type { AwsCredentials } from './options.js';
import type { HttpRequest } from './transport.js';

/**
 * The request with its Signature Version 4, for HealthLake. AWS wants every `x-amz-` header signed,
 * so `headers` has those that the transport would add.
 */
export async function signForAws(
  request: HttpRequest,
  { region, accessKeyId, secretAccessKey, sessionToken }: AwsCredentials,
  headers: Record<string, string>,
): Promise<HttpRequest> {
  const { default: aws4 } = await import('aws4');
  const { method, url, body } = request;
  const amazons = Object.entries(headers).filter(([name]) => name.startsWith('x-amz-'));
  const signed = aws4.sign(
    {
      service: 'healthlake',
      region,
      method,
      host: url.host,
      path: url.pathname + url.search,
      headers: { ...Object.fromEntries(amazons), ...request.headers },
      body,
    },
    { accessKeyId, secretAccessKey, sessionToken },
  );
  return {
    ...request,
    // The query is sent as it was signed: a paging link has a raw `=` that signing escapes.
    url: new URL(url.origin + signed.path),
    headers: Object.fromEntries(
      Object.entries(signed.headers ?? {}).map(([name, value]) => [
        name.toLowerCase(),
        String(value),
      ]),
    ),
  };
}
