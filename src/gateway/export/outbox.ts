import type { Identifier } from 'fhir/r4.js';
import { KEY_SYSTEM } from '../../fhir/model/names.js';
import type { Control, PlannedMessage } from '../../fhir/model/export-plan.js';
import type { ExportPlan, QueuedMessage } from './rules/messages.js';
import { patientOf } from '../../mapping/to-v2/subject.js';
import type { MessageError } from '../../queue/message.js';
import { Hl7Error } from '../../v2/problem.js';
import { numberKey } from '../inbound/ordering-keys.js';
import { HookError } from '../channels/hooks.js';
import { buildOutgoing, type Outgoing } from './build.js';
import type { Destination } from '../channels/settings.js';
import { isOpen } from './rules/order-state.js';
import { afterUnwritten, isUrgent } from './rules/resend.js';
import type { SendingNotes, SentOrder } from './rules/sent-orders.js';
import type { Batch } from './load/batch.js';
import { SentLog } from './load/sent-log.js';
import type { Services } from '../services.js';
import { rememberPlacer, type Records, type Version } from './records.js';

/** What became of one order for one destination: a queued message, or the reason for none. */
export interface Exported {
  destination: string;
  order: string;
  control?: Control;
  id?: string;
  withheld?: MessageError;
}

/** Another process exported one of the orders meanwhile. They are to be planned again. */
export class Raced extends Error {}

/** Stores what a plan has for one destination. A message and its record are stored in one step. */
export class Outbox {
  readonly exported: Exported[] = [];
  readonly sentLog: SentLog;

  constructor(
    private readonly services: Pick<Services, 'queue' | 'log'>,
    readonly destination: Destination,
    readonly records: Records,
    readonly batch: Batch,
  ) {
    this.sentLog = new SentLog(services.queue.messages, destination.name);
  }

  async store({ messages, withheld }: ExportPlan): Promise<void> {
    const unwritten = new Set<string>();
    const faulty = new Set(withheld.filter(({ isFault }) => isFault).map(({ key }) => key));
    const lastOf = new Map(messages.flatMap((one) => one.orders.map(({ key }) => [key, one])));
    for (const planned of messages) {
      // One FHIR version can produce XO and then RL. Record it as exported only with the last of
      // them; otherwise a crash between the two makes the next poll skip the RL.
      const seen = (key: string): Version | undefined =>
        lastOf.get(key) === planned && !unwritten.has(key) && !faulty.has(key)
          ? this.batch.versions.get(key)
          : undefined;
      await this.#storeMessage(planned, unwritten, seen);
    }
    for (const { key, code, text, isFault, snapshot } of withheld) {
      if (isFault) await this.fail(key, { code, text: `${key} is not exported: ${text}` });
      else this.report(key, { withheld: { code, text } });
      if (!snapshot) continue;
      // A version that could not be sent must not pass for one that the destination has.
      const change = this.records.put(
        key,
        snapshot,
        isFault ? undefined : this.batch.versions.get(key),
      );
      if (!(await this.services.queue.state.change([change]))) throw new Raced();
    }
  }

  /** An order that gives no message is a failure with no bytes, where the operator sees it. */
  async fail(key: string, error: MessageError): Promise<void> {
    const { name, message } = this.destination;
    const version = this.batch.versions.get(key);
    const graph = this.batch.graphs.find((one) => one.key === key);
    const valuesOf = (identifiers: (Identifier | undefined)[] = []): string[] =>
      identifiers.flatMap((identifier) => identifier?.value ?? []);
    const own = graph?.order.identifier?.filter(({ system }) => system !== KEY_SYSTEM) ?? [];
    const numbers = [...new Set(valuesOf([this.records.all.get(key)?.placer, ...own]))];
    const stored = await this.services.queue.messages.intake({
      direction: 'out',
      channel: name,
      raw: Buffer.alloc(0),
      state: 'failed',
      fingerprint: `${name} ${key} ${version?.id} ${version?.writtenAt} ${version?.content} ${error.code}`,
      type: message,
      terms: { numbers, patients: valuesOf(graph && patientOf(graph)?.identifier) },
      keys: [key],
      orders: [key],
      context: { request: this.batch.request } satisfies SendingNotes,
      error,
    });
    const id = stored.status === 'conflict' ? undefined : stored.id;
    if (stored.status === 'stored') {
      this.services.log.error({ destination: name, id, code: error.code }, 'order not exported');
    }
    this.report(key, { id, withheld: error });
  }

  async #storeMessage(
    planned: QueuedMessage,
    unwritten: Set<string>,
    seen: (key: string) => Version | undefined,
  ): Promise<void> {
    const orders = planned.orders.flatMap((order) =>
      unwritten.has(order.key) ? afterUnwritten(order, this.records.all.get(order.key)) : [order],
    );
    if (orders.length === 0) return;
    const built = await this.#build({ orders });
    if (!(built instanceof Error)) return this.#queue({ ...planned, orders }, built, seen);
    for (const single of planned.fallback ?? []) await this.#storeMessage(single, unwritten, seen);
    if (planned.fallback) return;

    const code = built instanceof HookError ? HookError.code : 'unwritable';
    for (const { key, control } of orders) {
      await this.fail(key, { code, text: `${key} (${control}) is not exported: ${built.message}` });
      unwritten.add(key);
    }
  }

  async #queue(
    planned: QueuedMessage,
    outgoing: Outgoing,
    seen: (key: string) => Version | undefined,
  ): Promise<void> {
    const { queue } = this.services;
    const replaced = [...(planned.replaces ?? []), ...(await this.#unwrittenBefore(planned, seen))];
    const { orders } = planned;
    for (const { key, snapshot } of orders) await rememberPlacer(queue.state, key, snapshot);
    const sent = orders.map(({ key, control, snapshot, report }, index): SentOrder => ({
      key,
      control,
      placer: snapshot.unnumbered ? undefined : snapshot.placer.value,
      serial: this.records.nextSerial(key),
      status: report?.status,
      service: snapshot.service?.coding?.[0]?.code,
      serviceSent: outgoing.services[index],
    }));
    const { placerNumbers, fillerNumbers, patientIds } = outgoing;
    const stored = await queue.messages.intake({
      direction: 'out',
      channel: this.destination.name,
      raw: outgoing.bytes,
      type: outgoing.type,
      controlId: outgoing.controlId,
      terms: { numbers: [...placerNumbers, ...fillerNumbers], patients: patientIds },
      keys: [
        ...orders.flatMap(({ key, snapshot }) => [key, snapshot.subject]),
        ...placerNumbers.map(numberKey),
      ],
      stat: orders.some(({ graph }) => graph.order.priority === 'stat'),
      orders: orders.map(({ key }) => key),
      warnings: outgoing.warnings,
      context: { orders: sent } satisfies SendingNotes,
      stateChanges: orders.map(({ key, snapshot, control }) =>
        this.records.put(key, snapshot, seen(key), control),
      ),
    });
    if (stored.status === 'conflict') throw new Raced();
    for (const { key, control } of orders) this.report(key, { control, id: stored.id });
    for (const id of replaced) await queue.messages.skip(id, { note: `Replaced by ${stored.id}.` });
  }

  /** A failure with no bytes only says that the order could not be written, and now it could. */
  async #unwrittenBefore(
    { orders }: PlannedMessage,
    seen: (key: string) => Version | undefined,
  ): Promise<string[]> {
    const ids: string[] = [];
    for (const order of orders) {
      const { key, snapshot } = order;
      // A hold or a status that goes out beside a fault has not mended it.
      if (isUrgent(order) && isOpen(snapshot) && !seen(key)) continue;
      const failures = await this.sentLog.failures(key);
      ids.push(...failures.filter(({ size }) => size === 0).map(({ id }) => id));
    }
    return ids;
  }

  async #build(planned: PlannedMessage): Promise<Outgoing | Hl7Error | HookError> {
    const { destination } = this;
    // A lost accent in a note is less harm than a procedure that was not stopped.
    const unencodable = planned.orders.every(isUrgent) ? 'substitute' : destination.unencodable;
    try {
      return await buildOutgoing(planned, { ...destination, unencodable }, destination.hooks);
    } catch (error) {
      if (error instanceof Hl7Error || error instanceof HookError) return error;
      throw error;
    }
  }

  report(order: string, outcome: Partial<Exported>): void {
    this.exported.push({ destination: this.destination.name, order, ...outcome });
  }
}
