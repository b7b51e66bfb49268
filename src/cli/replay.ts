import { setTimeout as sleep } from 'node:timers/promises';
import { readReply } from '../v2/ack/reply.js';
import { newControlId } from '../v2/control-id.js';
import type { Message } from '../v2/message.js';
import { MllpClient, MllpError } from '../v2/mllp/client.js';
import { readHeader } from '../v2/read.js';
import { withControlId } from '../v2/restamp.js';
import { type InputMessage, readInputs } from './inputs.js';
import { clientOptions, type ReplayOptions, sendingInterval } from './replay-options.js';
import { ReplayReport, type ReplayResult } from './replay-report.js';

export type { ReplayOptions };

/** Sends the messages in `paths` to an MLLP listener, each after the ACK of the one before. */
export async function run(paths: string[], options: ReplayOptions): Promise<number> {
  const report = new ReplayReport(options);
  const interval = sendingInterval(options);
  const client = new MllpClient({
    ...clientOptions(options),
    onMessage: (message) => void reportLateRefusal(message, report),
  });
  const inputs = readInputs(
    paths,
    {
      onWarning: (text) => report.warning(text),
      onError: (text) => report.error(text),
      onProgress: (fraction) => report.progress(fraction),
    },
    { opensFoundArchives: options.archives ?? false },
  );

  let due = 0;
  try {
    for await (const input of inputs) {
      const wait = due - performance.now();
      if (wait > 0) await sleep(wait);
      // Timers run late; time lost to a slow ACK is not made up for with a burst.
      due = Math.max(due, performance.now() - Math.min(interval, 2)) + interval;

      const { result, isUnreachable } = await send(client, input, options);
      report.result(result);
      if (isUnreachable || (options.stopOnError && report.hasErrors)) {
        report.error(`stopped at ${input.place}; nothing after it was sent`);
        break;
      }
    }
  } finally {
    await client.close();
  }
  report.summary();
  return report.hasErrors ? 1 : 0;
}

async function send(
  client: MllpClient,
  input: InputMessage,
  { newIds, charset }: ReplayOptions,
): Promise<{ result: ReplayResult; isUnreachable?: boolean }> {
  const bytes = newIds ? withControlId(input.bytes, newControlId(), charset) : input.bytes;
  const header = readHeader(bytes, { charset })?.header;
  const about = {
    file: input.file,
    line: input.line,
    type: [header?.text(9, 1), header?.text(9, 2)].filter(Boolean).join('^'),
    controlId: header?.text(10) ?? '',
  };
  try {
    const reply = await client.send(bytes);
    if (!reply) return { result: { ...about, outcome: 'sent' } };
    const outcome = reply.accepted ? 'accepted' : 'refused';
    return { result: { ...about, outcome, code: reply.code, reason: reply.reason || undefined } };
  } catch (error) {
    if (!(error instanceof MllpError)) throw error;
    const result: ReplayResult = { ...about, outcome: 'failed', reason: error.message };
    return { result, isUnreachable: error.code === 'connect' };
  }
}

function reportLateRefusal(message: Message, report: ReplayReport): void {
  const reply = readReply(message);
  if (!reply || reply.accepted) return;
  report.error(`${reply.code} came later for control id ${reply.controlId}: ${reply.reason}`);
}
