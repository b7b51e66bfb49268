// Carries a destination's records and backlog over when the config gives it another name.
import type { MessageSummary } from '../../queue/message.js';
import type { Destination } from '../channels/settings.js';
import { numberKey } from '../inbound/ordering-keys.js';
import type { Runtime } from '../runtime/runtime.js';
import { destinationsInCheckpoint, renameInCheckpoint } from './checkpoint.js';
import { allRecords, recordName } from './records.js';
import { ordersIn } from './rules/sent-orders.js';

const NAME = 'export-destinations';
/** Followed by the name of a destination that is gone: the orders that were reported for it. */
const STRANDED = 'export-stranded ';

/** What stays the same when only the name changes. */
type Address = Pick<Destination, 'host' | 'port' | 'feed' | 'role'>;

/**
 * A new name at the address, or with the feed, of a destination that is gone is that destination.
 * What is still queued for any other that is gone needs attention.
 */
export async function followRenames(services: Runtime): Promise<void> {
  const { queue, log, settings } = services;
  const { destinations } = settings();
  const addresses = JSON.parse((await queue.state.get(NAME)) ?? '{}') as Record<string, Address>;
  const started = await destinationsInCheckpoint(services);
  const added = [...destinations.values()].filter(
    ({ name }) => !Object.hasOwn(addresses, name) && !started.includes(name),
  );
  const gone = started.filter((name) => !destinations.has(name));

  for (const name of gone) {
    const address = addresses[name];
    const [renamed, another] = added.filter((one) => address && isSameSystem(address, one));
    if (renamed && !another) {
      await carryOver(name, renamed.name, services);
      added.splice(added.indexOf(renamed), 1);
      delete addresses[name];
      log.info({ destination: renamed.name, was: name }, 'a destination was renamed');
    } else await reportStranded(name, services);
  }
  for (const { name, host, port, feed, role } of destinations.values()) {
    await closeStranded(name, services);
    addresses[name] = { host, port, feed, role };
  }
  await queue.state.set(NAME, JSON.stringify(addresses));
}

function isSameSystem(was: Address, now: Address): boolean {
  if (was.role !== now.role) return false;
  return (was.host === now.host && was.port === now.port) || (!!was.feed && was.feed === now.feed);
}

/** Every step can be repeated after a crash. The checkpoint comes last, and ends the rename. */
async function carryOver(from: string, to: string, services: Runtime): Promise<void> {
  const { state, messages } = services.queue;
  for await (const { destination, key, text } of allRecords(state)) {
    if (destination !== from) continue;
    await state.change([
      { name: recordName(from, key), expected: text, value: undefined },
      { name: recordName(to, key), expected: undefined, value: text },
    ]);
  }
  for await (const { id } of messages.walk({
    direction: 'out',
    channel: from,
    state: ['queued', 'failed'],
  })) {
    const old = await messages.get(id);
    if (!old) continue;
    const { raw, type, controlId, terms, orders, stat, warnings, context, error } = old;
    const isFailed = old.state === 'failed';
    const copy = await messages.intake({
      ...{ raw, type, controlId, terms, orders, stat, warnings, context },
      direction: 'out',
      channel: to,
      fingerprint: `renamed ${id}`,
      keys: [...orders, ...terms.numbers.map(numberKey), ...(orders.length > 0 ? [] : [from])],
      ...(isFailed && { state: 'failed', error }),
    });
    if (copy.status !== 'conflict')
      await messages.skip(id, { note: `Moved to ${to}, as ${copy.id}.` });
  }
  await closeStranded(from, services);
  await renameInCheckpoint(services, from, to);
}

/** Raises a doubt for each order that waits for a destination that is gone. */
async function reportStranded(name: string, { queue }: Runtime): Promise<void> {
  const waiting: MessageSummary[] = [];
  const filter = { direction: 'out', channel: name, state: 'queued' } as const;
  for await (const message of queue.messages.walk(filter)) waiting.push(message);
  const text =
    `A message of this order is queued for ${name}, which the config no longer has. Put it back ` +
    'under that name, or skip the message. After one start, it can be renamed and keeps its queue.';
  const items = waiting.flatMap((message) =>
    ordersIn(message).map(({ key, placer = '' }) => {
      const identity = { kind: 'doubt', cause: `stranded ${name}`, subject: key } as const;
      return { ...identity, numbers: [placer], text, order: key };
    }),
  );
  await queue.attention.raise(items);
  await queue.state.set(STRANDED + name, JSON.stringify(items.map(({ subject }) => subject)));
}

async function closeStranded(name: string, { queue }: Runtime): Promise<void> {
  const keys = await queue.state.get(STRANDED + name);
  if (keys === undefined) return;
  const cause = `stranded ${name}`;
  const subjects = JSON.parse(keys) as string[];
  await queue.attention.close(subjects.map((subject) => ({ kind: 'doubt', cause, subject })));
  await queue.state.delete(STRANDED + name);
}
