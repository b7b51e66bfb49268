import type { ServiceRequest } from 'fhir/r4.js';
import { EXTENSION_BASE } from '../../../fhir/model/names.js';
import type { Value } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { PRIORITY, PRIORITY_WORDS } from '../../tables/timing.js';
import type { Context } from '../context.js';
import { warnOfConflict } from './timing-sources.js';

const TIMING_CRITICAL = /^T[SMHDWL]\d+$/;

export type Priority = Pick<ServiceRequest, 'priority' | '_priority' | 'asNeededBoolean'>;

/** The first priority that is one decides. A stat that loses so must not go unnoticed. */
export function readPriority(context: Context, values: Value[]): Priority {
  const result: Priority = {};
  let decisive: Value | undefined;
  for (const value of values) {
    const isRival = decisive !== undefined && decisive.position.field !== value.position.field;
    const sent = context.code(value).toUpperCase();
    for (const code of PRIORITY_WORDS.has(sent) ? [sent] : sent.split(' ')) {
      const coded = PRIORITY.get(TIMING_CRITICAL.test(code) ? 'T' : code);
      const priority = coded ?? PRIORITY_WORDS.get(code);
      if (code === 'PRN') {
        result.asNeededBoolean = true;
      } else if (priority && !decisive) {
        result.priority = priority;
        // FHIR's `urgent` stands for several codes, and export sends the one that came.
        if (coded === 'urgent') {
          result._priority = {
            extension: [{ url: `${EXTENSION_BASE}priority-code`, valueCode: code }],
          };
        }
        decisive = value;
      } else if (priority && isRival && priority !== result.priority) {
        warnOfConflict(context, value, decisive as Value);
      } else if (!priority && code !== '' && !isRival) {
        context.unusable(value, 'a priority (S, A, T, P, R)', ErrorCode.tableValue);
      }
    }
  }
  return result;
}
