import type { MessageDetail, MessageItem } from '../admin/api-types.js';
import { describeIssues, filterSchema, toMessageFilter, type Filter } from '../admin/filter.js';
import { messageDetail, messageItem, whyUnchanged } from '../admin/views.js';
import { changeAll, retryMessage, type Refusal } from '../gateway/operator/retry.js';
import type { Services } from '../gateway/services.js';
import type { Change } from '../queue/index.js';
import type { SettingOptions } from './settings.js';
import { readLimit, withStore } from './store.js';
import { columns, note, paint, print, printable } from './terminal.js';
import { UsageError } from './usage-error.js';

export type MessagesOptions = SettingOptions &
  Partial<Record<keyof Filter | 'limit', string>> &
  Partial<Record<'json' | 'raw' | 'all' | 'confirmPatient', boolean>>;

export function list(options: MessagesOptions): Promise<number> {
  const filter = readFilter(options);
  const limit = readLimit(options.limit);
  return withStore(options, async ({ queue }, actor) => {
    await queue.audit.record({ actor, action: 'search', detail: filter });
    const items: MessageItem[] = [];
    let cursor: string | undefined;
    do {
      const query = { ...toMessageFilter(filter), limit: limit - items.length, cursor };
      const page = await queue.messages.search(query);
      items.push(...page.items.map(messageItem));
      cursor = page.next;
    } while (cursor && items.length < limit);

    if (items.length === 0) note('No message matches.');
    else
      for (const line of options.json ? items.map((item) => JSON.stringify(item)) : table(items))
        await print(line);
    if (cursor) note('There may be more; raise --limit.');
    return 0;
  });
}

export function show(id: string, options: MessagesOptions): Promise<number> {
  return withStore(options, async (services, actor) => {
    const { messages, audit } = services.queue;
    const stored = await messages.get(id);
    if (!stored) return missing(id, services);
    await audit.record({ actor, action: 'view', messageId: id });
    const detail = await messageDetail(stored, services);
    if (options.raw) process.stdout.write(stored.raw);
    else
      await print(
        options.json ? JSON.stringify(detail, undefined, 2) : describe(detail).join('\n'),
      );
    return 0;
  });
}

export function mend(
  action: 'retry' | 'skip',
  ids: string[],
  options: MessagesOptions,
): Promise<number> {
  const filter = readFilter(options);
  const { all = false, confirmPatient } = options;
  if (all === ids.length > 0 || (!all && Object.keys(filter).length > 0)) {
    throw new UsageError('give the ids of messages, or --all and a filter');
  }
  if (all && confirmPatient) throw new UsageError('a patient is confirmed for one id at a time');
  return withStore(options, async (services, actor) => {
    const { messages, audit } = services.queue;
    const done = action === 'retry' ? 'queued' : 'skipped';
    const change = (id: string): Promise<Change | Refusal> =>
      action === 'retry'
        ? retryMessage(services, id, { actor, confirmPatient })
        : messages.skip(id, { actor });
    if (all) {
      await audit.record({ actor, action: `${action}-all`, detail: filter });
      const matching = toMessageFilter({ state: ['failed'], ...filter });
      const { changed, unchanged } = await changeAll(services, matching, change);
      await print(`${changed} ${done}${unchanged > 0 ? `; ${unchanged} could not be` : ''}`);
      return unchanged > 0 ? 1 : 0;
    }
    let exitCode = 0;
    for (const id of ids) {
      await audit.record({ actor, action, messageId: id, detail: { confirmPatient } });
      const result = await change(id);
      if (result.ok) await print(`${id} ${done}`);
      else if (result.reason === 'not-found') await missing(id, services);
      else note(`${id}: ${whyUnchanged(result).text}`);
      if (!result.ok) exitCode = 1;
    }
    return exitCode;
  });
}

function readFilter(options: MessagesOptions): Filter {
  const given = Object.entries(options).filter(([name]) => name in filterSchema.shape);
  const { data, error } = filterSchema.safeParse(Object.fromEntries(given));
  if (error) throw new UsageError(`--${describeIssues(error)}`);
  return data;
}

async function missing(id: string, { queue }: Services): Promise<number> {
  const hasExpired = await queue.messages.hasExpired(id);
  note(
    hasExpired
      ? `${id} has expired: it is older than the retention.`
      : `There is no message ${id}.`,
  );
  return 1;
}

function table(items: MessageItem[]): string[] {
  const rows = items.map((item) => [
    item.id,
    item.receivedAt.replace(/\.\d+/, ''),
    item.state,
    item.feed ? `from ${item.feed}` : `to ${item.destination}`,
    item.type,
    item.numbers.slice(0, 3).join(' '),
    item.patients[0] ?? '',
    item.error?.code ?? '',
  ]);
  const heading = ['ID', 'RECEIVED', 'STATE', 'CHANNEL', 'TYPE', 'NUMBERS', 'PATIENT', 'ERROR'];
  return columns([heading, ...rows.map((row) => row.map(printable))]);
}

function describe(message: MessageDetail): string[] {
  const section = (title: string, lines: (string | undefined)[]): string[] => {
    const filled = lines.filter((line): line is string => Boolean(line));
    return filled.length > 0
      ? ['', paint('bold', title), ...filled.map((line) => `  ${printable(line)}`)]
      : [];
  };
  const { history, effects, warnings, originalId, resubmittedAs } = message;
  return [
    ...table([message]),
    ...section('Error', [message.error?.text]),
    ...section('Waiting', [message.waitingFor?.text, ...(message.waitingFor?.messages ?? [])]),
    ...section('Edits', [
      originalId && `A copy of ${originalId}`,
      resubmittedAs && `Resubmitted as ${resubmittedAs}`,
    ]),
    ...section('Message', message.text.split(/[\r\n]+/)),
    ...section('ACK', message.ack?.split('\r') ?? []),
    ...section(
      'Warnings',
      warnings.map(({ text }) => text),
    ),
    ...section(
      'Orders',
      effects.map((one) => `${one.reference}: ${one.control}, ${one.outcome}`),
    ),
    ...section(
      'History',
      history.map(({ at, event, actor, note, error }) =>
        [at, event, actor && `by ${actor}`, note ?? error?.text].filter(Boolean).join(' '),
      ),
    ),
  ];
}
