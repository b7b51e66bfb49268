import { parseFhir, stringifyFhir, toFhir, type ToFhirOptions } from '../../src/index.js';

/** A message's Bundle as its reader would have it, with short ways to look into it. */
export async function convert(message: string | Buffer, options?: ToFhirOptions) {
  const { bundle, warnings, updates } = await toFhir(message, options);
  const json = bundle && stringifyFhir(bundle);
  const read: any = json && parseFhir(json);
  const entries: any[] = read?.entry ?? [];
  const all = (type: string): any[] =>
    entries.map(({ resource }) => resource).filter(({ resourceType }) => resourceType === type);
  const orders = all('ServiceRequest');
  return {
    ...{ json, bundle: read, warnings, updates, all, orders, order: orders[0] },
    follow: (link: any) => entries.find(({ fullUrl }) => fullUrl === link?.reference)?.resource,
  };
}

/** An order's identifiers of one type. */
export const typed = (order: any, type: string): any[] =>
  (order.identifier ?? []).filter((identifier) => identifier.type?.coding?.[0].code === type);

export const numbers = (order: any, type: string): string[] =>
  typed(order, type).map(({ value }) => value);
