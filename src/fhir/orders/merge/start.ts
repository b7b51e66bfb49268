import type { Period, ServiceRequest } from 'fhir/r4.js';
import { isSameTime, startOf } from '../../model/occurrence.js';
import type { Ledger } from '../state/ledger.js';

// A filler may move when an order starts, but not how it repeats.

type Occurrence = Pick<
  ServiceRequest,
  'occurrenceDateTime' | 'occurrencePeriod' | 'occurrenceTiming'
>;

/** The order's `occurrence[x]` with another start. Its repeat pattern stays. */
export function movedStart(order: Occurrence, given: Occurrence, start: string): Occurrence {
  const none = {
    occurrenceDateTime: undefined,
    occurrencePeriod: undefined,
    occurrenceTiming: undefined,
  };
  const from = (period: Period | undefined): Period => ({
    start,
    end: period?.end && Date.parse(period.end) >= Date.parse(start) ? period.end : undefined,
  });
  const { occurrenceTiming: timing } = order;
  if (timing?.event)
    return { ...none, occurrenceTiming: { ...timing, event: timing.event.with(0, start) } };
  if (timing) {
    const { repeat = {} } = timing;
    const hasOtherBounds = repeat.boundsDuration !== undefined || repeat.boundsRange !== undefined;
    const moved = hasOtherBounds
      ? { event: [start] }
      : { repeat: { ...repeat, boundsPeriod: from(repeat.boundsPeriod) } };
    return { ...none, occurrenceTiming: { ...timing, ...moved } };
  }
  const period = from(given.occurrencePeriod ?? order.occurrencePeriod);
  return period.end
    ? { ...none, occurrencePeriod: period }
    : { ...none, occurrenceDateTime: start };
}

const MAX_FORMER_STARTS = 4;

/** Keeps the first start, and the last few, by which the other side may still name the order. */
export function noteFormerStart(
  ledger: Ledger,
  before: ServiceRequest,
  after: ServiceRequest,
): void {
  const former = startOf(before);
  if (!former || isSameTime(former, startOf(after)) !== false) return;
  const [first = former, ...others] = new Set([...(ledger.formerStarts ?? []), former]);
  ledger.formerStarts = [first, ...others.slice(1 - MAX_FORMER_STARTS)];
}
