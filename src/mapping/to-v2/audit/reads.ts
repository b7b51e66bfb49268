// Notes which elements of an order the writer reads, so that the others can be named.
import type { Reference } from 'fhir/r4.js';
import { isJsonObject } from '../../../fhir/model/json.js';
import type { OrderGraph, Target } from '../../../fhir/model/order-graph.js';

/** Hands out views of FHIR resources, and remembers each element that is read through them. */
export class Reads {
  readonly #keys = new Map<object, Set<string | symbol>>();
  readonly #views = new Map<object, object>();
  readonly #originals = new Map<object, object>();
  readonly #graphs = new Map<OrderGraph, OrderGraph>();

  /** The graph as a view. Looking up a reference's target counts as reading the reference. */
  watch(graph: OrderGraph): OrderGraph {
    let view = this.#graphs.get(graph);
    if (view) return view;
    const targets = new WatchedTargets();
    for (const [link, { key, resource }] of graph.targets) {
      targets.set(this.#view(link), { key, resource: this.#view(resource) });
    }
    const { order, specimens } = graph;
    view = { ...graph, order: this.#view(order), specimens: this.#view(specimens), targets };
    this.#graphs.set(graph, view);
    return view;
  }

  /** What a view stands for. Reading that is not noted. */
  original<T extends object>(view: T): T {
    return (this.#originals.get(view) as T | undefined) ?? view;
  }

  has(original: object, key: string): boolean {
    return this.#keys.get(original)?.has(key) ?? false;
  }

  #view<T>(value: T): T {
    const isList = Array.isArray(value);
    if (!isList && !isJsonObject(value)) return value;
    let view = this.#views.get(value);
    if (view) return view as T;
    view = isList ? value.map((item: unknown) => this.#view(item)) : this.#proxy(value);
    this.#views.set(value, view);
    this.#originals.set(view, value);
    return view as T;
  }

  #proxy(original: object): object {
    const keys = new Set<string | symbol>();
    this.#keys.set(original, keys);
    return new Proxy(original, {
      get: (target, key): unknown => {
        keys.add(key);
        return this.#view(Reflect.get(target, key));
      },
    });
  }
}

class WatchedTargets extends Map<Reference, Target> {
  override get(link: Reference): Target | undefined {
    void link?.reference;
    return super.get(link);
  }
}
