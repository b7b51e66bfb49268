import { OperationOutcomeError, validateResource } from '@medplum/core';
import type { OperationOutcomeIssue, Resource } from '@medplum/fhirtypes';
import { isJsonObject, type JsonObject } from '../fhir/model/json.js';
import { codesOf } from './definitions.js';
import { visitElements, type Property } from './elements.js';

const RELATIVE_REFERENCE = /^([A-Z][A-Za-z]+)\/([A-Za-z\d.-]{1,64})(?:\/_history\/[^/]+)?$/;
const TIME_WITH_ZONE = /T\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;

/** A reference to a resource that this server must hold. */
export interface Link {
  type: string;
  id: string;
  path: string;
}

/**
 * Checks a resource against R4, and returns its references. Medplum's validator checks structure,
 * formats and invariants. Required codes, time zones and references are checked here.
 */
export function validate(resource: Resource): Link[] {
  const { resourceType } = resource;
  const issues: OperationOutcomeIssue[] = [];
  const links: Link[] = [];
  visitElements(
    resource as unknown as JsonObject,
    resourceType,
    resourceType,
    (value, property, path) => {
      let fault: string | undefined;
      if (typeof value === 'string') {
        fault = primitiveFault(value, property);
      } else if (property.type === 'Reference' && resourceType !== 'Bundle') {
        const reference = isJsonObject(value) ? value.reference : undefined;
        if (typeof reference !== 'string') return;
        const [, type, id] = RELATIVE_REFERENCE.exec(reference) ?? [];
        if (type && id) links.push({ type, id, path });
        fault = type ? targetFault(type, property) : otherReferenceFault(reference, resource);
      }
      if (fault) issues.push(invalid(fault, path));
    },
  );
  issues.push(...medplumErrors(resource));
  if (issues.length > 0) throw refusal(issues);
  return links;
}

export function invalid(text: string, path: string): OperationOutcomeIssue {
  return { severity: 'error', code: 'invalid', details: { text }, expression: [path] };
}

export function refusal(issue: OperationOutcomeIssue[]): OperationOutcomeError {
  return new OperationOutcomeError({ resourceType: 'OperationOutcome', issue });
}

function primitiveFault(value: string, { type, element }: Property): string | undefined {
  if (type === 'dateTime' && value.includes('T') && !TIME_WITH_ZONE.test(value)) {
    return `The time "${value}" needs seconds and a zone`;
  }
  const { strength, valueSet } = element.binding ?? {};
  if (type !== 'code' || strength !== 'required' || !valueSet) return undefined;
  return codesOf(valueSet)?.has(value) === false ? `"${value}" is not in ${valueSet}` : undefined;
}

function targetFault(type: string, { element }: Property): string | undefined {
  const profiles = element.type.find(({ code }) => code === 'Reference')?.targetProfile;
  const allows = (url: string): boolean => url.endsWith(`/${type}`) || url.endsWith('/Resource');
  return !profiles || profiles.some(allows)
    ? undefined
    : `A reference to ${type} is not allowed here`;
}

function otherReferenceFault(reference: string, owner: Resource): string | undefined {
  if (reference === '#' || /^https?:\/\//.test(reference)) return undefined;
  const contained = 'contained' in owner && Array.isArray(owner.contained) ? owner.contained : [];
  const isContained = contained.some((resource) => `#${resource?.id}` === reference);
  return isContained ? undefined : `The reference "${reference}" does not resolve`;
}

function medplumErrors(resource: Resource): OperationOutcomeIssue[] {
  try {
    validateResource(resource);
    return [];
  } catch (error) {
    if (!(error instanceof OperationOutcomeError)) throw error;
    return error.outcome.issue.filter(
      (issue) => issue.severity === 'error' && !isAttachmentSize(issue),
    );
  }
}

/** FHIR limits a string to 1 MB. Medplum applies that to an attachment's data, which has no limit. */
function isAttachmentSize({ details, expression }: OperationOutcomeIssue): boolean {
  return Boolean(details?.text?.includes('larger than 1 MB') && expression?.[0]?.endsWith('.data'));
}
