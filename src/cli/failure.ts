import { ConfigError } from '../config/config-error.js';
import { FhirError } from '../fhir/rest/fhir-error.js';
import { HookModuleError } from '../gateway/channels/hooks.js';
import { ListenError } from '../gateway/runtime/listen-error.js';
import { QueueError } from '../queue/errors.js';
import { UsageError } from './usage-error.js';

const SETUP_ERRORS = [UsageError, ConfigError, HookModuleError, ListenError];

/** What to tell the user of an error that ended a command; undefined if it is a fault of ours. */
export function describeFailure(error: unknown): { text: string; exitCode: number } | undefined {
  if (error instanceof QueueError) {
    return { text: error.message, exitCode: error.transient ? 1 : 2 };
  }
  if (error instanceof FhirError) {
    return { text: [error.message, error.detail].filter(Boolean).join(': '), exitCode: 1 };
  }
  if (!SETUP_ERRORS.some((kind) => error instanceof kind)) return undefined;
  return { text: (error as Error).message, exitCode: 2 };
}
