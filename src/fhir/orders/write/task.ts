import type { Coding, ServiceRequest, Task } from 'fhir/r4.js';
import { isSame } from '../../model/json.js';
import type { MessageSource } from '../../model/order-message.js';
import { localReference } from '../../model/references.js';
import type { NativeResource } from '../../releases/release.js';
import type { WriteSettings } from '../../resources/entries.js';
import { keyIdentifier, keyOf } from '../../resources/keys.js';
import type { Assignment } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import type { Revision } from '../merge/revision.js';
import { reasonOf } from '../merge/status.js';
import { derivedKey } from '../state/keys.js';
import type { KnownOrder } from '../state/known-orders.js';
import { holds, stops } from '../state/lifecycle.js';

export function writesTasks({ release, tasks = true }: WriteSettings): boolean {
  return tasks && release.holds('Task');
}

const FULFILL: Coding = { system: 'http://hl7.org/fhir/CodeSystem/task-code', code: 'fulfill' };

/** The order's Task on the server: the gateway's own, else the one that an app keeps for it. */
export function storedTaskOf(
  order: KnownOrder,
  { loaded, settings }: Pick<ApplyContext, 'loaded' | 'settings'>,
): NativeResource | undefined {
  if (!order.native || !writesTasks(settings)) return undefined;
  const [own] = loaded.found('Task', [keyIdentifier(order.key)]);
  if (own) return own;
  const tasks = loaded.ofType('Task').filter((native) => {
    const { focus, code } = settings.release.read(native) as Task;
    const isForOrder = localReference(focus?.reference, loaded.serverUrl) === order.reference;
    return isForOrder && code?.coding?.some((coding) => coding.code === FULFILL.code);
  });
  const isOver = ['cancelled', 'rejected', 'failed', 'entered-in-error'];
  return tasks.find(({ status }) => !isOver.includes(String(status))) ?? tasks[0];
}

/**
 * The orders, also parents and children, that have this message while their Tasks do not. A server
 * with no transactions can write the one and fail on the other.
 */
export function ordersWithTaskBehind(
  assignments: readonly Assignment[],
  context: ApplyContext,
): Map<KnownOrder, Assignment> {
  const { orders } = context;
  const behind = new Map<KnownOrder, Assignment>();
  for (const assignment of assignments.filter(({ kind }) => kind === 'repeat' && !context.remap)) {
    const family = new Set([assignment.order]);
    for (const one of family) family.add(orders.parentOf(one) ?? one);
    for (const one of orders.descendantsOf(assignment.order)) family.add(one);
    // Each step to a parent or a child derives a further key.
    const keys = new Set<string | undefined>();
    for (let key = assignment.applied; keys.size <= family.size; key = derivedKey(key))
      keys.add(key);
    for (const order of family) {
      const isNewest = keys.has(order.ledger.applied.at(-1));
      if (isNewest && isTaskBehind({ ...assignment, order }, context))
        behind.set(order, { ...assignment, order });
    }
  }
  return behind;
}

function isTaskBehind({ order, draft }: Assignment, context: ApplyContext): boolean {
  const { native, ledger, writtenProgress } = order;
  if (!native || !writesTasks(context.settings)) return false;
  const stored = storedTaskOf(order, context);
  if (!stored) return true;
  const { status, meta } = context.settings.release.read(stored) as Task;
  const isOlder = Date.parse(meta?.lastUpdated ?? '') < Date.parse(native.meta?.lastUpdated ?? '');
  // A performer's own hold outlasts a message that says nothing of the progress.
  const { action, undoes, reported } = draft.event;
  const endsHold = action === 'release' || undoes === 'hold' || reported !== undefined;
  const isHeld = status === 'on-hold' && ledger.life.status === 'active' && !endsHold;
  return isOlder && !isHeld && status !== writtenProgress;
}

/** The order's Task as it should be now. It says enough to drive a worklist. */
export function taskFor(
  revision: Revision,
  existing: Task | undefined,
  source: MessageSource,
  at: string,
): Task {
  const { order, resource, ledger, assignments } = revision;
  const task: Task = existing
    ? { ...existing, status: tellsProgress(revision) ? ledger.life.progress : existing.status }
    : {
        resourceType: 'Task',
        meta: labelsOf(resource),
        identifier: [keyIdentifier(order.key)],
        status: ledger.life.progress,
        intent: 'order',
        code: { coding: [FULFILL] },
        focus: { reference: order.reference },
        for: resource.subject,
      };
  // A fact follows the order when that changes. Otherwise what an app wrote on the Task stays.
  const follow = <T>(
    own: T | undefined,
    before: T | undefined,
    now: T | undefined,
  ): T | undefined => (isSame(before, now) ? (own ?? now) : now);
  const before = order.resource;
  task.requester = follow(task.requester, before.requester, resource.requester);
  task.encounter = follow(task.encounter, before.encounter, resource.encounter);
  task.priority = follow(task.priority, before.priority, resource.priority);
  task.groupIdentifier = follow(task.groupIdentifier, before.requisition, resource.requisition);
  task.authoredOn ??= resource.authoredOn;
  // The placer may have passed for the filler until now. An owner that an app gave has a reference.
  if (keyOf(task.identifier) && !task.owner?.reference && ledger.filler && !order.ledger.filler)
    task.owner = undefined;
  task.owner ??= ledger.filler && {
    display: ledger.filler.sender.join(' at ') || ledger.filler.feed,
  };

  const last = assignments.findLast(({ kind }) => kind !== 'repeat');
  const isRefusal = ledger.refusal !== undefined && ledger.refusal !== order.ledger.refusal;
  const isHalted = resource.status === 'revoked' || resource.status === 'on-hold';
  const isAsked = last !== undefined && (stops(last.draft.event) || holds(last.draft.event));
  const reason = last && (isHalted || isRefusal) ? reasonOf(last.draft, source) : undefined;
  if (task.status !== existing?.status || (isRefusal && reason)) task.statusReason = reason;
  else if (isAsked) task.statusReason ??= reason;

  const text = refusalOf(revision, source);
  if (text && !task.note?.some((note) => note.text === text)) {
    task.note = [...(task.note ?? []), { time: at, text }];
  }
  if (task.status !== existing?.status) task.lastModified = at;
  // A Task is not valid if it was modified before it was authored, as a sender's fast clock makes it.
  if (task.authoredOn && task.lastModified && !isAtOrBefore(task.authoredOn, task.lastModified)) {
    task.lastModified = undefined;
  }
  return task;
}

function isAtOrBefore(time: string, instant: string): boolean {
  return time.includes('T') ? Date.parse(time) <= Date.parse(instant) : time < instant.slice(0, 10);
}

// A performer may have moved the Task on the FHIR server. Only a message that tells the progress
// overrides that.
function tellsProgress({ order, ledger, assignments }: Revision): boolean {
  const { progress } = ledger.life;
  const tells = ({ draft: { event }, speaker }: Assignment): boolean =>
    (event.reported ?? (speaker.role === 'filler' ? event.resultStatus?.state : undefined))
      ?.progress === progress ||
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

/** Whether the Task has moved or gained a reason. Its other facts wait for the order's next version. */
export function hasTaskNews(stored: NativeResource, task: NativeResource): boolean {
  return ['status', 'statusReason', 'note'].some((name) => !isSame(stored[name], task[name]));
}
