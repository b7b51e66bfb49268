import { pino, type DestinationStream, type Logger } from 'pino';

export type Log = Logger;

export interface LogSettings {
  level: string;
  /** `auto` is `pretty` on a terminal and `json` elsewhere. */
  format: 'auto' | 'json' | 'pretty';
}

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
  if (format === 'json' || (format === 'auto' && !process.stdout.isTTY)) return pino(options);
  const { default: pretty } = await import('pino-pretty');
  return pino(options, pretty({ singleLine: true, ignore: 'pid,hostname', sync: true }));
}

/** Where an unexpected error came from, without its text, which may quote a message. */
export function originOf(error: unknown): { error: string; at?: string[] } {
  if (!(error instanceof Error)) return { error: typeof error };
  const frames = error.stack?.split('\n').slice(error.message.split('\n').length) ?? [];
  return { error: error.name, at: frames.slice(0, 5).map((frame) => frame.trim()) };
}
