import { MatchError } from '../fhir/resources/errors.js';
import { FhirError } from '../fhir/rest/fhir-error.js';
import { HookError } from '../gateway/channels/hooks.js';
import { describeFault } from '../gateway/inbound/validate.js';
import { SubprocessDied } from '../gateway/subprocess/subprocess.js';
import { QueueError, WORKER_KILLED } from '../queue/index.js';
import { Hl7Error } from '../v2/problem.js';
import { HttpError } from './route.js';

/** How an error is answered; undefined if it is a fault of ours. */
export function asHttpError(error: unknown, bodyLimit: number): HttpError | undefined {
  if (error instanceof HttpError) return error;
  if (error instanceof Hl7Error || error instanceof HookError) {
    return new HttpError(422, describeFault(error));
  }
  const { message: text, statusCode = 500 } = error as Error & { statusCode?: number };
  if (error instanceof SubprocessDied) return new HttpError(422, { code: WORKER_KILLED, text });
  if (error instanceof MatchError) return new HttpError(422, { code: error.code, text });
  if (error instanceof FhirError) return new HttpError(502, { code: `fhir-${error.code}`, text });
  if (error instanceof QueueError) {
    return new HttpError(error.code === 'bad-cursor' ? 400 : 503, { code: error.code, text });
  }
  if (statusCode === 413) {
    const limit = `The body is over ${bodyLimit} bytes (limits.httpBody).`;
    return new HttpError(413, { code: 'too-large', text: limit });
  }
  return statusCode < 500 ? new HttpError(statusCode, { code: 'bad-request', text }) : undefined;
}
