import { QueueError } from '../errors.js';

const PASSING_REPLY = /\b(LOADING|BUSY|READONLY|MASTERDOWN|CLUSTERDOWN|UNBLOCKED)\b/;

/** Turns what ioredis throws, which carries the command's arguments, into what may be logged. */
export function toQueueError(error: unknown): QueueError {
  if (error instanceof QueueError) return error;
  const { name, message, code } = error as NodeJS.ErrnoException;

  if (isMoving(error)) return unavailable("the Cluster is moving the gateway's slot");
  if (name !== 'ReplyError') return unavailable(code ?? 'there is no connection');
  if (/\bOOM\b/.test(message)) {
    return new QueueError(
      'redis-full',
      'Redis is at its memory limit. Raise its maxmemory or shorten the retention.',
    );
  }
  if (/\bMISCONF\b/.test(message)) {
    return new QueueError('redis-full', 'Redis cannot write to its disk, which may be full.');
  }
  if (/\bNOREPLICAS\b/.test(message)) {
    return new QueueError('redis-not-replicated', 'Redis has too few replicas to accept writes.');
  }
  const passing = PASSING_REPLY.exec(message);
  if (passing) return unavailable(`it answers ${passing[0]}`);
  if (/^(NOAUTH|WRONGPASS)/.test(message)) {
    return new QueueError(
      'redis-refused',
      'Redis refused the credentials. Check redis.username and redis.password.',
    );
  }
  // Redis quotes arguments when it complains of them, but for NOPERM, which quotes the command.
  const quote = message.startsWith('NOPERM') ? /$/ : /(?<!\w)['`"]/;
  const reason = message.split(quote)[0]?.slice(0, 200);
  return new QueueError('redis-refused', `Redis refused a command: ${reason}`);
}

/** Whether a Cluster turned a command away, without running it, as its slot is between two nodes. */
export function isMoving(error: unknown): boolean {
  return /^(Too many Cluster redirections.*)?\b(TRYAGAIN|ASK|MOVED)\b/.test(
    (error as Error).message,
  );
}

export function unavailable(reason: string): QueueError {
  return new QueueError('redis-unavailable', `Redis is not available: ${reason}.`);
}
