import { z } from 'zod';
import { BadValue, suggest } from '../faults.js';

export type Value<T> = z.ZodType<T>;

/** Makes a transform of a function that throws `BadValue`. */
export function checked<In, Out>(
  read: (input: In) => Out,
): (input: In, context: z.RefinementCtx) => Out {
  return (input, context) => {
    try {
      return read(input);
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      context.addIssue({ code: 'custom', message: error.message, path: [...error.at] });
      return z.NEVER;
    }
  };
}

function expecting(what: string): { error: (issue: { input?: unknown }) => string } {
  return { error: ({ input }) => (input === undefined ? 'is required' : `must be ${what}`) };
}

/** Keys that are all known. Each unknown one is an issue of its own, which lists the known. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape> {
  const known = Object.keys(shape);
  const unknownKey = z.unknown().refine(() => false, { params: { known } });
  return z
    .object(shape, expecting(`keys, such as "${known[0]}: ..."`))
    .catchall(unknownKey)
    .meta({ additionalProperties: false });
}

export function textOfIssue(issue: z.core.$ZodIssue): string {
  const known = issue.code === 'custom' && (issue.params?.known as string[] | undefined);
  return known ? `unknown key; ${suggest(String(issue.path.at(-1)), known)}` : issue.message;
}

export function list<T>(item: Value<T>): z.ZodArray<Value<T>> {
  return z.array(item, expecting('a list, with "- " before each item'));
}

/** Keys of the user's own choosing. */
export function table<T>(value: Value<T>): Value<Record<string, T>> {
  return z.record(z.string(), value, expecting('keys, each with a value'));
}

/**
 * A value with several forms. `pick` tells which was meant, so that the errors are those of that
 * form alone, where a union would report why each form failed.
 */
export function forms<const Forms extends readonly z.ZodType[]>(
  options: Forms,
  pick: (input: unknown) => Forms[number],
): Value<z.output<Forms[number]>> {
  const schema = z.unknown().transform((input, context) => {
    const form = checked(pick)(input, context);
    if (context.issues.length > 0) return z.NEVER;
    const { data, error } = form.safeParse(input);
    for (const issue of error?.issues ?? []) {
      context.addIssue({ code: 'custom', message: textOfIssue(issue), path: issue.path });
    }
    return data as z.output<Forms[number]>;
  });
  FORMS.set(schema, options);
  return schema;
}

/** The forms of each such value, for the JSON Schema. */
export const FORMS = new WeakMap<object, readonly z.ZodType[]>();

/** A list that is not empty, or its only item. */
export function oneOrMore<T>(item: Value<T>): Value<T[]> {
  const one = item.transform((value) => [value]);
  const more = list(item).min(1, 'is an empty list; add to it, or leave it out');
  return forms([one, more], (input) => (Array.isArray(input) ? more : one));
}

export function hasKeys(input: unknown): input is Record<string, unknown> {
  return typeof input === 'object' && input !== null && !Array.isArray(input);
}
