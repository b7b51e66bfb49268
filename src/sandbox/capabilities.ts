import { getSearchParameters } from '@medplum/core';
import type {
  CapabilityStatement,
  CapabilityStatementRestResource,
  ResourceType,
} from '@medplum/fhirtypes';
import { RESOURCE_TYPES } from './definitions.js';

const INTERACTIONS = [
  'read',
  'vread',
  'create',
  'update',
  'delete',
  'search-type',
  'history-instance',
  'history-type',
] as const;

export const CAPABILITIES: CapabilityStatement = {
  resourceType: 'CapabilityStatement',
  status: 'active',
  date: new Date().toISOString(),
  kind: 'instance',
  software: { name: 'ordergate sandbox' },
  implementation: { description: "Medplum's router over a store in memory, for demos and tests" },
  fhirVersion: '4.0.1',
  format: ['json'],
  rest: [
    {
      mode: 'server',
      interaction: [{ code: 'transaction' }, { code: 'batch' }],
      resource: [...RESOURCE_TYPES].map(describeType),
    },
  ],
};

function describeType(type: string): CapabilityStatementRestResource {
  const searchParam = Object.values(getSearchParameters(type) ?? {})
    .filter(({ expression }) => expression !== undefined)
    .filter(({ type }) => ['token', 'reference', 'date', 'string', 'uri'].includes(type))
    .map(({ code, type }) => ({ name: code, type }));
  return {
    type: type as ResourceType,
    interaction: INTERACTIONS.map((code) => ({ code })),
    versioning: 'versioned-update',
    updateCreate: true,
    conditionalCreate: true,
    conditionalUpdate: true,
    conditionalDelete: 'single',
    searchParam: searchParam.length > 0 ? searchParam : undefined,
  };
}
