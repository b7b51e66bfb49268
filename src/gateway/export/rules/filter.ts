import type { CodeableConcept, Identifier, Reference } from 'fhir/r4.js';
import { follow, type OrderGraph } from '../../../fhir/model/order-graph.js';
import { CATEGORY } from '../../../mapping/tables/categories.js';
import type { DestinationFilter } from '../../../mapping/to-v2/settings.js';

/** Whether a destination takes the order. Values are tokens, as in a FHIR search. */
export function passesFilter(graph: OrderGraph, filter: DestinationFilter = {}): boolean {
  const { category, code, performer = [] } = graph.order;
  const categories = filter.category?.flatMap((name) => [name, CATEGORY.get(name)?.code ?? name]);
  return (
    matches(categories, (category ?? []).flatMap(codeTokens)) &&
    matches(filter.code, codeTokens(code)) &&
    matches(
      filter.performer,
      performer.flatMap((one) => performerTokens(graph, one)),
    )
  );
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
