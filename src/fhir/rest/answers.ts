import { STATUS_CODES } from 'node:http';
import { isJsonObject, parseFhir, type JsonObject } from '../model/json.js';
import type { NativeResource } from '../releases/release.js';
import { FhirError, type FhirErrorKind } from './fhir-error.js';
import type { HttpAnswer } from './transport.js';

const OUTAGE_STATUSES = new Set([401, 403, 407, 408, 429]);
const CONFLICT_STATUSES = new Set([409, 412]);
const MAX_TEXT_READ = 16_384;
/** One wrong header must not stop all orders for days. */
const MAX_RETRY_AFTER = 15 * 60_000;

export function isSuccess(status: number): boolean {
  return status >= 200 && status < 300;
}

export function isResource(value: unknown): value is NativeResource {
  return isJsonObject(value) && typeof value.resourceType === 'string';
}

/** The body as a JSON object, whatever its content type claims. */
export function jsonOf(answer: HttpAnswer): JsonObject | undefined {
  try {
    const value = parseFhir(answer.text);
    return isJsonObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The resource in a successful answer. `action` names the request in errors: "a search". */
export function resourceOf(answer: HttpAnswer, action: string, types: string[]): NativeResource {
  if (!isSuccess(answer.status)) throw failureOf(answer, action);
  const body = jsonOf(answer);
  if (isResource(body) && types.includes(body.resourceType)) return body;
  throw notFhir(answer, action);
}

/** The error for an answer whose status is not 2xx. */
export function failureOf(answer: HttpAnswer, action: string): FhirError {
  const { status } = answer;
  if (status < 400) {
    const message = `The FHIR server redirected ${action} (${status}); set fhir.url to its own address`;
    return new FhirError(message, { kind: 'outage', code: 'redirect', status });
  }
  const body = jsonOf(answer);
  // A proxy with nothing behind it says 404 too, and that says nothing about our request.
  if (status === 404 && !isResource(body)) return notFhir(answer, action);
  return statusError(status, action, reasonOf(body) || plainText(answer), retryAfterOf(answer));
}

export function statusError(
  status: number,
  action: string,
  detail: string,
  retryAfter?: number,
): FhirError {
  const message = `The FHIR server answered ${action} with ${statusText(status)}`;
  return new FhirError(message, {
    kind: kindOf(status),
    code: 'status',
    status,
    detail,
    retryAfter,
  });
}

export function notFhir(answer: HttpAnswer, action: string): FhirError {
  const { status } = answer;
  const found = /^\s*<(!doctype )?html/i.test(answer.text) ? 'an HTML page' : 'something else';
  return new FhirError(
    `Expected FHIR JSON in answer to ${action}, but got ${found} (${statusText(status)}); check fhir.url`,
    {
      kind: 'outage',
      code: 'not-fhir',
      status,
      detail: reasonOf(jsonOf(answer)) || plainText(answer),
    },
  );
}

export function statusText(status: number): string {
  return `${status} ${STATUS_CODES[status] ?? ''}`.trim();
}

/** `Retry-After` in milliseconds. A date is read against the server's clock, not ours. */
export function retryAfterOf(answer: HttpAnswer): number | undefined {
  const value = answer.header('retry-after')?.trim();
  if (!value) return undefined;
  const wait = /^\d+(\.\d+)?$/.test(value)
    ? Number(value) * 1000
    : Date.parse(value) - (serverDateOf(answer)?.getTime() ?? Date.now());
  return Number.isNaN(wait) ? undefined : Math.min(Math.max(0, wait), MAX_RETRY_AFTER);
}

export function serverDateOf(answer: HttpAnswer): Date | undefined {
  const time = Date.parse(answer.header('date') ?? '');
  return Number.isNaN(time) ? undefined : new Date(time);
}

/** What an OperationOutcome says: its errors, or with none, all of its issues. */
export function reasonOf(outcome: unknown): string {
  if (!isJsonObject(outcome) || !Array.isArray(outcome.issue)) return '';
  const issues = outcome.issue.filter(isJsonObject);
  const errors = issues.filter(({ severity }) => severity === 'error' || severity === 'fatal');
  return (errors.length > 0 ? errors : issues).map(describeIssue).join('; ');
}

function describeIssue(issue: JsonObject): string {
  const details = isJsonObject(issue.details) ? issue.details.text : issue.details;
  const text = strings(details, issue.diagnostics).join(': ') || strings(issue.code).join();
  const places = strings(issue.expression ?? issue.location);
  return places.length > 0 ? `${text} (${places.join(', ')})` : text;
}

function strings(...values: unknown[]): string[] {
  return [...new Set(values.flat().filter((value) => typeof value === 'string'))];
}

function plainText(answer: HttpAnswer): string {
  const text = answer.text.slice(0, MAX_TEXT_READ);
  const isMarkup = text.trimStart().startsWith('<');
  return (isMarkup ? text.replace(/<[^<>]*>/g, ' ') : text).replace(/\s+/g, ' ').trim();
}

function kindOf(status: number): FhirErrorKind {
  if (status >= 500) return 'server';
  if (OUTAGE_STATUSES.has(status)) return 'outage';
  return CONFLICT_STATUSES.has(status) ? 'conflict' : 'refused';
}
