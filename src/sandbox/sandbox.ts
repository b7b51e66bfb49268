import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { parse as parseForm } from 'node:querystring';
import { badRequest, notFound, OperationOutcomeError } from '@medplum/core';
import { isJsonObject, parseFhir, stringifyFhir } from '../fhir/model/json.js';
import { failure, FhirApi, type ApiResponse } from './fhir-api.js';

const BASE_PATH = /^\/fhir(?:\/|(?=\?)|$)/;
const MAX_BODY_SIZE = 64 * 1024 * 1024;
/** Longer than clients keep an idle connection, so that the server never closes one under them. */
const KEEP_ALIVE_TIMEOUT = 65_000;

export interface SandboxOptions {
  /** 0 takes a free one. */
  port: number;
  host?: string;
  /** Refuse what Medplum does: over 8 entries in a transaction with a condition, or over 50 updates. */
  medplumLimits?: boolean;
}

export interface Sandbox {
  /** The FHIR base URL. */
  url: string;
  close(): Promise<void>;
}

/** Starts an empty FHIR R4 server that keeps its data in memory and has no access control. */
export async function startSandbox(options: SandboxOptions): Promise<Sandbox> {
  const { port, host = '127.0.0.1', medplumLimits = false } = options;
  const api = new FhirApi(medplumLimits);
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_TIMEOUT }, (request, response) => {
    const base = `http://${request.headers.host}/fhir`;
    answer(api, request, base)
      .catch(failure)
      .then((result) => send(response, result, base))
      .catch(() => response.destroy());
  });
  await once(server.listen(port, host), 'listening');
  const address = server.address() as AddressInfo;
  return {
    url: `http://${isIPv6(host) ? `[${host}]` : host}:${address.port}/fhir`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

async function answer(api: FhirApi, request: IncomingMessage, base: string): Promise<ApiResponse> {
  const { method = 'GET', url = '', headers } = request;
  if (!BASE_PATH.test(url)) throw new OperationOutcomeError(notFound);
  const path = url.replace(BASE_PATH, '');
  if (method !== 'POST' && method !== 'PUT') return api.handle({ method, path, headers, base });
  const text = await readText(request);
  const isForm = /^\w+\/_search(\?|$)/.test(path);
  const body = isForm ? parseForm(text) : parseResource(text);
  return api.handle({ method, path, headers, base, body });
}

async function readText(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  // An oversized body is read to its end but not kept, so that the client gets to hear the refusal.
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= MAX_BODY_SIZE) chunks.push(chunk);
  }
  if (size > MAX_BODY_SIZE) {
    throw new OperationOutcomeError(badRequest(`The body is over ${MAX_BODY_SIZE} bytes`));
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

function parseResource(text: string): unknown {
  let json: unknown;
  try {
    json = parseFhir(text);
  } catch (error) {
    throw new OperationOutcomeError(
      badRequest(`The body is not JSON: ${(error as Error).message}`),
    );
  }
  if (isJsonObject(json) && typeof json.resourceType === 'string') return json;
  throw new OperationOutcomeError(badRequest('The body has no resourceType'));
}

function send(
  response: ServerResponse,
  { status, body, version }: ApiResponse,
  base: string,
): void {
  response.statusCode = status;
  if (version) {
    response.setHeader('etag', version.etag);
    response.setHeader('last-modified', new Date(version.lastModified).toUTCString());
    if (response.req.method !== 'GET')
      response.setHeader('location', `${base}/${version.location}`);
  }
  if (body) response.setHeader('content-type', 'application/fhir+json; charset=utf-8');
  response.end(body && stringifyFhir(body));
}
