// What each destination knows of each order, as it is kept in Redis.
import type { Control, Snapshot } from '../../fhir/model/export-plan.js';
import { isJsonObject } from '../../fhir/model/json.js';
import type { Queue, StateValues } from '../../queue/index.js';
import type { StateChange } from '../../queue/message.js';
import { SentLog } from './load/sent-log.js';
import { isOpen } from './rules/order-state.js';
import type { Outline } from './rules/own-changes.js';
import { sentAfter, type LastSent } from './rules/sent-orders.js';
import { FORMAT_VERSION } from './rules/snapshot.js';

/** Which version of an order was last looked at. */
export interface Version {
  id?: string;
  /** By the server's clock. */
  writtenAt: number;
  /** How many v2 messages had been applied to the order. */
  messages: number;
  /** Absent, as the digest of its content is, if it could not be read. */
  outline?: Outline;
  content?: string;
  /** When the newest of its parts, or its patient, was written. */
  partsAt?: number;
}

export interface ExportRecord extends Snapshot {
  seen?: Version;
  storedAt: number;
  /** The base URL of the FHIR server that has the order. */
  server?: string;
  lastSent: LastSent;
  /** The newest serial at the time when the destination last acted on the order itself. */
  actedAfter?: number;
}

export type Store = Pick<Queue, 'state' | 'messages'>;

/** A record is damaged, or was stored by a later release of the gateway. */
export class RecordError extends Error {}

const RECORD = 'exported ';
const PLACER = 'exported-as ';
/** A finished order that is touched after this long is told to its destination once more. */
const FINISHED_KEPT = 90 * 24 * 60 * 60 * 1000;

/** One destination's records of some orders. A write fails if another process wrote since the read. */
export class Records {
  readonly #texts = new Map<string, string | undefined>();
  readonly all = new Map<string, ExportRecord>();

  constructor(
    private readonly store: Store,
    private readonly destination: string,
    private readonly server?: string,
  ) {}

  async load(keys: readonly string[]): Promise<this> {
    const texts = await this.store.state.getMany(keys.map((key) => this.#name(key)));
    for (const [index, key] of keys.entries()) {
      const text = texts[index];
      this.#texts.set(key, text);
      if (text === undefined) continue;
      const record = parseRecord(text);
      this.all.set(key, record.version === 1 ? await this.#upgrade(key, record) : record);
    }
    return this;
  }

  /** The serial of the order's next message. */
  nextSerial(key: string): number {
    const newest = sentAfter(this.all.get(key)?.lastSent ?? {}).at(-1)?.[1] ?? 0;
    return Math.max(newest, 0) + 1;
  }

  /** The change that stores a snapshot, and the message that told it. It counts as stored at once. */
  put(key: string, snapshot: Snapshot, seen: Version | undefined, sent?: Control): StateChange {
    const last = this.all.get(key);
    return this.replace(key, {
      ...snapshot,
      version: FORMAT_VERSION,
      seen: seen ?? last?.seen,
      storedAt: Date.now(),
      server: this.server ?? last?.server,
      lastSent: { ...last?.lastSent, ...(sent && { [sent]: this.nextSerial(key) }) },
      actedAfter: last?.actedAfter,
    });
  }

  /** As `put`, for a whole record. */
  replace(key: string, record: ExportRecord): StateChange {
    const value = JSON.stringify(record);
    const change = { name: this.#name(key), expected: this.#texts.get(key), value };
    this.#texts.set(key, value);
    this.all.set(key, JSON.parse(value) as ExportRecord);
    return change;
  }

  /** Format 1 left it to the stored messages to say what was sent, and named no identity. */
  async #upgrade(key: string, record: ExportRecord): Promise<ExportRecord> {
    const { value } = record.placer;
    return {
      ...record,
      version: FORMAT_VERSION,
      names: isMadeNumber(value) && !record.placer.system ? [] : [`number ${value}`],
      lastSent: await new SentLog(this.store.messages, this.destination).lastSent(key),
    };
  }

  #name(key: string): string {
    return recordName(this.destination, key);
  }
}

export function recordName(destination: string, key: string): string {
  return `${RECORD}${destination} ${key}`;
}

/** One record, to read and not to change. */
export async function readRecord(
  store: Store,
  destination: string,
  key: string,
): Promise<ExportRecord | undefined> {
  return (await new Records(store, destination).load([key])).all.get(key);
}

/** Changes one record, if there is one and `change` gives another. */
export async function amendRecord(
  store: Store,
  destination: string,
  key: string,
  change: (record: ExportRecord) => ExportRecord | undefined,
): Promise<void> {
  for (;;) {
    const records = await new Records(store, destination).load([key]);
    const record = records.all.get(key);
    const changed = record && change(record);
    if (!changed || (await store.state.change([records.replace(key, changed)]))) return;
  }
}

/** Every record as it is stored, in no order. One may come twice. */
export async function* allRecords(
  state: StateValues,
): AsyncGenerator<{ destination: string; key: string; text: string; record: ExportRecord }> {
  for await (const [name, text] of state.entries(RECORD)) {
    const [destination = '', ...key] = name.slice(RECORD.length).split(' ');
    yield { destination, key: key.join(' '), text, record: parseRecord(text) };
  }
}

function parseRecord(text: string): ExportRecord {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new RecordError('the record of what was last exported is not JSON');
  }
  if (isJsonObject(value) && isJsonObject(value.placer)) {
    if (value.version === 1 || value.version === FORMAT_VERSION)
      return value as unknown as ExportRecord;
  }
  throw new RecordError(
    `the record of what was last exported is newer than format ${FORMAT_VERSION}; upgrade ordergate`,
  );
}

/** A placer number that the gateway made is not on its order, so the way back is kept here. */
export async function rememberPlacer(
  state: StateValues,
  key: string,
  { placer, unnumbered }: Snapshot,
): Promise<void> {
  if (!unnumbered && isMadeNumber(placer.value)) await state.set(PLACER + placer.value, key);
}

export async function forgetPlacer(state: StateValues, number = ''): Promise<void> {
  if (isMadeNumber(number)) await state.delete(PLACER + number);
}

export async function orderOfPlacer(
  state: StateValues,
  number: string,
): Promise<string | undefined> {
  return isMadeNumber(number) ? state.get(PLACER + number) : undefined;
}

function isMadeNumber(number = ''): boolean {
  return /^G[0-9A-Z]{14}$/.test(number);
}

/** Records name patients, so those of orders that ended long ago are removed. */
export async function forgetFinished(state: StateValues, now = Date.now()): Promise<void> {
  const inUse = new Set<string | undefined>();
  const ended = new Set<string | undefined>();
  for await (const { destination, key, text, record } of allRecords(state)) {
    const isOld = !isOpen(record) && record.storedAt < now - FINISHED_KEPT;
    const removal = { name: recordName(destination, key), expected: text, value: undefined };
    const isGone = isOld && (await state.change([removal]));
    (isGone ? ended : inUse).add(record.placer.value);
  }
  for (const number of ended) if (!inUse.has(number)) await forgetPlacer(state, number);
}
