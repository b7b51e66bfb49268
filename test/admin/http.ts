import { request as httpRequest } from 'node:http';
import { request as httpsRequest, type RequestOptions } from 'node:https';
import { text as readText } from 'node:stream/consumers';
import { expect } from 'chai';
import { errorAnswer } from '../../src/admin/api-types.js';
import { allRoutes } from '../../src/admin/routes/index.js';
import { probeRoutes } from '../../src/admin/routes/status.js';

const ROUTES = allRoutes(probeRoutes(async () => ''));

export const TOKENS = [
  { name: 'nurse', token: 'read-only-token-0123', role: 'read-only' },
  { name: 'engineer', token: 'operator-token-01234', role: 'operator' },
];
export const [READER, OPERATOR] = TOKENS.map(({ token }) => ({ authorization: `Bearer ${token}` }));

/** Fails if an answer lacks a field of its documented schema, or has one that the schema lacks. */
function checkAnswer(line: string, status: number, json: unknown) {
  const isCalled = (route: string) =>
    new RegExp(`^${route.replace(/:\w+/g, '[^/]+')}(\\?|$)`).test(line);
  const route = ROUTES.find(({ method, path }) => isCalled(`${method} ${path}`));
  const schema = route?.answers[status] ?? errorAnswer;
  expect(schema.parse(json), line).to.eql(json);
}

/** Unlike fetch, it sends whatever Host and Origin it is given. */
export async function call(
  base: string | undefined,
  line: string,
  { body, ...options }: RequestOptions & { body?: string | Buffer } = {},
) {
  const [method, path] = line.split(' ');
  const request = base!.startsWith('https') ? httpsRequest : httpRequest;
  const answer = await new Promise<{ status: number; headers: any; text: string; json: any }>(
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
  if (answer.json) checkAnswer(line, answer.status, answer.json);
  return answer;
}
