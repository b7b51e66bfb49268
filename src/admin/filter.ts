import { z } from 'zod';
import type { MessageFilter } from '../queue/index.js';
import { MESSAGE_STATES } from '../queue/message.js';

const term = z.string().trim().min(1).max(500).optional();
const state = z.enum(MESSAGE_STATES);
const time = z
  .union([z.iso.datetime({ offset: true }), z.iso.date()], {
    error: 'must be a date, or a time with its offset, such as 2026-03-02T08:00:00Z',
  })
  .optional();

/** The search parameters of the API, which are also the flags of `ordergate messages`. */
export const filterSchema = z
  .strictObject({
    number: term.describe('A placer, filler, group or accession number.'),
    patient: term.describe('The value of a patient identifier.'),
    controlId: term.describe('MSH-10.'),
    order: term.describe('A reference, such as ServiceRequest/7.'),
    state: z
      .string()
      .transform((text) => text.split(','))
      .pipe(z.array(state))
      .optional()
      .describe(`Some of ${MESSAGE_STATES.join(', ')}, parted by commas.`),
    feed: term,
    destination: term,
    direction: z.enum(['in', 'out']).optional(),
    error: term.describe('The code of a failure, such as order-not-found.'),
    since: time.describe('Received at or after.'),
    until: time.describe('Received before.'),
  })
  .refine(({ feed, destination }) => !feed || !destination, {
    path: ['destination'],
    error: 'cannot go with a feed, as no message has both',
  })
  .refine(
    ({ feed, destination, direction }) => !(direction === 'in' ? destination : direction && feed),
    {
      path: ['direction'],
      error: 'is in for a feed, and out for a destination',
    },
  );

export type Filter = z.output<typeof filterSchema>;

export const pageSchema = z.strictObject({
  limit: z.coerce.number().int().min(1).max(500).optional().describe('50 unless given.'),
  cursor: term.describe('The `next` of the page before.'),
});

export function toMessageFilter(filter: Filter): MessageFilter {
  const { number, patient, controlId, order, state, feed, destination, since, until } = filter;
  return {
    ...{ number, patient, controlId, order, state },
    channel: feed ?? destination,
    direction: feed ? 'in' : destination ? 'out' : filter.direction,
    errorCode: filter.error,
    since: since === undefined ? undefined : Date.parse(since),
    until: until === undefined ? undefined : Date.parse(until),
  };
}

/** What is wrong with some parameters, each by its name. */
export function describeIssues({ issues }: z.ZodError): string {
  return issues
    .map(({ path, message }) => [path[0], message].filter(Boolean).join(': '))
    .join('; ');
}
