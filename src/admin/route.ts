import type { FastifyReply } from 'fastify';
import type { z } from 'zod';
import type { Gateway } from '../gateway/gateway.js';
import type { Services } from '../gateway/services.js';
import type { JsonObject, MessageError, StoredMessage } from '../queue/message.js';
import type { Fault, Role } from './api-types.js';
import { faultOf } from './views.js';

export interface Caller {
  name: string;
  role: Role;
}

export interface Call<Query> {
  gateway: Gateway;
  services: Services;
  caller: Caller;
  /** The `:id` of the path. */
  id: string;
  query: Query;
  body: Buffer;
  reply: FastifyReply;
  /** Records who did what. It comes before the deed, so that none goes unrecorded. */
  audit: (action: string, detail?: JsonObject) => Promise<void>;
}

/** One route. The server and the OpenAPI document are both made from these. */
export interface Route<Schema extends z.ZodObject = z.ZodObject> {
  method: 'GET' | 'POST' | 'PUT';
  path: string;
  /** The name that generated clients give it. */
  operationId: string;
  /** By status. A body that is not JSON has no schema. Any other status comes with an `Error`. */
  answers: Readonly<Record<number, z.ZodType | undefined>>;
  summary: string;
  role: Role | 'anyone';
  query?: Schema;
  /** The media type of the request's body, if it takes one. */
  takes?: string;
  /** The status of success; 200 unless given. */
  status?: number;
  /** The media type of the answer; JSON unless given. */
  gives?: string;
  handle(call: Call<z.output<Schema>>): unknown;
}

export const HL7_TYPE = 'x-application/hl7-v2+er7';

export function route<Schema extends z.ZodObject>(declared: Route<Schema>): Route {
  return declared;
}

/** A request that is refused. The text may quote it, so it is never logged. */
export class HttpError extends Error {
  readonly fault: Fault;

  constructor(
    readonly status: number,
    error: MessageError,
  ) {
    super(error.code);
    this.fault = faultOf(error);
  }
}

export function badRequest(text: string): HttpError {
  return new HttpError(400, { code: 'bad-request', text });
}

/** One of the configured feeds or destinations, by the name that a request gives. */
export function named<T>(kind: string, name: string, all: ReadonlyMap<string, T>): T {
  const found = all.get(name);
  if (found) return found;
  const names = [...all.keys()].join(', ') || 'none';
  throw badRequest(`There is no ${kind} named ${name}; the config has ${names}.`);
}

export async function storedMessage({ queue }: Services, id: string): Promise<StoredMessage> {
  const message = await queue.messages.get(id);
  if (message) return message;
  if (await queue.messages.hasExpired(id)) {
    const text = `The message ${id} has expired: it finished longer ago than the retention.`;
    throw new HttpError(410, { code: 'expired', text });
  }
  throw new HttpError(404, { code: 'not-found', text: `There is no message ${id}.` });
}
