import type { CodeableConcept, Identifier, Reference } from 'fhir/r4.js';
import { follow, type OrderGraph } from '../../../fhir/model/order-graph.js';
import { CATEGORY } from '../../../mapping/tables/categories.js';
import type { DestinationFilter } from '../../../mapping/to-v2/settings.js';

/** Whether a destination takes the order. Values are tokens, as in a FHIR search. */
export function passesFilter(graph: OrderGraph, filter?: DestinationFilter): boolean {
  return failedKeys(graph, filter).length === 0;
}

/** The filter's keys that the order fails, if it fails each only by having no such value at all. */
export function lackedKeys(graph: OrderGraph, filter?: DestinationFilter): Key[] {
  const { category = [], code, performer = [] } = graph.order;
  const has = {
    category: category.some(({ coding, text }) => coding?.length ?? text),
    code: codeTokens(code).length > 0,
    performer: performer.length > 0,
  };
  const failed = failedKeys(graph, filter);
  return failed.some((key) => has[key]) ? [] : failed;
}

type Key = keyof DestinationFilter;

function failedKeys(graph: OrderGraph, filter: DestinationFilter = {}): Key[] {
  const { category, code, performer = [] } = graph.order;
  const categories = filter.category?.flatMap((name) => [name, CATEGORY.get(name)?.code ?? name]);
  const performers = performer.flatMap((one) => performerTokens(graph, one));
  const passes = {
    category: matches(categories, (category ?? []).flatMap(codeTokens)),
    code: matches(filter.code, codeTokens(code)),
    performer: matches(filter.performer, performers),
  };
  return (Object.keys(passes) as Key[]).filter((key) => !passes[key]);
}

function matches(wanted: readonly string[] | undefined, tokens: string[]): boolean {
  return !wanted?.length || wanted.some((token) => tokens.includes(token));
}

function tokensOf(system: string | undefined, value: string | undefined): string[] {
  if (value === undefined) return [];
  return [value, `${system ?? ''}|${value}`, ...(system ? [`${system}|`] : [])];
}

function codeTokens(concept: CodeableConcept | undefined): string[] {
  return (concept?.coding ?? []).flatMap(({ system, code }) => tokensOf(system, code));
}

/** A performer goes by its reference and its identifiers; a role also by those of its parties. */
function performerTokens(graph: OrderGraph, performer: Reference): string[] {
  const role = follow(graph, performer, 'PractitionerRole');
  return [performer, role?.organization, role?.practitioner].flatMap((reference) => {
    if (!reference) return [];
    const target = graph.targets.get(reference);
    const { identifier: own } = (target?.resource ?? {}) as { identifier?: Identifier[] };
    const identifiers = [reference.identifier, ...(Array.isArray(own) ? own : [])];
    return [
      ...[reference.reference, target?.key].filter((address) => address !== undefined),
      ...identifiers.flatMap((identifier) => tokensOf(identifier?.system, identifier?.value)),
    ];
  });
}
