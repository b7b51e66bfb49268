import type { Coding, Provenance, ServiceRequest, Task } from 'fhir/r4.js';
import { CONTROL_ID_SYSTEM, KEY_SYSTEM } from '../../model/names.js';
import type { MessageSource } from '../../model/order-message.js';
import type { Assignment } from '../match/assign.js';
import { keyIdentifier } from '../state/keys.js';
import type { Revision } from './service-request.js';

const OPERATION_SYSTEM = 'http://terminology.hl7.org/CodeSystem/v3-DataOperation';
const CREATE: Coding = { system: OPERATION_SYSTEM, code: 'CREATE' };
const UPDATE: Coding = { system: OPERATION_SYSTEM, code: 'UPDATE' };

/** The order's Task as it should be now. It has the order's key as its identifier. */
export function taskFor(
  revision: Revision,
  existing: Task | undefined,
  source: MessageSource,
  at: string,
): Task {
  const { order, resource, ledger } = revision;
  const task: Task = existing
    ? { ...existing, status: tellsProgress(revision) ? ledger.life.progress : existing.status }
    : {
        resourceType: 'Task',
        meta: labelsOf(resource),
        identifier: [keyIdentifier(order.key)],
        status: ledger.life.progress,
        intent: 'order',
        code: { coding: [{ system: 'http://hl7.org/fhir/CodeSystem/task-code', code: 'fulfill' }] },
        focus: { reference: order.reference },
        for: resource.subject,
      };
  const text = refusalOf(revision, source);
  if (text && !task.note?.some((note) => note.text === text)) {
    task.note = [...(task.note ?? []), { time: at, text }];
  }
  if (task.status !== existing?.status) task.lastModified = at;
  return task;
}

// A performer on FHIR may have moved the Task, which a message that says nothing of it leaves so.
function tellsProgress({ order, ledger, assignments }: Revision): boolean {
  const { progress } = ledger.life;
  const tells = ({ draft: { event } }: Assignment): boolean =>
    event.reported?.progress === progress ||
    (event.action === 'release' && ledger.life.status === 'active');
  return (
    progress !== order.writtenProgress ||
    progress !== order.ledger.life.progress ||
    assignments.some(tells)
  );
}

/** What the filler refused, if the message is a refusal that changes no status. */
export function refusalOf({ assignments }: Revision, source: MessageSource): string | undefined {
  const applied = assignments.filter(({ kind }) => kind !== 'repeat');
  const refusesChange = applied.some(({ draft }) => draft.event.action === 'refuse-change');
  if (applied.length === 0 || (!refusesChange && source.refusal === undefined)) return undefined;
  const what = refusesChange ? 'was unable to change the order' : 'refused a message';
  const reason = source.refusal ? `: ${source.refusal}` : '';
  return `${source.sender} ${what} (control id ${source.controlId})${reason}`;
}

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

function labelsOf({ meta }: ServiceRequest): Task['meta'] {
  return meta?.security && { security: meta.security };
}
