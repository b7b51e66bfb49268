import {
  indexSearchParameterBundle,
  indexStructureDefinitionBundle,
  tryGetDataType,
  type InternalTypeSchema,
} from '@medplum/core';
import type {
  Bundle,
  CodeSystem,
  CodeSystemConcept,
  SearchParameter,
  StructureDefinition,
  ValueSet,
  ValueSetComposeInclude,
} from '@medplum/fhirtypes';
import { DefinitionFile, readDefinitions } from './definition-file.js';

// Medplum keeps its schema in globals, so this too is loaded once for the whole process.
const resources = new DefinitionFile('profiles-resources.json');
const dataTypes = new DefinitionFile('profiles-types.json');
const terminology = new DefinitionFile('valuesets.json');
indexSearchParameterBundle(
  JSON.parse(readDefinitions('search-parameters.json').toString()) as Bundle<SearchParameter>,
);

export const RESOURCE_TYPES: ReadonlySet<string> = new Set(
  resources.references
    .filter((reference) => reference.startsWith('StructureDefinition/'))
    .map((reference) => reference.slice('StructureDefinition/'.length))
    .filter((type) => !['Resource', 'DomainResource', 'MetadataResource'].includes(type)),
);

const loadedTypes = new Set<string>();
const expansions = new Map<string, ReadonlySet<string> | undefined>();

/** The R4 definition of a resource or data type. Medplum's validator knows it from then on. */
export function schemaOf(type: string): InternalTypeSchema | undefined {
  if (!loadedTypes.has(type)) {
    loadedTypes.add(type);
    const file = RESOURCE_TYPES.has(type) ? resources : dataTypes;
    const definition = file.read<StructureDefinition>(`StructureDefinition/${type}`);
    if (definition) indexStructureDefinitionBundle([definition]);
  }
  return tryGetDataType(type);
}

/** The codes of a value set; undefined for one that FHIR does not list, such as MIME types. */
export function codesOf(valueSetUrl: string): ReadonlySet<string> | undefined {
  if (!expansions.has(valueSetUrl)) {
    const valueSet = terminology.read<ValueSet>(`ValueSet/${idIn(valueSetUrl)}`);
    const parts = valueSet?.compose?.include.map(includedCodes);
    const isListed = parts?.every((part) => part !== undefined);
    expansions.set(valueSetUrl, parts && isListed ? new Set(parts.flat()) : undefined);
  }
  return expansions.get(valueSetUrl);
}

function includedCodes({ system = '', concept }: ValueSetComposeInclude): string[] | undefined {
  if (concept) return concept.map(({ code }) => code);
  const codeSystem = terminology.read<CodeSystem>(`CodeSystem/${idIn(system)}`);
  return codeSystem?.url === system ? codeSystem.concept?.flatMap(withDescendants) : undefined;
}

function withDescendants({ code, concept = [] }: CodeSystemConcept): string[] {
  return [code, ...concept.flatMap(withDescendants)];
}

function idIn(canonical: string): string {
  return canonical.replace(/^.*\/|\|.*$/g, '');
}
