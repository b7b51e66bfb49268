// A structured clone carries data between processes, and keeps shared objects shared. It would make
// plain objects of a Message, an exact decimal and our errors, so those travel marked.
import { decimal, isJsonObject } from '../../fhir/model/json.js';
import { MatchError } from '../../fhir/resources/errors.js';
import { OtherTrafficError, UnmappedCodeError } from '../../mapping/to-fhir/errors.js';
import { Message } from '../../v2/message.js';
import { Hl7Error } from '../../v2/problem.js';
import { HookError, HookModuleError } from '../channels/hooks.js';

const MARK = '$transferred';
const NO_LIMITS = { segments: Infinity, repetitions: Infinity };

/** Each comes before the one that it extends. */
const ERRORS = [
  ...[UnmappedCodeError, OtherTrafficError, Hl7Error],
  ...[HookError, HookModuleError, MatchError, Error],
];

type Marked =
  | { [MARK]: 'decimal'; digits: string }
  | ({ [MARK]: 'message'; text: string } & Pick<Message, 'charset' | 'warnings'>)
  | { [MARK]: 'error'; kind: number; fields: object };

export function pack(value: unknown): unknown {
  return copy(value, new Map(), (part) => {
    if (part instanceof Number) return { [MARK]: 'decimal', digits: part.toString() };
    if (part instanceof Message) {
      const { charset, warnings } = part;
      return { [MARK]: 'message', text: part.toString(), charset, warnings };
    }
    if (part instanceof Error) {
      const kind = ERRORS.findIndex((type) => part instanceof type);
      const fields = pack({ ...part, name: part.name, message: part.message, stack: part.stack });
      return { [MARK]: 'error', kind, fields };
    }
    // A hook may have put a Date or a URL into a resource.
    return (part as { toJSON?: () => unknown }).toJSON?.();
  });
}

export function unpack(value: unknown): unknown {
  return copy(value, new Map(), (part) => {
    const marked = part as Marked;
    switch (marked[MARK]) {
      case 'decimal':
        return decimal(marked.digits);
      case 'message':
        return new Message(marked.text, NO_LIMITS, marked.charset, marked.warnings);
      case 'error':
        return Object.assign(
          Object.setPrototypeOf(new Error(), (ERRORS[marked.kind] ?? Error).prototype) as Error,
          marked.fields,
        );
    }
  });
}

/** `replace` gives what stands for an object, or undefined if that is to be copied as it is. */
function copy(
  value: unknown,
  copies: Map<object, unknown>,
  replace: (part: object) => unknown,
): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
  if (copies.has(value)) return copies.get(value);
  const keep = <T>(made: T): T => (copies.set(value, made), made);
  const inner = (part: unknown): unknown => copy(part, copies, replace);

  const replacement = replace(value);
  if (replacement !== undefined) return keep(replacement);
  if (value instanceof Set) return keep(new Set([...value].map(inner)));
  if (value instanceof Map) {
    const map = keep(new Map<unknown, unknown>());
    for (const [key, part] of value) map.set(inner(key), inner(part));
    return map;
  }
  if (!isJsonObject(value)) return keep((value as unknown[]).map(inner));
  const object = keep<Record<string, unknown>>({});
  for (const key of Object.keys(value)) object[key] = inner(value[key]);
  return object;
}
