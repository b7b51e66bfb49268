import { isJsonObject } from '../../fhir/model/json.js';
import { ErrorCode, type Problem } from '../../v2/problem.js';
import type { Context } from './context.js';

const MAX_STRING = 1_000_000;
const REPLACEMENT = '\uFFFD';
/* eslint-disable no-control-regex -- these are the characters that FHIR forbids */
const HAS_CONTROL = /[\0-\x08\x0b\x0c\x0e-\x1f]/;
const CONTROLS = /[\0-\x08\x0b\x0c\x0e-\x1f]/g;
/* eslint-enable no-control-regex */

/**
 * Makes every string of the drafts one that FHIR allows: not blank, without control characters,
 * and at most 1 MB. Few messages can break these rules, so the others are spared the walk.
 */
export function legalizeText(context: Context, drafts: object): void {
  const { segments, delimiters } = context.message;
  const isSuspect = segments.some((segment) => {
    const line = segment.toString();
    return (
      line.length > MAX_STRING || line.includes(delimiters.escape, 8) || HAS_CONTROL.test(line)
    );
  });
  if (!isSuspect) return;
  const complaints = new Set<string>();
  walk(drafts, complaints);
  for (const text of complaints)
    context.warnings.push({ code: ErrorCode.dataType, text } satisfies Problem);
}

function walk(node: object, complaints: Set<string>): void {
  const elements = node as Record<string, unknown>;
  for (const name in elements) {
    const value = elements[name];
    if (typeof value === 'string') {
      if (name !== 'data') elements[name] = legal(value, complaints);
    } else if (Array.isArray(value) || isJsonObject(value)) {
      walk(value, complaints);
    }
  }
}

function legal(sent: string, complaints: Set<string>): string {
  let text = sent;
  if (HAS_CONTROL.test(text)) {
    complaints.add('The message has control characters, which FHIR forbids; each became U+FFFD');
    text = text.replace(CONTROLS, REPLACEMENT);
  }
  if (text.length > MAX_STRING) {
    complaints.add(`A text was cut to FHIR's limit of ${MAX_STRING} characters`);
    text = text.slice(0, MAX_STRING);
  }
  return text === '' ? text : text.trim() || REPLACEMENT;
}
