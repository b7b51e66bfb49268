import type { DestinationConfig } from '../config/index.js';
import { HookError, loadSendingHook } from '../gateway/channels/hooks.js';
import { buildOutgoing, mllpOptions, type Outgoing } from '../gateway/export/build.js';
import type { PlannedMessage } from '../fhir/model/export-plan.js';
import { planOnRequest } from '../gateway/export/rules/messages.js';
import { Hl7Error } from '../v2/problem.js';
import { explain } from './export-explain.js';
import { chooseDestination, type ExportOptions } from './export-options.js';
import { gatherArguments } from './export-sources.js';
import { readConfig } from './settings.js';
import { note, print, printable } from './terminal.js';

export type { ExportOptions };

interface Built {
  /** The orders in it, for people to read. */
  about: string;
  outgoing: Outgoing;
}

/** Writes FHIR orders as v2 messages, to standard output or with `--send` to a destination. */
export async function run(args: string[], options: ExportOptions): Promise<number> {
  const config = await readConfig(options);
  const destination = chooseDestination(config, options);
  const hooks = await loadSendingHook(destination.hooks);

  let exitCode = 0;
  const fail = (text: string): void => {
    exitCode = 1;
    note(`error: ${text}`);
  };
  const { graphs, unreadable } = await gatherArguments(args, config, options.release, fail);
  for (const { key, text } of unreadable) fail(`${key} is not exported: ${text}`);
  const { messages, withheld } = planOnRequest(graphs, destination);
  for (const { key, text } of withheld) fail(`${key} is not exported: ${text}`);

  const built: Built[] = [];
  for (const planned of messages) {
    try {
      const outgoing = await buildOutgoing(planned, destination, hooks);
      for (const { text } of outgoing.warnings) note(`warning: ${text}`);
      if (options.explain) for (const order of planned.orders) await explain(order, destination);
      else built.push({ about: describe(planned), outgoing });
    } catch (error) {
      if (!(error instanceof Hl7Error || error instanceof HookError)) throw error;
      fail(`${describe(planned)} is not exported: ${error.message}`);
    }
  }
  if (options.send === undefined) built.forEach(({ outgoing }) => show(outgoing));
  else await send(built, destination, fail);
  return exitCode;
}

function describe({ orders }: PlannedMessage): string {
  return orders.map(({ key, control }) => `${key} (${control})`).join(', ');
}

/** A file or pipe gets the bytes that the destination would. On a terminal, CR would hide lines. */
function show({ bytes, text }: Outgoing): void {
  process.stdout.write(process.stdout.isTTY ? `${text.replaceAll('\r', '\n')}\n` : bytes);
}

async function send(
  built: Built[],
  destination: DestinationConfig,
  fail: (text: string) => void,
): Promise<void> {
  const { MllpClient, MllpError } = await import('../v2/mllp/client.js');
  const client = new MllpClient(mllpOptions(destination));
  try {
    for (const [index, { about, outgoing }] of built.entries()) {
      const sent = `${about}: ${outgoing.type} ${outgoing.controlId} to ${destination.name}`;
      try {
        const reply = await client.send(outgoing.bytes);
        const answer = [reply?.code ?? 'sent', reply?.reason].filter(Boolean).join(' ');
        if (reply && !reply.accepted) fail(`${sent}: ${answer}`);
        else await print(printable(`${sent}: ${answer}`));
      } catch (error) {
        if (!(error instanceof MllpError)) throw error;
        fail(`${sent}: ${error.message}`);
        if (error.code !== 'connect') continue;
        if (index + 1 < built.length) fail(`${built.length - index - 1} more were not sent`);
        return;
      }
    }
  } finally {
    await client.close();
  }
}
