import { request as httpRequest } from 'node:http';
import { request as httpsRequest, type RequestOptions } from 'node:https';
import { text as readText } from 'node:stream/consumers';

export const TOKENS = [
  { name: 'nurse', token: 'read-only-token-0123', role: 'read-only' },
  { name: 'engineer', token: 'operator-token-01234', role: 'operator' },
];
export const [READER, OPERATOR] = TOKENS.map(({ token }) => ({ authorization: `Bearer ${token}` }));

/** Unlike fetch, it sends whatever Host and Origin it is given. */
export function call(
  base: string | undefined,
  line: string,
  { body, ...options }: RequestOptions & { body?: string | Buffer } = {},
) {
  const [method, path] = line.split(' ');
  const request = base!.startsWith('https') ? httpsRequest : httpRequest;
  return new Promise<{ status: number; headers: any; text: string; json: any }>(
    (resolve, reject) => {
      request(base + path, { method, agent: false, ...options }, async (response) => {
        const text = await readText(response);
        const json = response.headers['content-type']?.includes('json')
          ? JSON.parse(text)
          : undefined;
        resolve({ status: response.statusCode!, headers: response.headers, text, json });
      })
        .on('error', reject)
        .end(body);
    },
  );
}
