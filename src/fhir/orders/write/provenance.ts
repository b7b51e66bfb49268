import type { Coding, Provenance } from 'fhir/r4.js';
import { CONTROL_ID_SYSTEM, KEY_SYSTEM } from '../../model/names.js';
import type { MessageSource } from '../../model/order-message.js';
import type { Revision } from '../merge/revision.js';

const OPERATION_SYSTEM = 'http://terminology.hl7.org/CodeSystem/v3-DataOperation';
const CREATE: Coding = { system: OPERATION_SYSTEM, code: 'CREATE' };
const UPDATE: Coding = { system: OPERATION_SYSTEM, code: 'UPDATE' };

/** Provenance has no identifier, so a tag lets it be created at most once. */
export function provenanceFor(
  { order, resource }: Revision,
  source: MessageSource,
  at: string,
  key: string,
): Provenance {
  const identifier = source.controlId
    ? { system: CONTROL_ID_SYSTEM, value: source.controlId }
    : undefined;
  return {
    resourceType: 'Provenance',
    meta: { security: resource.meta?.security, tag: [{ system: KEY_SYSTEM, code: key }] },
    target: [{ reference: order.reference }],
    recorded: at,
    activity: { coding: [order.native ? UPDATE : CREATE] },
    agent: [{ who: { display: source.sender } }],
    entity: [{ role: 'source', what: { identifier, display: describeSource(source) } }],
  };
}

export function describeSource({ type, controlId, sender }: MessageSource): string {
  return `${type} ${controlId} from ${sender}`;
}
