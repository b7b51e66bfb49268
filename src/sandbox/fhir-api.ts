import type { IncomingHttpHeaders } from 'node:http';
import {
  allOk,
  badRequest,
  getStatus,
  isOk,
  normalizeOperationOutcome,
  OperationOutcomeError,
} from '@medplum/core';
import {
  FhirRouter,
  type FhirRequest,
  type HttpMethod,
  type RestInteraction,
} from '@medplum/fhir-router';
import type { Bundle, BundleEntry, OperationOutcome, Resource } from '@medplum/fhirtypes';
import { CAPABILITIES } from './capabilities.js';
import { hideDecimals } from './decimals.js';
import { historyPage, searchPage } from './listings.js';
import { Repository } from './repository.js';

/** The routes that the router serves itself. The others are replaced here, or left out. */
const ROUTERS_OWN: RestInteraction[] = ['batch', 'create', 'read', 'vread', 'update', 'delete'];

export interface ApiRequest {
  method: string;
  /** Below the base, with the query: `Patient?name=x`. */
  path: string;
  headers: IncomingHttpHeaders;
  body?: unknown;
  /** The server's URL as this client knows it. */
  base: string;
}

export interface ApiResponse {
  status: number;
  body?: Resource;
  /** The version that was read or written, if the request was about one resource. */
  version?: VersionFacts;
}

interface VersionFacts {
  location: string;
  etag: string;
  lastModified: string;
}

/** The FHIR interactions, apart from HTTP. */
export class FhirApi {
  readonly #router = new FhirRouter();
  readonly #repository = new Repository();
  readonly #medplumLimits: boolean;
  #turn: Promise<unknown> = Promise.resolve();
  #base = '';

  constructor(medplumLimits: boolean) {
    this.#medplumLimits = medplumLimits;
    const { routes } = this.#router.router;
    const kept = routes.filter(({ data }) => data && ROUTERS_OWN.includes(data.interaction));
    routes.splice(0, routes.length, ...kept);
    this.#addRoutes();
  }

  /** Requests take turns, so that none sees a part of another's transaction. */
  handle(request: ApiRequest): Promise<ApiResponse> {
    const response = this.#turn.then(() => this.#route(request)).catch(failure);
    this.#turn = response;
    return response;
  }

  #addRoutes(): void {
    const add = (
      method: HttpMethod,
      path: string,
      interaction: RestInteraction,
      answer: (request: FhirRequest) => Resource,
    ): void =>
      this.#router.add(
        method,
        path,
        (request) => Promise.resolve([allOk, answer(request)]),
        interaction,
      );
    const search = ({ params, query, body }: FhirRequest): Bundle =>
      searchPage(
        this.#repository.table(params.type!),
        { ...query, ...(body as object) },
        this.#base,
      );
    const history = ({ params, query }: FhirRequest): Bundle =>
      historyPage(this.#repository.table(params.type!), params.id, query, this.#base);

    add('GET', 'metadata', 'operation', () => CAPABILITIES);
    add('GET', ':type', 'search-type', search);
    add('POST', ':type/_search', 'search-type', search);
    add('GET', ':type/_history', 'history-type', history);
    add('GET', ':type/:id/_history', 'history-instance', history);
  }

  async #route(request: ApiRequest): Promise<ApiResponse> {
    const { method, path, headers, base } = request;
    this.#base = base;
    const isMinimal = String(headers.prefer).includes('return=minimal');
    if (method === 'POST' && /^\/?(\?|$)/.test(path)) {
      return { status: 200, body: await this.#runBundle(request, isMinimal) };
    }
    const [outcome, resource] = await this.#callRouter(request);
    const status = statusOf(method, getStatus(outcome), resource);
    const version = versionOf(resource);
    if (isMinimal && method !== 'GET' && version) return { status, version };
    return { status, version, body: resource ?? outcome };
  }

  async #runBundle(request: ApiRequest, isMinimal: boolean): Promise<Bundle> {
    const bundle = request.body as Bundle;
    hideDecimals(bundle);
    const run = async (): Promise<Bundle> => {
      const [, response] = await this.#callRouter(request);
      const { entry: results = [], ...rest } = response as Bundle;
      const entry = results.map((result, index) => {
        const outcome = result.response?.outcome;
        if (bundle.type === 'transaction' && outcome && !isOk(outcome)) {
          throw new OperationOutcomeError(outcome);
        }
        return responseEntry(bundle.entry?.[index]?.request?.method, result, isMinimal);
      });
      return { ...rest, entry };
    };
    return bundle.type === 'transaction' ? this.#repository.withTransaction(run) : run();
  }

  async #callRouter({
    method,
    path,
    headers,
    body,
  }: ApiRequest): Promise<[OperationOutcome, Resource?]> {
    if (!this.#router.find(method as HttpMethod, path)) {
      throw new OperationOutcomeError(badRequest(`The sandbox has no ${method} at this path`));
    }
    const [outcome, resource] = await this.#router.handleRequest(
      {
        method: method as HttpMethod,
        url: path,
        pathname: '',
        params: {},
        query: {},
        headers,
        body,
        // The router's limits come with its transaction mode. Without that it runs a transaction as
        // a batch, and #runBundle rolls that back if an entry failed.
        config: { transactions: this.#medplumLimits },
      },
      this.#repository,
    );
    if (!isOk(outcome)) throw new OperationOutcomeError(outcome);
    return [outcome, resource];
  }
}

export function failure(error: unknown): ApiResponse {
  const outcome = normalizeOperationOutcome(error);
  return { status: getStatus(outcome), body: outcome };
}

function responseEntry(
  method: string | undefined,
  result: BundleEntry,
  isMinimal: boolean,
): BundleEntry {
  const { resource, response } = result;
  if (!response?.outcome || !isOk(response.outcome)) return result;
  const status = String(statusOf(method, Number(response.status), resource));
  return {
    resource: isMinimal && method !== 'GET' ? undefined : resource,
    response: { status, ...versionOf(resource) },
  };
}

/** The router answers 200 also to an update that created its resource. */
function statusOf(method: string | undefined, status: number, resource?: Resource): number {
  return method === 'PUT' && resource?.meta?.versionId === '1' ? 201 : status;
}

function versionOf(resource: Resource | undefined): VersionFacts | undefined {
  const { versionId, lastUpdated } = resource?.meta ?? {};
  if (!resource || !versionId || !lastUpdated) return undefined;
  return {
    location: `${resource.resourceType}/${resource.id}/_history/${versionId}`,
    etag: `W/"${versionId}"`,
    lastModified: lastUpdated,
  };
}
