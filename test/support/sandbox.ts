import { FhirClient } from '../../src/fhir/rest/client.js';
import { parseFhir, stringifyFhir } from '../../src/fhir/model/json.js';
import { startSandbox, type SandboxOptions } from '../../src/sandbox/sandbox.js';

export type TestSandbox = Awaited<ReturnType<typeof startTestSandbox>>;

/** An empty FHIR server on a free port, with short ways to put data in and to look at it. */
export async function startTestSandbox(options: Partial<SandboxOptions> = {}) {
  const sandbox = await startSandbox({ port: 0, ...options });
  const client = new FhirClient({ url: sandbox.url });

  async function request(method: string, path: string, body?: unknown, headers = {}) {
    const response = await fetch(`${sandbox.url}/${path}`, {
      method,
      headers: { 'content-type': 'application/fhir+json', ...headers },
      body: body === undefined || typeof body === 'string' ? body : stringifyFhir(body),
    });
    const text = await response.text();
    const json: any = text === '' ? undefined : parseFhir(text);
    return { status: response.status, headers: response.headers, text, body: json };
  }

  async function succeed(method: string, path: string, body?: unknown) {
    const response = await request(method, path, body);
    if (response.status >= 300) throw new Error(`${method} ${path}: ${response.text}`);
    return response.body;
  }

  return {
    url: sandbox.url,
    client,
    request,
    create: (resource: any) => succeed('POST', resource.resourceType, resource),
    update: (resource: any) => succeed('PUT', `${resource.resourceType}/${resource.id}`, resource),
    remove: (reference: string) => succeed('DELETE', reference),
    read: (reference: string): Promise<any> => client.read(reference),
    search: (query: string): Promise<any[]> => client.search(query),
    async close() {
      await client.close();
      await sandbox.close();
    },
  };
}
