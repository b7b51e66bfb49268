import type { ServiceRequest } from 'fhir/r4.js';
import type { Agreement } from './concepts.js';

/** When an order is first due, whichever form its `occurrence[x]` has. */
export function startOf(order: ServiceRequest): string | undefined {
  const timing = order.occurrenceTiming;
  return (
    order.occurrenceDateTime ??
    order.occurrencePeriod?.start ??
    timing?.repeat?.boundsPeriod?.start ??
    timing?.event?.[0]
  );
}

/** Whether two FHIR times agree, at the precision of the coarser: a date agrees with its hours. */
export function isSameTime(a?: string, b?: string): Agreement {
  if (!a || !b) return undefined;
  if (a.includes('T') && b.includes('T')) return Date.parse(a) === Date.parse(b);
  return a.startsWith(b) || b.startsWith(a);
}
