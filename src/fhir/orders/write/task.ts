import type { ServiceRequest, Task } from 'fhir/r4.js';
import type { MessageSource } from '../../model/order-message.js';
import type { WriteSettings } from '../../resources/entries.js';
import { keyIdentifier } from '../../resources/keys.js';
import type { Assignment } from '../assignment.js';
import type { Revision } from '../merge/revision.js';

export function writesTasks({ release, tasks = true }: WriteSettings): boolean {
  return tasks && release.holds('Task');
}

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

// A performer may have moved the Task on the FHIR server. Only a message that tells the progress
// overrides that.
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

function labelsOf({ meta }: ServiceRequest): Task['meta'] {
  return meta?.security && { security: meta.security };
}
