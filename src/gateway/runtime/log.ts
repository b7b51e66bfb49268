import { pino, type DestinationStream, type Logger } from 'pino';
import { LogWriter, type Gap } from './log-writer.js';

export type Log = Logger;

export interface LogSettings {
  level: string;
  /** `auto` is `pretty` on a terminal and `json` elsewhere. */
  format: 'auto' | 'json' | 'pretty';
}

/** How long a process that is ending waits for a slow reader of its log. */
const LAST_PATIENCE = 1000;

/** A process has one standard output, however many logs it makes. The newest log tells of gaps. */
let output: { writer: LogWriter; log: Log } | undefined;

/**
 * Log lines carry ids, codes and counts. What a message or a server said can name a patient, so
 * it is stored with the message and never logged.
 */
export async function createLog(settings: LogSettings, stream?: DestinationStream): Promise<Log> {
  const { level, format } = settings;
  const options = {
    level,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (label: string) => ({ level: label }) },
  };
  if (stream) return pino(options, stream);
  if (level === 'silent') return pino(options, { write() {} });

  const isJson = format === 'json' || (format === 'auto' && !process.stdout.isTTY);
  const style = { singleLine: true, ignore: 'pid,hostname' };
  const layOut = isJson ? String : (await import('pino-pretty')).prettyFactory(style);
  const writer = output?.writer ?? openOutput();
  const log = pino(options, { write: (line) => writer.write(layOut(line)) });
  output = { writer, log };
  return log;
}

/** How many lines this process could not write, as the log's disk was full or its reader stalled. */
export function droppedLogLines(): number {
  return output?.writer.dropped ?? 0;
}

function openOutput(): LogWriter {
  const writer = new LogWriter(process.stdout.fd, {
    onGap: (gap) => output?.log.error(gap, `log lines were dropped, as ${reasonOf(gap)}`),
    // Whoever runs the process decides what a closed pipe or terminal means.
    onGone: (error) => process.nextTick(() => process.stdout.emit('error', error)),
  });
  process.on('exit', () => {
    const lost = writer.flush(LAST_PATIENCE);
    if (!lost) return;
    const errors = new LogWriter(process.stderr.fd, { onGap() {}, onGone() {} });
    errors.write(`ordergate: ${lost.dropped} log lines were dropped, as ${reasonOf(lost)}\n`);
  });
  return writer;
}

function reasonOf({ cause }: Pick<Gap, 'cause'>): string {
  if (cause === 'EAGAIN') return "the log's reader had stalled";
  if (cause === 'ENOSPC' || cause === 'EDQUOT') return "the log's disk was full";
  return `the log could not be written (${cause})`;
}

/** Where an unexpected error came from, without its text, which may quote a message. */
export function originOf(error: unknown): { error: string; at?: string[] } {
  if (!(error instanceof Error)) return { error: typeof error };
  const frames = error.stack?.split('\n').slice(error.message.split('\n').length) ?? [];
  return { error: error.name, at: frames.slice(0, 5).map((frame) => frame.trim()) };
}
