import { DICOM } from './tables/dicom.js';
import {
  configuredName,
  configuredSystem,
  decodeName,
  encodeName,
  universalUri,
  type ConfiguredSystems,
} from './authorities.js';

export const LOINC = 'http://loinc.org';
export const SNOMED = 'http://snomed.info/sct';
export const UCUM = 'http://unitsofmeasure.org';

/** HL7's own code systems are named by this and a suffix, such as `v3-ActCode`. */
export const TERMINOLOGY = 'http://terminology.hl7.org/CodeSystem/';

const DERIVED = 'urn:ordergate:codes:';
const TABLE = `${TERMINOLOGY}v2-`;

/** Table 0396: a URI, then its names. The first is the standard's; senders use the others too. */
const CODING_SYSTEMS: readonly (readonly [uri: string, ...names: string[]])[] = [
  [LOINC, 'LN', 'LOINC', '2.16.840.1.113883.6.1'],
  [SNOMED, 'SCT', 'SNOMED', 'SNOMEDCT', 'SNOMED-CT', 'SNOMED CT', '2.16.840.1.113883.6.96'],
  [UCUM, 'UCUM', '2.16.840.1.113883.6.8'],
  ['http://hl7.org/fhir/sid/icd-9-cm', 'I9C', 'I9CDX', 'I9CP', 'ICD9CM', 'ICD-9-CM'],
  [`${TERMINOLOGY}icd9`, 'I9', 'ICD9', 'ICD-9'],
  ['http://hl7.org/fhir/sid/icd-10', 'I10', 'ICD10', 'ICD-10', '2.16.840.1.113883.6.3'],
  ['http://hl7.org/fhir/sid/icd-10-cm', 'I10C', 'ICD10CM', 'ICD-10-CM', '2.16.840.1.113883.6.90'],
  ['http://www.cms.gov/Medicare/Coding/ICD10', 'I10P', 'ICD10PCS', 'ICD-10-PCS'],
  ['http://www.ama-assn.org/go/cpt', 'C4', 'CPT', 'CPT4', 'CPT-4', '2.16.840.1.113883.6.12'],
  ['https://www.cms.gov/Medicare/Coding/HCPCSReleaseCodeSets', 'HCPCS', 'HPC'],
  ['http://www.nlm.nih.gov/research/umls/rxnorm', 'RXNORM', 'RXN', '2.16.840.1.113883.6.88'],
  ['http://hl7.org/fhir/sid/ndc', 'NDC'],
  ['http://hl7.org/fhir/sid/cvx', 'CVX'],
  ['http://fdasis.nlm.nih.gov', 'UNII'],
  [DICOM, 'DCM'],
  ['http://radlex.org', 'RADLEX'],
  ['http://nucc.org/provider-taxonomy', 'NUCC'],
  ['urn:iso:std:iso:11073:10101', 'MDC'],
  ['urn:oid:2.16.840.1.113883.6.238', 'CDCREC'],
  [`${TERMINOLOGY}v3-NullFlavor`, 'NULLFL'],
];

const URI_BY_NAME = new Map(
  CODING_SYSTEMS.flatMap(([uri, ...names]) => names.map((name) => [name, uri] as const)),
);
const NAME_BY_URI = new Map(CODING_SYSTEMS.map(([uri, name]) => [uri, name]));

/** The URI of an HL7 table, by its four digits. */
export function tableSystem(table: string): string {
  return TABLE + table;
}

/** The URI for a coding system's name, as in CWE.3; undefined if it has no standard one. */
export function standardCodingSystem(name: string): string | undefined {
  const known = URI_BY_NAME.get(name) ?? URI_BY_NAME.get(name.toUpperCase());
  if (known) return known;
  return /^HL7\d{4}$/i.test(name) ? tableSystem(name.slice(3)) : universalUri(name);
}

/** The URI for a coding system's name: the configured, the standard or a derived one. */
export function uriOfCodingSystem(name: string, configured?: ConfiguredSystems): string {
  return (
    configuredSystem(configured, name) ?? standardCodingSystem(name) ?? localCodingSystem(name)
  );
}

/** The URI for codes that are a site's own, whatever the name of their coding system says. */
export function localCodingSystem(name: string): string {
  return DERIVED + encodeName(name);
}

/** The reverse of `uriOfCodingSystem`; undefined for a URI that has no v2 name. */
export function codingSystemOfUri(uri: string, configured?: ConfiguredSystems): string | undefined {
  const name = configuredName(configured, uri) ?? NAME_BY_URI.get(uri);
  if (name !== undefined) return name;
  if (uri.startsWith(DERIVED)) return decodeName(uri.slice(DERIVED.length));
  const table = uri.startsWith(TABLE) ? uri.slice(TABLE.length) : '';
  return /^\d{4}$/.test(table) ? `HL7${table}` : undefined;
}
