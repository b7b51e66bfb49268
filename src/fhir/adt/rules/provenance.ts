import { randomUUID } from 'node:crypto';
import type { Provenance } from 'fhir/r4.js';
import { CONTROL_ID_SYSTEM, KEY_SYSTEM } from '../../model/names.js';
import { referenceTo } from '../../model/references.js';
import { describeSource } from '../../orders/index.js';
import type { NativeResource } from '../../releases/release.js';
import { toRelease, update, type Unit } from '../../resources/entries.js';
import type { AdtRun } from '../context.js';

const UPDATE = { system: 'http://terminology.hl7.org/CodeSystem/v3-DataOperation', code: 'UPDATE' };

/** Updates that change who is who, in one unit with a Provenance that names their message. */
export function withProvenance(changed: NativeResource[], { target, source, key }: AdtRun): Unit {
  const unit = changed.map(update);
  const hasRoom = unit.length < (target.maxTransactionEntries ?? Infinity);
  if (target.provenance === false || !hasRoom) return unit;
  const { controlId, sender } = source;
  const identifier = controlId ? { system: CONTROL_ID_SYSTEM, value: controlId } : undefined;
  const provenance: Provenance = {
    resourceType: 'Provenance',
    meta: { tag: [{ system: KEY_SYSTEM, code: key }] },
    target: changed.map((resource) => ({ reference: referenceTo(resource) })),
    recorded: new Date().toISOString(),
    activity: { coding: [UPDATE] },
    agent: [{ who: { display: sender } }],
    entity: [{ role: 'source', what: { identifier, display: describeSource(source) } }],
  };
  const context = { resolve: () => undefined, warn: () => {} };
  // The updates name their versions, so a repeat of this transaction fails as a whole.
  const resource = toRelease(target.release, provenance, context);
  const fullUrl = `urn:uuid:${randomUUID()}`;
  return [...unit, { fullUrl, resource, request: { method: 'POST', url: 'Provenance' } }];
}
