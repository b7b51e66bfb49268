import { isOpen } from './rules/order-control.js';
import type { Outline } from './rules/own-changes.js';
import type { Snapshot } from '../../fhir/model/export-plan.js';
import { parseSnapshot } from './rules/snapshot.js';
import type { StateValues } from '../../queue/index.js';
import type { StateChange } from '../../queue/message.js';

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
}

/** What a destination knows of an order, as it is kept in Redis. */
export interface ExportRecord extends Snapshot {
  seen?: Version;
  storedAt: number;
}

const RECORD = 'exported ';
const PLACER = 'exported-as ';
/** A finished order that is touched after this long is told to its destination once more. */
const FINISHED_KEPT = 90 * 24 * 60 * 60 * 1000;

/** One destination's records of some orders. A write fails if another process wrote since the read. */
export class Records {
  readonly #texts = new Map<string, string | undefined>();
  readonly all = new Map<string, ExportRecord>();

  constructor(
    private readonly state: StateValues,
    private readonly destination: string,
  ) {}

  async load(keys: readonly string[]): Promise<this> {
    const texts = await this.state.getMany(keys.map((key) => this.#name(key)));
    keys.forEach((key, index) => this.#keep(key, texts[index]));
    return this;
  }

  /** The change that stores a snapshot. From now on it counts as stored. */
  put(key: string, snapshot: Snapshot, seen: Version | undefined): StateChange {
    const last = this.all.get(key);
    const record: ExportRecord = { ...snapshot, seen: seen ?? last?.seen, storedAt: Date.now() };
    const value = JSON.stringify(record);
    const change = { name: this.#name(key), expected: this.#texts.get(key), value };
    this.#keep(key, value);
    return change;
  }

  #keep(key: string, text: string | undefined): void {
    this.#texts.set(key, text);
    if (text !== undefined) this.all.set(key, parseSnapshot(text) as ExportRecord);
  }

  #name(key: string): string {
    return `${RECORD}${this.destination} ${key}`;
  }
}

/** One record, to read and not to change. */
export async function readRecord(
  state: StateValues,
  destination: string,
  key: string,
): Promise<ExportRecord | undefined> {
  return (await new Records(state, destination).load([key])).all.get(key);
}

/** A placer number that the gateway made is not on its order, so the way back is kept here. */
export async function rememberPlacer(
  state: StateValues,
  key: string,
  { placer }: Snapshot,
): Promise<void> {
  if (isMadeNumber(placer.value)) await state.set(PLACER + placer.value, key);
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
  for await (const [name, text] of state.entries(RECORD)) {
    const record = parseSnapshot(text) as ExportRecord;
    const isOld = !isOpen(record) && record.storedAt < now - FINISHED_KEPT;
    const isGone = isOld && (await state.change([{ name, expected: text, value: undefined }]));
    (isGone ? ended : inUse).add(record.placer.value);
  }
  for (const number of ended) {
    if (isMadeNumber(number) && !inUse.has(number)) await state.delete(PLACER + number);
  }
}
