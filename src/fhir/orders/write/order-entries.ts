import type { ServiceRequest, Task } from 'fhir/r4.js';
import { cloneFhir, isSame } from '../../model/json.js';
import { KEY_SYSTEM } from '../../model/names.js';
import type { NativeResource } from '../../releases/release.js';
import type { DraftWriter } from '../../resources/drafts.js';
import {
  byIdentifier,
  create,
  toRelease,
  update,
  updateWith,
  type Unit,
} from '../../resources/entries.js';
import { keyIdentifier } from '../../resources/keys.js';
import { mergeThreeWay } from '../../resources/three-way-merge.js';
import { token } from '../../rest/query.js';
import type { Assignment } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { startRevision, type Revision } from '../merge/revision.js';
import { urlBeside } from '../state/keys.js';
import { hasNews, withLedger } from '../state/ledger.js';
import { narrate } from './narrative.js';
import { describeSource, provenanceFor } from './provenance.js';
import { hasTaskNews, refusalOf, storedTaskOf, taskFor, writesTasks } from './task.js';

/** `relevantHistory` has an order's first Provenance and its newest. A search by target finds all. */
const MOST_HISTORY = 20;

/** The order, its Task and its Provenance; nothing if the message changed nothing of the order. */
export function writeOrder(
  revision: Revision,
  storedTask: NativeResource | undefined,
  partsChanged: boolean,
  writer: DraftWriter,
  context: ApplyContext,
): Unit {
  const { settings, receipt, source, at } = context;
  const { release, provenance = true, linksProvenance = true } = settings;
  const { order, ledger, assignments } = revision;
  const isRepeat = assignments.every(({ kind }) => kind === 'repeat');
  const beside = isRepeat ? [] : writeTask(revision, storedTask, writer, context);
  const refusal = refusalOf(revision, source);
  const isChanged =
    !order.native ||
    partsChanged ||
    beside.some(({ resource: task }) => !storedTask || hasTaskNews(storedTask, task)) ||
    (refusal !== undefined && release.recordEvent !== undefined) ||
    hasNews(order.ledger, ledger) ||
    !isSame(inRelease(revision, revision.resource, writer), order.native);
  if (!isChanged) return [];

  const resource = { ...revision.resource };
  if (provenance && !isRepeat) {
    const key = `${order.key}-${assignments.find(({ kind }) => kind !== 'repeat')?.applied}`;
    const fullUrl = urlBeside(order.key, '2');
    const native = toRelease(release, provenanceFor(revision, source, at, key), writer.context);
    beside.push(create(fullUrl, native, `_tag=${token(KEY_SYSTEM, key)}`));
    if (ledger.provenance) {
      const history = [...(resource.relevantHistory ?? []), ledger.provenance];
      resource.relevantHistory = history.toSpliced(1, Math.max(history.length - MOST_HISTORY, 0));
    }
    ledger.provenance = linksProvenance ? { reference: fullUrl } : undefined;
  }
  ledger.lastFeed = receipt.feed;
  resource.extension = withLedger(resource.extension, ledger);
  if (!resource.text || resource.text.status === 'generated') resource.text = narrate(resource);

  let native = inRelease(revision, resource, writer);
  if (release.recordEvent && !isRepeat) {
    native = cloneFhir(native);
    release.recordEvent(native, { at, description: refusal ?? describeSource(source) });
  }
  const write = order.native
    ? update(native)
    : create(order.reference, native, byIdentifier(keyIdentifier(order.key)));
  return [write, ...beside];
}

/** The Task that this message would have written, had its first attempt not broken off. */
export function catchUpTask(
  assignment: Assignment,
  writer: DraftWriter,
  context: ApplyContext,
): Unit {
  const { order } = assignment;
  const revision = startRevision({ ...order, writtenProgress: undefined });
  revision.assignments.push({ ...assignment, kind: 'update' });
  return writeTask(revision, storedTaskOf(order, context), writer, context);
}

function inRelease(
  { order, ledger }: Revision,
  resource: ServiceRequest,
  { release, context }: DraftWriter,
): NativeResource {
  const orderType = order.native?.resourceType;
  const { progress } = ledger.life;
  const { resolve, warn, procedureCategories } = context;
  const after = toRelease(release, resource, {
    resolve,
    warn,
    procedureCategories,
    orderType,
    progress,
  });
  if (!order.native) return after;
  const before = toRelease(release, order.resource, {
    ...context,
    orderType,
    progress: order.ledger.life.progress,
    warn: () => {},
  });
  return mergeThreeWay(before, after, order.native);
}

function writeTask(
  revision: Revision,
  stored: NativeResource | undefined,
  { release, context }: DraftWriter,
  { settings, source, at }: ApplyContext,
): Unit {
  if (!writesTasks(settings)) return [];
  if (stored) {
    const change = (task: unknown): Task => taskFor(revision, task as Task, source, at);
    const write = updateWith(stored, change, release, context);
    return write ? [write] : [];
  }
  const { key } = revision.order;
  const task = toRelease(release, taskFor(revision, undefined, source, at), context);
  return [create(urlBeside(key, '1'), task, byIdentifier(keyIdentifier(key)))];
}
