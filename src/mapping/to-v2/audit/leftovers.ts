// Warns of each element that an order has and its message lacks. It has no list of what is
// written: an element counts as carried if the writer read it, and a text or an identifier only if
// it also stands in the message. So an element that nobody thought of is named too.
import type { Coding, FhirResource, Identifier } from 'fhir/r4.js';
import { isJsonObject, type JsonObject } from '../../../fhir/model/json.js';
import type { OrderGraph } from '../../../fhir/model/order-graph.js';
import { isInternal } from '../numbers.js';
import type { Writer } from '../writer.js';
import { childrenOf, isTooDeep, resourcesOf, type FilledElement } from './elements.js';
import { isNotNeeded } from './not-needed.js';

interface Outcome {
  /** Some of it is in the message, or has a warning of its own. */
  isCarried: boolean;
  /** The paths of what is not. */
  lost: string[];
}

const CARRIED: Outcome = { isCarried: true, lost: [] };
const SAYS_NOTHING: Outcome = { isCarried: false, lost: [] };

/** The writer reads these to choose among items, which does not mean that it wrote the item. */
const SELECTORS = new Set(['url', 'use', 'type', 'status', 'preferred', 'end']);
const WORDS = new Set(
  'text display valueString name family given line city description title'.split(' '),
);
const IDENTIFIER = /^(?:identifier|requisition|\w+Identifier)$/;
const MAX_NAMED = 20;

/** `graph` is the order's own, and not the writer's view of it. */
export function warnOfLeftovers(graph: OrderGraph, w: Writer): void {
  new Audit(graph, w).run();
}

class Audit {
  readonly #keys: Map<FhirResource, string>;
  /** Whether anything of a resource is carried. */
  readonly #audited = new Map<FhirResource, boolean>();
  readonly #lost: string[] = [];

  constructor(
    private readonly graph: OrderGraph,
    private readonly w: Writer,
  ) {
    this.#keys = resourcesOf(graph);
  }

  run(): void {
    this.#resource(this.graph.order);
    for (const specimen of this.graph.specimens) this.#resource(specimen);
    for (const resource of this.#keys.keys()) {
      if (this.w.audited.has(resource)) this.#resource(resource);
    }
    const lost = [...new Set(this.#lost)];
    for (let start = 0; start < lost.length; start += MAX_NAMED) {
      this.w.notCarried(lost.slice(start, start + MAX_NAMED).join(', '));
    }
  }

  #resource(resource: FhirResource): boolean {
    const known = this.#audited.get(resource);
    if (known !== undefined) return known;
    this.#audited.set(resource, true);
    const key = this.#keys.get(resource);
    if (key === undefined || this.#isExplained(resource, key)) return true;

    const type = resource.resourceType;
    const { isCarried, lost } = this.#children(resource as unknown as JsonObject, type, type);
    const isOrder = resource === this.graph.order;
    if (isCarried) this.#lost.push(...lost.map((path) => (isOrder ? path : `${path} of ${key}`)));
    else if (type === 'Specimen' && lost.length > 0) this.#lost.push(key);
    this.#audited.set(resource, isCarried);
    return isCarried;
  }

  /** Whether the writer has dealt with all of this. If it left it out, its reason is the warning. */
  #isExplained(original: object, name: string): boolean {
    const { explained } = this.w;
    const reason = explained.get(original);
    if (reason) this.w.warn(`${name} ${reason}`);
    return explained.has(original);
  }

  #children(holder: JsonObject, path: string, name: string): Outcome {
    const outcome: Outcome = { isCarried: false, lost: [] };
    const codings: Outcome[] = [];
    for (const element of childrenOf(holder, path, name, isNotNeeded)) {
      if (isNotNeeded(element.name)) continue;
      const one = this.#element(element);
      outcome.isCarried ||= one.isCarried;
      if (element.key === 'coding') codings.push(one);
      else outcome.lost.push(...one.lost);
    }
    // The codings of a concept say one thing, so one that is carried stands for the others.
    const carried = codings.filter(({ isCarried }) => isCarried);
    for (const { lost } of carried.length > 0 ? carried : codings) outcome.lost.push(...lost);
    return outcome;
  }

  #element(element: FilledElement): Outcome {
    const { value, key, path, name } = element;
    if (!isJsonObject(value)) return this.#primitive(element);
    if (isTooDeep(element)) return lostAt(path);
    if (this.#isExplained(value, path)) return CARRIED;
    if (IDENTIFIER.test(key)) return this.#identifier(value, path);
    // MSH-11 says it.
    if (key === 'security' && value.code === 'HTEST') return SAYS_NOTHING;
    if (typeof value.reference === 'string') {
      const followed = this.#reference(value, path);
      if (followed) return followed;
    }
    const outcome = this.#children(value, path, name);
    return outcome.isCarried || outcome.lost.length === 0 || key === 'meta'
      ? outcome
      : lostAt(path);
  }

  /** Undefined for a reference that leads nowhere, and is only worth what it says itself. */
  #reference(link: JsonObject, path: string): Outcome | undefined {
    if (!this.w.reads.has(link, 'reference')) return lostAt(path);
    const target = this.graph.targets.get(link);
    if (target)
      return this.#resource(target.resource) ? CARRIED : lostAt(`${path} (${target.key})`);
    this.w.warn(`${path} ${String(link.reference)} was not found`);
    return undefined;
  }

  #identifier(identifier: Identifier, path: string): Outcome {
    const { value } = identifier;
    if (typeof value !== 'string' || isInternal(identifier)) return SAYS_NOTHING;
    return this.w.written.has(value.replace('urn:oid:', '')) || this.w.written.has(value)
      ? CARRIED
      : lostAt(path);
  }

  #primitive({ holder, key, value, path }: FilledElement): Outcome {
    const isRead = this.w.reads.has(holder, key);
    if (WORDS.has(key) && typeof value === 'string') {
      if (isRead && this.w.written.includes(value)) return CARRIED;
      return value.trim() === '' || repeatsCoding(holder, value) ? SAYS_NOTHING : lostAt(path);
    }
    if (!isRead) return key === 'type' && isReference(holder) ? SAYS_NOTHING : lostAt(path);
    return SELECTORS.has(key) ? SAYS_NOTHING : CARRIED;
  }
}

function lostAt(path: string): Outcome {
  return { isCarried: false, lost: [path] };
}

function isReference(holder: JsonObject): boolean {
  return 'reference' in holder || 'identifier' in holder || 'display' in holder;
}

/** Whether a text only names its concept's code, or a display its own code. */
function repeatsCoding({ coding, code }: JsonObject, text: string): boolean {
  if (typeof code === 'string') return true;
  const codings = Array.isArray(coding) ? (coding as (Coding | null)[]) : [];
  return codings.some((one) => one?.display === text || one?.code === text);
}
