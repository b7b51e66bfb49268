// Before R4, who asked and for which organization is said on the order, not by a PractitionerRole.
// A role is therefore folded into the Reference to it, and read back as a contained resource.
import { isJsonObject, type JsonObject } from '../../model/json.js';
import { KEY_SYSTEM } from '../../model/names.js';
import { crossVersionUrl, extensionsFor, takeExtensions, unstow } from './cross-version.js';
import { append, isEmpty, object, objects, set, take, text } from './loose-json.js';
import { namedType } from './references.js';
import type { Rule } from './rule.js';
import { carriedElements } from './rules.js';

const MADE_ID = 'ordergate-role-';
const ORGANIZATION = crossVersionUrl('PractitionerRole.organization');

const foldedElements = carriedElements([
  'identifier',
  'active',
  'period',
  'organization',
  'code',
  'specialty',
  'location',
  'healthcareService',
  'telecom',
  'availableTime',
  'notAvailable',
  'availabilityExceptions',
  'endpoint',
]);

/** Whether reading made this contained resource, which writing therefore takes away again. */
export function isMadeRole(resource: JsonObject): boolean {
  return text(resource.id)?.startsWith(MADE_ID) ?? false;
}

/** For Reference: folds in the roles that the release is not to get as resources. */
export function foldsRoles(isFolded: (role: JsonObject) => boolean): Rule {
  return {
    write(node, _type, { resolve, write, context }) {
      const found = resolve(node);
      if (found?.resourceType !== 'PractitionerRole' || !isFolded(found)) return;
      for (const list of ['extension', 'modifierExtension']) {
        if (found[list]) context.warn(`PractitionerRole.${list} has no place in this release`);
      }
      const role = write({ ...found, meta: undefined }, 'PractitionerRole');
      // The gateway's key serves to find the resource, and there is none to find.
      set(
        role,
        'identifier',
        objects(role.identifier).filter(({ system }) => system !== KEY_SYSTEM),
      );
      const { extension, ...party } = object(role.practitioner ?? role.organization);
      take(node, 'reference');
      take(node, 'type');
      Object.assign(node, { ...party, ...node });
      append(node, 'extension', objects(extension));
      for (const { element, url } of foldedElements('PractitionerRole')) {
        append(node, 'extension', extensionsFor(role, element, url));
      }
      if (isEmpty(node)) node.display = 'Unknown';
    },
    read(node, _type, { contained, read }) {
      if (node.extension === undefined || !canBeInRole(node)) return;
      const role: JsonObject = {};
      for (const { element, url } of foldedElements('PractitionerRole')) {
        Object.assign(role, unstow(node, element, url));
      }
      if (isEmpty(role)) return;
      if (!isSameParty(node, object(role.organization))) set(role, 'practitioner', { ...node });
      const made = read({ resourceType: 'PractitionerRole', ...role }, 'PractitionerRole');
      const id = `${MADE_ID}${contained.length + 1}`;
      contained.push({ ...made, id });
      for (const key of ['extension', 'identifier']) take(node, key);
      node.reference = `#${id}`;
    },
  };
}

function canBeInRole(reference: JsonObject): boolean {
  if (hasExtension(reference, 'alternate-reference')) return false;
  const type = namedType(reference);
  if (type === undefined || type === 'Practitioner') return true;
  const organization = objects(reference.extension).find(({ url }) => url === ORGANIZATION);
  return isSameParty(reference, object(organization?.valueReference));
}

function hasExtension(reference: JsonObject, name: string): boolean {
  return objects(reference.extension).some(({ url }) => text(url)?.endsWith(name));
}

function isSameParty(a: JsonObject, b: JsonObject): boolean {
  if (a.reference !== undefined || b.reference !== undefined) return a.reference === b.reference;
  return a.display === b.display;
}

/** `requester` as an `agent` and the organization that the agent acts for. */
export const REQUESTER_AS_AGENT: Rule = {
  write(node, _type, { resolve, write }) {
    if (!isJsonObject(node.requester)) return;
    const agent = { ...node.requester };
    let organization = takeOrganization(agent);
    // `targets` has made a role the alternate, and the role's own word is the newer one.
    const extension = objects(agent.extension).map((outer) => {
      if (!isJsonObject(outer.valueReference)) return outer;
      const valueReference = { ...outer.valueReference };
      organization ??= takeOrganization(valueReference);
      const role = resolve(valueReference);
      if (role?.resourceType === 'PractitionerRole') {
        organization = role.organization && write(object(role.organization), 'Reference');
      }
      return { ...outer, valueReference };
    });
    set(agent, 'extension', extension);
    const isOwnAgent = isSameParty(agent, object(organization));
    node.requester = isOwnAgent || !organization ? { agent } : { agent, onBehalfOf: organization };
  },
  read(node) {
    const { agent, onBehalfOf } = object(node.requester);
    if (agent === undefined && onBehalfOf === undefined) return;
    const requester = { ...object(agent ?? onBehalfOf) };
    if (agent && onBehalfOf) {
      append(requester, 'extension', [{ url: ORGANIZATION, valueReference: onBehalfOf }]);
    }
    set(node, 'requester', requester);
  },
};

function takeOrganization(reference: JsonObject): unknown {
  return takeExtensions(reference, ({ url }) => url === ORGANIZATION)[0]?.valueReference;
}
