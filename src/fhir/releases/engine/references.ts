import { isJsonObject, type JsonObject } from '../../model/json.js';
import { takeExtensions } from './cross-version.js';
import { append, isEmpty, object, take, text } from './loose-json.js';
import type { Rule, Writing } from './rule.js';

/** The standard's place for a target of a type that the element does not allow. */
const ALTERNATE = 'http://hl7.org/fhir/StructureDefinition/alternate-reference';

const LITERAL = /(?:^|\/)([A-Z][A-Za-z]+)\/[^/]+(?:\/_history\/[^/]+)?$/;

const ORDER_TYPES = new Set(['DiagnosticOrder', 'ProcedureRequest', 'ReferralRequest']);

/** The R4 type that a Reference names, by its address or else by its `type`. */
export function namedType(reference: JsonObject): string | undefined {
  const type = LITERAL.exec(text(reference.reference) ?? '')?.[1] ?? text(reference.type);
  return type !== undefined && ORDER_TYPES.has(type) ? 'ServiceRequest' : type;
}

/** Points `ServiceRequest/x` at the type that the order has in the release. */
export const ORDER_REFERENCES: Rule = {
  write(node, _type, { resolve, orderTypeOf }) {
    const address = text(node.reference);
    if (!address?.startsWith('ServiceRequest/')) return;
    node.reference = address.replace('ServiceRequest', orderTypeOf(resolve(node)));
  },
};

/** For Reference: a server refuses an address of a type that its release does not have. */
export function neverNames(types: readonly string[]): Rule {
  return {
    write(node, _type, { typeOf, context }) {
      const type = typeOf(node);
      if (node.reference === undefined || type === undefined || !types.includes(type)) return;
      context.warn(`A reference to a ${type} has no place in this release, and is kept as text`);
      const address = take(node, 'reference');
      node.display ??= address;
    },
  };
}

/**
 * A Reference that allows only these types in the release. Another target becomes the alternate
 * one, and if it is a PractitionerRole, its practitioner or organization stands in for it.
 */
export function targets(name: string, ...allowed: string[]): Rule {
  const change = (node: JsonObject, changeOne: (reference: JsonObject) => JsonObject): void => {
    const value = node[name];
    if (isJsonObject(value)) node[name] = changeOne(value);
    if (!Array.isArray(value)) return;
    node[name] = value.map((item: unknown) => (isJsonObject(item) ? changeOne(item) : item));
  };
  return {
    write: (node, _type, writing) => change(node, (item) => restrict(item, allowed, writing)),
    read: (node) => change(node, restore),
  };
}

function restrict(reference: JsonObject, allowed: string[], writing: Writing): JsonObject {
  const type = writing.typeOf(reference);
  if (type !== undefined && allowed.includes(type)) return reference;
  const [target, earlierStandIn] = split(reference);
  if (type === undefined && !earlierStandIn) return reference;
  const inWords = target.display === undefined ? {} : { display: target.display };
  return join(standInFor(target, allowed, writing) ?? earlierStandIn ?? inWords, target);
}

/** The stand-in stays as the alternate, so that writing it again needs no look-up. */
function restore(reference: JsonObject): JsonObject {
  const [standIn, target] = split(reference);
  if (!target) return reference;
  return isEmpty({ ...standIn, display: undefined }) ? target : join(target, standIn);
}

function standInFor(
  target: JsonObject,
  allowed: string[],
  writing: Writing,
): JsonObject | undefined {
  const role = writing.resolve(target);
  if (role?.resourceType !== 'PractitionerRole') return undefined;
  const standIn =
    (allowed.includes('Practitioner') && role.practitioner) ||
    (allowed.includes('Organization') && role.organization);
  return isJsonObject(standIn) ? writing.write(standIn, 'Reference') : undefined;
}

function split(reference: JsonObject): [main: JsonObject, alternate?: JsonObject] {
  const main = { ...reference };
  const [alternate] = takeExtensions(
    main,
    ({ url, valueReference }) => url === ALTERNATE && isJsonObject(valueReference),
  );
  return [main, alternate && object(alternate.valueReference)];
}

function join(main: JsonObject, alternate: JsonObject): JsonObject {
  const reference = { ...main };
  append(reference, 'extension', [{ url: ALTERNATE, valueReference: alternate }]);
  return reference;
}
