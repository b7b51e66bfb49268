/* eslint-disable @typescript-eslint/require-await -- the router's interface is asynchronous */
import { randomUUID } from 'node:crypto';
import {
  badRequest,
  gone,
  notFound,
  OperationOutcomeError,
  preconditionFailed,
  type SearchRequest,
  type WithId,
} from '@medplum/core';
import {
  FhirRepository,
  type CreateResourceOptions,
  type UpdateResourceOptions,
} from '@medplum/fhir-router';
import type { Bundle, Resource } from '@medplum/fhirtypes';
import { restoreDecimals } from './decimals.js';
import { RESOURCE_TYPES, schemaOf } from './definitions.js';
import { findMatches } from './search.js';
import { Table } from './table.js';
import { invalid, refusal, validate, type Link } from './validation.js';
import type { Version } from './versions.js';

interface Write {
  table: Table;
  version: Version;
  links: Link[];
}

/**
 * The storage behind Medplum's router. Its own memory repository copies what it reads, scans for
 * every search, and cannot roll back. The caller runs one request at a time.
 */
export class Repository extends FhirRepository<undefined> {
  readonly #tables = new Map<string, Table>();
  #uncommitted?: Write[];

  table(type: string): Table {
    let table = this.#tables.get(type);
    if (table) return table;
    if (!RESOURCE_TYPES.has(type)) {
      const text = `"${type}" is not an R4 resource type`;
      const issue = [{ severity: 'error', code: 'not-supported', details: { text } } as const];
      throw new OperationOutcomeError({ ...notFound, issue });
    }
    schemaOf(type);
    table = new Table(type);
    this.#tables.set(type, table);
    return table;
  }

  override generateId(): string {
    return randomUUID();
  }

  override async readResource<T extends Resource>(type: string, id: string): Promise<WithId<T>> {
    return resourceIn<T>(this.table(type).latest(id));
  }

  override async readVersion<T extends Resource>(
    type: string,
    id: string,
    versionId: string,
  ): Promise<WithId<T>> {
    let version = this.table(type).latest(id);
    while (version && String(version.number) !== versionId) version = version.previous;
    return resourceIn<T>(version);
  }

  /** Serves the conditions of writes, which only ask whether there are no, one or several matches. */
  override async search<T extends Resource>(request: SearchRequest<T>): Promise<Bundle<WithId<T>>> {
    if (!request.filters) throw new OperationOutcomeError(badRequest('A condition is empty'));
    const [first, second] = findMatches(this.table(request.resourceType), request);
    const entry = [first, second]
      .filter(Boolean)
      .map((match) => ({ resource: resourceIn<T>(match) }));
    return { resourceType: 'Bundle', type: 'searchset', entry };
  }

  override async createResource<T extends Resource>(
    resource: T,
    options?: CreateResourceOptions,
  ): Promise<WithId<T>> {
    const id = (options?.assignedId ? resource.id : undefined) ?? this.generateId();
    return resourceIn<T>(await this.#write(resource.resourceType, id, resource));
  }

  override async updateResource<T extends Resource>(
    resource: T,
    options?: UpdateResourceOptions,
  ): Promise<WithId<T>> {
    const { resourceType, id = '' } = resource;
    if (!/^[A-Za-z\d.-]{1,64}$/.test(id))
      throw refusal([invalid('Invalid id', `${resourceType}.id`)]);
    if (options?.ifMatch) {
      const latest = this.table(resourceType).latest(id);
      if (!latest) throw new OperationOutcomeError(notFound);
      if (String(latest.number) !== options.ifMatch)
        throw new OperationOutcomeError(preconditionFailed);
    }
    return resourceIn<T>(await this.#write(resourceType, id, resource));
  }

  override async deleteResource(type: string, id: string): Promise<void> {
    if (this.table(type).latest(id)?.resource) await this.#write(type, id);
  }

  /** References are checked at the end, as the resources of a transaction may point to each other. */
  override async withTransaction<T>(work: (client: undefined) => Promise<T>): Promise<T> {
    if (this.#uncommitted) return work(undefined);
    const writes: Write[] = (this.#uncommitted = []);
    try {
      const result = await work(undefined);
      for (const write of writes) this.#checkLinks(write);
      return result;
    } catch (error) {
      for (const { table } of writes) table.undoAppend();
      throw error;
    } finally {
      this.#uncommitted = undefined;
    }
  }

  // Only routes that the sandbox leaves out or replaces would call these.
  override setMode = unsupported;
  override readReference = unsupported;
  override readReferences = unsupported;
  override readHistory = unsupported;
  override patchResource = unsupported;
  override searchByReference = unsupported;

  #write(type: string, id: string, resource?: Resource): Promise<Version> {
    return this.withTransaction(async () => {
      const table = this.table(type);
      restoreDecimals(resource);
      const links = resource ? validate(resource) : [];
      const version = table.append(id, resource);
      this.#uncommitted?.push({ table, version, links });
      return version;
    });
  }

  #checkLinks({ version, links }: Write): void {
    const dangling = links.filter(({ type, id }) => !this.#tables.get(type)?.latest(id)?.resource);
    if (dangling.length === 0) return;
    // A resource may keep a reference whose target has been deleted since.
    const before = version.previous?.resource ? validate(version.previous.resource) : [];
    const issues = dangling
      .filter((link) => !before.some(({ type, id }) => type === link.type && id === link.id))
      .map(({ type, id, path }) => invalid(`Resource ${type}/${id} not found`, path));
    if (issues.length > 0) throw refusal(issues);
  }
}

function resourceIn<T extends Resource>(version: Version | undefined): WithId<T> {
  if (!version?.resource) throw new OperationOutcomeError(version ? gone : notFound);
  return version.resource as WithId<T>;
}

function unsupported(): never {
  throw new OperationOutcomeError(badRequest('The sandbox does not support this interaction'));
}
