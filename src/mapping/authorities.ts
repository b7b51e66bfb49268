/** An HD: who assigned an identifier. Parts that were not sent are '' or absent. */
export interface Authority {
  namespace?: string;
  universalId?: string;
  /** Table 0301, such as `ISO`. */
  universalIdType?: string;
}

/** A site's URIs, by the v2 name that each stands for. */
export type ConfiguredSystems = Readonly<Record<string, string>>;

export const NPI_SYSTEM = 'http://hl7.org/fhir/sid/us-npi';
export const SSN_SYSTEM = 'http://hl7.org/fhir/sid/us-ssn';

// Stored resources are found by these systems, so how they are derived must never change.
const DERIVED = 'urn:ordergate:authority:';

/** FHIR forbids the OID of an authority that has a URI of its own. */
const REGISTERED = [
  { namespace: 'NPI', oid: '2.16.840.1.113883.4.6', system: NPI_SYSTEM },
  { namespace: 'SSA', oid: '2.16.840.1.113883.4.1', system: SSN_SYSTEM },
];

const OID = /^[0-2](?:\.(?:0|[1-9]\d*))+$/;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const URI = /^(?:https?:\/\/|urn:)[\w.~:/?#@!$&'()*+,;=%-]+$/;
const UNRESERVED = /^[\w.-]*$/;

/** The identifier system of an authority; undefined if the authority is empty. */
export function systemOfAuthority(
  { namespace = '', universalId = '', universalIdType = '' }: Authority,
  configured?: ConfiguredSystems,
): string | undefined {
  const own = configuredSystem(configured, namespace) ?? configuredSystem(configured, universalId);
  if (own) return own;
  const universal = universalId && universalUri(universalId);
  if (universal) return REGISTERED.find(({ oid }) => oid === universalId)?.system ?? universal;
  if (namespace === 'NPI') return NPI_SYSTEM;
  if (namespace) return DERIVED + encodeName(namespace);
  if (!universalId) return undefined;
  return `${DERIVED}:${encodeName(universalId)}:${encodeName(universalIdType)}`;
}

/** The system of what one application of a facility numbers by itself: its bare filler numbers. */
export function systemOfApplication(facility: string, application: string): string {
  return `${DERIVED}${encodeName(facility)}/${encodeName(application)}`;
}

/** The reverse of `systemOfAuthority`. An application's system gives the application's name. */
export function authorityOfSystem(system: string, configured?: ConfiguredSystems): Authority {
  const name = configuredName(configured, system);
  if (name !== undefined) {
    return isOid(name) ? { universalId: name, universalIdType: 'ISO' } : { namespace: name };
  }
  const registered = REGISTERED.find((entry) => entry.system === system);
  if (registered) {
    return { namespace: registered.namespace, universalId: registered.oid, universalIdType: 'ISO' };
  }
  if (system.startsWith('urn:oid:'))
    return { universalId: system.slice(8), universalIdType: 'ISO' };
  if (system.startsWith('urn:uuid:')) {
    return { universalId: system.slice(9), universalIdType: 'UUID' };
  }
  if (!system.startsWith(DERIVED)) return { universalId: system, universalIdType: 'URI' };

  const derived = system.slice(Math.max(DERIVED.length, system.indexOf('/') + 1));
  const [namespace, universalId, universalIdType] = derived.split(':').map(decodeName);
  return namespace ? { namespace } : { universalId, universalIdType };
}

/** An OID, UUID or URI as a FHIR uri. Its form decides, since senders mislabel the type. */
export function universalUri(id: string): string | undefined {
  if (isOid(id)) return `urn:oid:${id}`;
  if (UUID.test(id)) return `urn:uuid:${id.toLowerCase()}`;
  if (id.startsWith('urn:oid:')) return isOid(id.slice(8)) ? id : undefined;
  if (id.startsWith('urn:uuid:')) return UUID.test(id.slice(9)) ? id.toLowerCase() : undefined;
  return URI.test(id) ? id : undefined;
}

// HL7's validator takes an OID as short as 1.2.3 for a placeholder, and refuses it.
function isOid(text: string): boolean {
  return text.lastIndexOf('.') >= 4 && OID.test(text);
}

export function configuredSystem(
  configured: ConfiguredSystems | undefined,
  name: string,
): string | undefined {
  return configured && Object.hasOwn(configured, name) ? configured[name] : undefined;
}

export function configuredName(
  configured: ConfiguredSystems | undefined,
  system: string,
): string | undefined {
  return configured && Object.keys(configured).find((name) => configured[name] === system);
}

/** A v2 name as part of a URN. */
export function encodeName(name: string): string {
  return UNRESERVED.test(name) ? name : encodeURIComponent(Buffer.from(name).toString());
}

export function decodeName(encoded: string): string {
  try {
    return decodeURIComponent(encoded);
  } catch {
    // Somebody else wrote this system, and its % starts no escape.
    return encoded;
  }
}
