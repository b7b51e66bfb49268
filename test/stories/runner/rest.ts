// Small clients for FHIR REST and for the gateway's HTTP API, which share no code with the product.
import type { Bundle, Resource } from 'fhir/r4.js';
import type { Page } from '../../../src/admin/api-types.js';

const TIMEOUT = 30_000;

class Refusal extends Error {
  constructor(
    readonly status: number,
    text: string,
  ) {
    super(text);
  }
}

async function request<T>(url: string, method = 'GET', body?: object): Promise<T> {
  const headers: Record<string, string> = { 'cache-control': 'no-cache' };
  if (body) headers['content-type'] = 'application/fhir+json';
  const signal = AbortSignal.timeout(TIMEOUT);
  const response = await fetch(url, { method, headers, signal, body: JSON.stringify(body) });
  const { status, ok } = response;
  const text = await response.text();
  if (!ok) throw new Refusal(status, `${method} ${url} gave ${status}: ${text.slice(0, 300)}`);
  return text && JSON.parse(text);
}

export const referenceTo = ({ resourceType, id }: Resource) => `${resourceType}/${id}`;

export type Fhir = ReturnType<typeof fhirClient>;

export function fhirClient(base: string) {
  return {
    /** Undefined if it is missing or deleted. */
    read: (reference: string) =>
      request<Resource>(`${base}/${reference}`).catch((error: unknown) => {
        if (error instanceof Refusal && [404, 410].includes(error.status)) return undefined;
        throw error;
      }),

    async search(query: string) {
      const resources: Resource[] = [];
      for (let url: string | undefined = `${base}/${query}&_count=200`; url;) {
        const { entry = [], link = [] }: Bundle = await request(url);
        resources.push(...entry.flatMap(({ resource }) => resource ?? []));
        url = link.find(({ relation }) => relation === 'next')?.url;
      }
      return resources;
    },

    /** One transaction, so that no poll sees half of it. */
    write(resources: Resource[]) {
      const entry = resources.map((resource) => ({
        fullUrl: `${base}/${referenceTo(resource)}`,
        resource,
        request: { method: 'PUT', url: referenceTo(resource) },
      }));
      return request(base, 'POST', { resourceType: 'Bundle', type: 'transaction', entry });
    },
  };
}

export function apiClient(base: string) {
  return {
    get: <T>(path: string) => request<T>(base + path),
    post: (path: string) => request(base + path, 'POST'),

    /** Every page of a list. */
    async list<T>(path: string, filter: Record<string, string> = {}) {
      const items: T[] = [];
      let cursor: string | null = '';
      while (cursor !== null) {
        const query = new URLSearchParams({ ...filter, limit: '500', cursor });
        const page: Page<T> = await request(`${base}${path}?${query}`);
        items.push(...page.items);
        cursor = page.next;
      }
      return items;
    },
  };
}
