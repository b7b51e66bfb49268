import type {
  CodeableConcept,
  FhirResource,
  Reference,
  ServiceRequest,
  Specimen,
  Task,
} from 'fhir/r4.js';
import type { OrderStatus, Progress } from './order-message.js';

/** One order as R4, with the resources around it. Gathering makes it; mapping to v2 reads it. */
export interface OrderGraph {
  /**
   * Names the order for good: its reference in the server's own release, such as
   * `ProcedureRequest/7`. The second item of a DiagnosticOrder is `DiagnosticOrder/7#2`.
   */
  key: string;
  order: ServiceRequest;
  /** The newest of `tasks`. */
  task?: Task;
  /** Every Task whose focus is the order. */
  tasks?: Task[];
  /** From the Task, or from the order's own status in a release that has no Task. */
  progress?: Progress;
  /** Those that the order names, then those that name the order. */
  specimens: Specimen[];
  /** What each Reference object in the order and in these resources leads to, where it was found. */
  targets: ReadonlyMap<Reference, Target>;
  /** Present if the gateway has applied v2 messages to the order. */
  feeds?: FeedTrail;
}

export interface Target {
  /** As `OrderGraph.key`. */
  key: string;
  resource: FhirResource;
}

/** What v2 messages have done to an order, so that it is not told back to their sender. */
export interface FeedTrail {
  /** Absent if the order was created on the FHIR server. */
  origin?: { feed: string; sender: readonly string[]; standIn?: string };
  lastFeed?: string;
  /** How many were applied. */
  messages: number;
  /** The status that the last message left, unless a placer had asked for it. */
  fillerStatus?: OrderStatus;
  /** The status that the last message left. An app may have set another since. */
  status?: OrderStatus;
  /** The filler's progress. Of a held or stopped order, as it was before that. */
  progress?: Progress;
  /** The filler scheduled or started the order although it stays stopped. */
  afterStop?: Progress;
  placerFeed?: string;
  fillerFeed?: string;
  /** Present if a filler made the order as part of another. */
  child?: 'component' | 'occurrence' | 'reflex';
  /** The filler's newest refusal. `count` is what `messages` was then. */
  refusal?: { code: string; reason?: CodeableConcept; count: number };
  /** ORC-1 of the last message. */
  lastCode?: string;
  /** What the placer's message said of the patient that the server's Patient contradicts. */
  contradicts?: readonly string[];
}

const ITEM = /#(\d+)$/;

/** The key of a resource's nth order, counted from 1. */
export function keyOfItem(reference: string, item: number): string {
  return item === 1 ? reference : `${reference}#${item}`;
}

/** The resource that holds an order: a DiagnosticOrder can hold several. */
export function resourceOfKey(key: string): string {
  return key.replace(ITEM, '');
}

/** Which of its resource's orders a key names, counted from 1. */
export function itemOfKey(key: string): number {
  return Number(ITEM.exec(key)?.[1] ?? 1);
}

/** Whether an order's key is the reference of a resource, as that of a posted one need not be. */
export function isOnServer(key: string): boolean {
  return /^[A-Za-z]+\/[\w.-]+$/.test(key);
}

type ResourceOf<Type> = Extract<FhirResource, { resourceType: Type }>;

/** The resource behind a reference, if it was found and is of this type. */
export function follow<Type extends FhirResource['resourceType']>(
  graph: OrderGraph,
  reference: Reference | undefined,
  type: Type,
): ResourceOf<Type> | undefined {
  const resource = reference && graph.targets.get(reference)?.resource;
  return resource?.resourceType === type ? (resource as ResourceOf<Type>) : undefined;
}

/** The resources of this type behind a list of references. */
export function followAll<Type extends FhirResource['resourceType']>(
  graph: OrderGraph,
  references: readonly Reference[] | undefined,
  type: Type,
): ResourceOf<Type>[] {
  return (references ?? []).flatMap((reference) => follow(graph, reference, type) ?? []);
}
