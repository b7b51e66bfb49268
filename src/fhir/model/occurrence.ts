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

/** Whether the order has a repeat pattern, such as every six hours, or several due times. */
export function repeats({ occurrenceTiming }: ServiceRequest): boolean {
  const { count, period, dayOfWeek, timeOfDay, when, boundsPeriod } =
    occurrenceTiming?.repeat ?? {};
  if (count !== undefined) return count > 1;
  const isDaily = (timeOfDay ?? when) !== undefined && boundsPeriod?.end !== undefined;
  const isPattern = period !== undefined || dayOfWeek !== undefined || isDaily;
  return isPattern || (occurrenceTiming?.event?.length ?? 0) > 1;
}

/** Whether the order is for several occurrences: it repeats, or its quantity is above one. */
export function isSeries(order: ServiceRequest): boolean {
  return repeats(order) || Number(order.quantityQuantity?.value ?? 1) > 1;
}

/** How many occurrences a series is for, if it says so. */
export function statedCount(order: ServiceRequest): number | undefined {
  if (!repeats(order)) return Number(order.quantityQuantity?.value ?? 1);
  const { repeat, event = [] } = order.occurrenceTiming ?? {};
  return repeat?.count ?? (event.length > 1 && !repeat?.period ? event.length : undefined);
}
