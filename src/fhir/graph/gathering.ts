import type { FhirResource, Reference, ServiceRequest, Specimen, Task } from 'fhir/r4.js';
import { isDeeperThan } from '../model/json.js';
import { keyOfItem, type OrderGraph, type Target } from '../model/order-graph.js';
import { LedgerError } from '../orders/index.js';
import { crossVersionUrl } from '../releases/engine/cross-version.js';
import { objects } from '../releases/engine/loose-json.js';
import type { NativeResource, Release } from '../releases/release.js';
import { isOversized } from '../watch/oversized.js';
import { linksOf } from './links.js';
import { ShapeError, withCheckedShape } from './shape.js';
import { trailOf } from './trail.js';

export interface Gathered {
  graphs: OrderGraph[];
  /** The orders that are not valid FHIR, or that name a resource which is not. */
  unreadable: { key: string; text: string }[];
}

/** The server has a resource, and does not let the gateway read it. */
export class ForbiddenError extends Error {}

/** A resource as it was found. */
export interface Entry {
  key: string;
  native: NativeResource;
}

/** Where the resources around an order are looked for. */
export interface Source<E extends Entry> {
  /** The target of a literal reference that stands in `from`. May throw `ForbiddenError`. */
  find(reference: string, from: E): E | undefined;
  /** The Tasks and Specimens that may point to this order. */
  companionsOf(order: E): E[];
}

/** A resource as R4, with what its references are relative to. */
interface Node<E> extends Target {
  entry: E;
  container: FhirResource;
}

/** Beyond a bed, its room, ward, floor, building and site, a chain of references is a mistake. */
const MAX_DEPTH = 8;
/** Levels of JSON. Far beyond any real resource, and far within what the stack allows. */
const MAX_NESTING = 200;
const STOPPING = new Set(['on-hold', 'revoked', 'entered-in-error']);
const DSTU2_REQUEST = crossVersionUrl('Specimen.request');

/** Follows the references of orders, and translates each resource to R4 once. */
export class Gathering<E extends Entry> {
  readonly #translated = new Map<E, FhirResource[]>();

  constructor(
    private readonly source: Source<E>,
    private readonly release: Release,
  ) {}

  gather(orders: readonly E[]): Gathered {
    const gathered: Gathered = { graphs: [], unreadable: [] };
    for (const entry of orders) {
      try {
        const items = this.#translate(entry) as ServiceRequest[];
        gathered.graphs.push(...items.map((order, index) => this.#graphOf(entry, order, index)));
      } catch (error) {
        if (!(isUnreadable(error) || error instanceof LedgerError)) throw error;
        gathered.unreadable.push({ key: entry.key, text: error.message });
      }
    }
    return gathered;
  }

  #graphOf(entry: E, order: ServiceRequest, index: number): OrderGraph {
    const key = keyOfItem(entry.key, index + 1);
    // A hold or a stop must go out, whatever has become of the resources around the order.
    const isStop = STOPPING.has(order.status) || order.doNotPerform === true;
    const companions = this.#companions(entry, isStop);
    const targets = new Map<Reference, Target>();
    const specimenNodes = companions.filter(({ resource }) => resource.resourceType === 'Specimen');
    this.#walk(
      [{ key, resource: order, entry, container: order }, ...specimenNodes],
      targets,
      isStop,
    );

    const named = (order.specimen ?? []).map((reference) => targets.get(reference)?.resource);
    const around = [...new Set([...named, ...companions.map(({ resource }) => resource)])];
    const specimens = around.filter((one): one is Specimen => one?.resourceType === 'Specimen');
    const tasks = around.filter((one): one is Task => one?.resourceType === 'Task');
    const task = newest(tasks);
    const progress = task?.status ?? this.release.progressOf?.(entry.native);
    return { key, order, task, tasks, progress, specimens, targets, feeds: trailOf(order) };
  }

  #walk(roots: Node<E>[], targets: Map<Reference, Target>, isStop: boolean): void {
    const seen = new Set(roots.map(({ resource }) => resource));
    let level = roots;
    for (let depth = 0; depth < MAX_DEPTH && level.length > 0; depth++) {
      const next: Node<E>[] = [];
      for (const node of level) {
        for (const link of linksOf(node.resource)) {
          // What the order names itself is needed. Beyond that, a warning that it is missing will do.
          const target = unless(
            (error) => isStop || (depth > 0 && error instanceof ForbiddenError),
            () => this.#resolve(link, node),
          );
          if (!target) continue;
          const { key, resource } = target;
          targets.set(link, { key, resource });
          // Of another order only its numbers and its service are sent.
          if (!seen.has(resource) && resource.resourceType !== 'ServiceRequest') next.push(target);
          seen.add(resource);
        }
      }
      level = next;
    }
  }

  #resolve({ reference }: Reference, from: Node<E>): Node<E> | undefined {
    if (!reference) return undefined;
    if (!reference.startsWith('#')) {
      const entry = this.source.find(reference, from.entry);
      return entry && this.#nodeOf(entry);
    }
    const contained = 'contained' in from.container ? from.container.contained : undefined;
    const resource = contained?.find(({ id }) => id === reference.slice(1)) as
      FhirResource | undefined;
    return resource && { ...from, key: from.entry.key + reference, resource };
  }

  #companions(order: E, isStop: boolean): Node<E>[] {
    // Read as they are, so that a malformed Specimen of another order holds up nothing.
    const pointsToOrder = (entry: E): boolean =>
      ordersNamedBy(entry.native).some((reference) => {
        return this.source.find(reference, entry)?.native === order.native;
      });
    return this.source
      .companionsOf(order)
      .filter(pointsToOrder)
      .flatMap(
        (entry) =>
          unless(
            () => isStop,
            () => this.#nodeOf(entry),
          ) ?? [],
      );
  }

  #nodeOf(entry: E): Node<E> | undefined {
    const [resource] = this.#translate(entry);
    return resource && { key: entry.key, resource, entry, container: resource };
  }

  #translate(entry: E): FhirResource[] {
    let resources = this.#translated.get(entry);
    if (!resources) this.#translated.set(entry, (resources = readAsR4(entry, this.release)));
    return resources;
  }
}

/** The literal references with which a Task or a Specimen points to its orders. */
export function ordersNamedBy(native: NativeResource): string[] {
  const { resourceType, focus, request, extension } = native;
  const carried = (): unknown[] =>
    objects(extension).flatMap(({ url, valueReference }) =>
      url === DSTU2_REQUEST ? [valueReference] : [],
    );
  const links =
    resourceType === 'Task' ? focus : resourceType === 'Specimen' ? (request ?? carried()) : [];
  return [links]
    .flat()
    .map((link) => (link as Reference | null | undefined)?.reference)
    .filter((reference) => typeof reference === 'string');
}

function isUnreadable(error: unknown): error is Error {
  return error instanceof ShapeError || error instanceof ForbiddenError;
}

/** What `read` gives; or nothing, if a resource cannot be read and the order can do without it. */
function unless<T>(isDispensable: (error: Error) => boolean, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (isUnreadable(error) && isDispensable(error)) return undefined;
    throw error;
  }
}

function readAsR4({ key, native }: Entry, release: Release): FhirResource[] {
  if (isOversized(native)) throw new ShapeError(`${key} is larger than limits.fhirResponse allows`);
  if (isDeeperThan(native, MAX_NESTING))
    throw new ShapeError(`${key} is nested more than ${MAX_NESTING} deep`);
  try {
    const isOrder = release.orderTypes.includes(native.resourceType);
    return (isOrder ? release.readOrders(native) : [release.read(native)]).map(withCheckedShape);
  } catch (error) {
    const fault = error instanceof Error ? error.message : String(error);
    throw new ShapeError(`${key} cannot be read as FHIR ${release.name.toUpperCase()}: ${fault}`);
  }
}

function newest(tasks: Task[]): Task | undefined {
  const timeOf = (task: Task): number =>
    Date.parse(task.meta?.lastUpdated ?? task.lastModified ?? '') || 0;
  return tasks.toSorted((a, b) => timeOf(b) - timeOf(a))[0];
}
