import type { ServiceRequest, Task } from 'fhir/r4.js';
import { cloneFhir, isSame } from '../../model/json.js';
import { KEY_SYSTEM } from '../../model/names.js';
import type { MessageSource } from '../../model/order-message.js';
import type { NativeResource, Release, WriteContext } from '../../releases/release.js';
import { token } from '../../rest/query.js';
import { describeSource, provenanceFor, refusalOf, taskFor } from './task.js';
import { companionUrl, keyIdentifier } from '../state/keys.js';
import { withLedger } from '../state/ledger.js';
import { narrate } from './narrative.js';
import { rebase } from '../../resources/three-way-merge.js';
import type { Revision } from './service-request.js';
import {
  byIdentifier,
  create,
  translate,
  update,
  updateWith,
  type Unit,
} from '../../resources/entries.js';

/** What is written beside the orders, and in which release. */
export interface WriteSettings {
  release: Release;
  tasks?: boolean;
  provenance?: boolean;
  procedureCategories?: readonly string[];
}

export interface OrderWriteOptions {
  settings: WriteSettings;
  context: WriteContext;
  source: MessageSource;
  feed: string;
  /** The time to record, as a FHIR instant. */
  at: string;
}

export function writesTasks({ release, tasks = true }: WriteSettings): boolean {
  return tasks && release.holds('Task');
}

/** The order, its Task and its Provenance; nothing if the message changed nothing of the order. */
export function writeOrder(
  revision: Revision,
  storedTask: NativeResource | undefined,
  partsChanged: boolean,
  options: OrderWriteOptions,
): Unit {
  const { settings, context, source, feed, at } = options;
  const { release, provenance = true } = settings;
  const { order, ledger, assignments } = revision;
  const isRepeat = assignments.every(({ kind }) => kind === 'repeat');
  const companions = isRepeat ? [] : writeTask(revision, storedTask, options);
  const refusal = refusalOf(revision, source);
  const hasNews =
    !order.native ||
    partsChanged ||
    companions.length > 0 ||
    (refusal !== undefined && release.recordEvent !== undefined) ||
    !isSame(ledger.life, order.ledger.life) ||
    !isSame(ledger.origin, order.ledger.origin) ||
    !isSame(ledger.replacedBy, order.ledger.replacedBy) ||
    !isSame(inRelease(revision, revision.resource, options), order.native);
  if (!hasNews) return [];

  const resource = { ...revision.resource };
  if (provenance && !isRepeat) {
    const key = `${order.key}-${assignments[0]?.applied}`;
    const fullUrl = companionUrl(order.key, '2');
    const native = translate(release, provenanceFor(revision, source, at, key), context);
    companions.push(create(fullUrl, native, `_tag=${token(KEY_SYSTEM, key)}`));
    if (ledger.provenance) {
      resource.relevantHistory = [...(resource.relevantHistory ?? []), ledger.provenance];
    }
    ledger.provenance = { reference: fullUrl };
  }
  ledger.lastFeed = feed;
  resource.extension = withLedger(resource.extension, ledger);
  if (!resource.text || resource.text.status === 'generated') resource.text = narrate(resource);

  let native = inRelease(revision, resource, options);
  if (release.recordEvent && !isRepeat) {
    native = cloneFhir(native);
    release.recordEvent(native, { at, description: refusal ?? describeSource(source) });
  }
  const write = order.native
    ? update(native)
    : create(order.reference, native, byIdentifier(keyIdentifier(order.key)));
  return [write, ...companions];
}

function inRelease(
  { order, ledger }: Revision,
  resource: ServiceRequest,
  { settings: { release }, context }: OrderWriteOptions,
): NativeResource {
  const orderType = order.native?.resourceType;
  const { progress } = ledger.life;
  const { resolve, warn, procedureCategories } = context;
  const after = translate(release, resource, {
    resolve,
    warn,
    procedureCategories,
    orderType,
    progress,
  });
  if (!order.native) return after;
  const before = translate(release, order.resource, {
    ...context,
    orderType,
    progress: order.ledger.life.progress,
    warn: () => {},
  });
  return rebase(before, after, order.native);
}

function writeTask(
  revision: Revision,
  stored: NativeResource | undefined,
  { settings, context, source, at }: OrderWriteOptions,
): Unit {
  if (!writesTasks(settings)) return [];
  const { release } = settings;
  if (stored) {
    const change = (task: unknown): Task => taskFor(revision, task as Task, source, at);
    const write = updateWith(stored, change, release, context);
    return write ? [write] : [];
  }
  const { key } = revision.order;
  const task = translate(release, taskFor(revision, undefined, source, at), context);
  return [create(companionUrl(key, '1'), task, byIdentifier(keyIdentifier(key)))];
}
