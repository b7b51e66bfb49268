import { isJsonObject } from '../model/json.js';
import type { NativeResource } from '../releases/release.js';
import { isResource, isSuccess, reasonOf, statusError } from './answers.js';
import { FhirError } from './fhir-error.js';

export interface BundleEntry {
  fullUrl?: string;
  resource?: NativeResource;
  search?: { mode?: string };
  request?: { method?: string; url?: string };
  response?: {
    status?: string;
    location?: string;
    etag?: string;
    lastModified?: string;
    outcome?: unknown;
  };
}

/** The part of a Bundle that all releases share. */
export interface Bundle extends NativeResource {
  type?: string;
  total?: number;
  link?: { relation?: string; url?: string }[];
  entry?: BundleEntry[];
}

export interface TransactionEntry {
  fullUrl?: string;
  resource?: { resourceType: string };
  request: { method: string; url: string; ifMatch?: string; ifNoneExist?: string };
}

export interface Written {
  /** As `Type/id`. */
  reference: string;
  versionId?: string;
  /** False for an update, and for a conditional create that found its match. */
  created: boolean;
}

const LOCATION = /(?:^|\/)([A-Z][A-Za-z]+\/[\w.-]+)(?:\/_history\/([^/?]+))?\/?(?:\?.*)?$/;

export function asBundle(resource: unknown, action: string): Bundle {
  const isList = (value: unknown): boolean =>
    value === undefined || (Array.isArray(value) && value.every(isJsonObject));
  if (isResource(resource) && resource.resourceType === 'Bundle') {
    if (isList(resource.entry) && isList(resource.link)) return resource;
  }
  throw malformed(action, 'is not a well-formed Bundle');
}

export function nextLinkOf(bundle: Bundle): string | undefined {
  return bundle.link?.find(({ relation }) => relation === 'next')?.url;
}

/** The resources that matched, without those included and without the server's remarks. */
export function matchesOf(bundle: Bundle): NativeResource[] {
  return (bundle.entry ?? [])
    .filter(({ search }) => (search?.mode ?? 'match') === 'match')
    .map(({ resource }) => resource)
    .filter(isResource)
    .filter(({ resourceType }) => resourceType !== 'OperationOutcome');
}

/** The entries of the answer to a batch or transaction, which has one for each that was sent. */
export function responseEntries(bundle: Bundle, sent: number, action: string): BundleEntry[] {
  const entries = bundle.entry ?? [];
  // Some DSTU2 servers put a remark on the whole transaction before the entries.
  const [first] = entries;
  const hasRemark =
    entries.length === sent + 1 && first?.resource?.resourceType === 'OperationOutcome';
  if (hasRemark) return entries.slice(1);
  if (entries.length === sent) return entries;
  throw malformed(action, `has ${entries.length} entries for the ${sent} that were sent`);
}

export function statusOf(entry: BundleEntry): number {
  return Number.parseInt(entry.response?.status ?? '', 10);
}

export function assertSucceeded(entry: BundleEntry, action: string): void {
  const status = statusOf(entry);
  if (Number.isNaN(status)) throw malformed(action, 'has no status');
  if (!isSuccess(status)) {
    throw statusError(status, action, reasonOf(entry.response?.outcome ?? entry.resource));
  }
}

/** What became of each entry of a transaction. Throws for an entry that failed. */
export function writtenBy(response: Bundle, sent: readonly TransactionEntry[]): Written[] {
  const entries = responseEntries(response, sent.length, 'a transaction');
  const action = (index: number): string => `entry ${index + 1} of a transaction`;
  entries.forEach((entry, index) => assertSucceeded(entry, action(index)));
  return sent.map(({ request }, index) => toWritten(entries[index]!, request.url, action(index)));
}

function toWritten(entry: BundleEntry, requestUrl: string, action: string): Written {
  const { resource, response, fullUrl } = entry;
  const [target = ''] = requestUrl.split('?');
  const [type] = target.split('/');
  const returned = resource?.resourceType === type ? resource : undefined;
  const locations = [response?.location, returned?.id && `${type}/${returned.id}`, fullUrl, target];
  const [, reference, version] =
    locations.map((location) => LOCATION.exec(location ?? '')).find(Boolean) ?? [];
  if (!reference?.startsWith(`${type}/`)) {
    throw malformed(action, `does not say where the ${type} is`);
  }
  const etag = response?.etag?.replace(/^(W\/)?"|"$/g, '');
  const versionId = version ?? etag ?? returned?.meta?.versionId;
  return { reference, ...(versionId && { versionId }), created: statusOf(entry) === 201 };
}

/** A FHIR server did answer, so like a 5xx this may concern one request and not the others. */
export function malformed(action: string, fault: string): FhirError {
  const message = `The FHIR server's answer to ${action} ${fault}`;
  return new FhirError(message, { kind: 'server', code: 'not-fhir' });
}
