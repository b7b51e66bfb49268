import { QueueError } from '../errors.js';

/**
 * Every command that the gateway and BullMQ need, with as few arguments as it takes. `%` stands
 * for a key. Channels and CONFIG are not among them: without those it is only slower or less sure.
 */
export const NEEDED_CALLS = `
  BZPOPMIN % 0, DEL %, EVAL x 0, EVALSHA x 0, EXISTS %, EXPIRE % 0, GET %, GETRANGE % 0 0,
  HDEL % x, HEXISTS % x, HGET % x, HGETALL %, HINCRBY % x 0, HLEN %, HMGET % x, HMSET % x x,
  HSCAN % 0, HSET % x x, HSETNX % x x, INCR %, INFO, LLEN %, LPUSH % x, LRANGE % 0 0, LREM % 0 x,
  MGET %, MSET % x, PEXPIRE % 0, PSETEX % 0 x, PTTL %, RPOPLPUSH % %, RPUSH % x, SADD % x, SCARD %,
  SET % x, SMEMBERS %, SRANDMEMBER %, SREM % x, STRLEN %, TIME, XADD % * x x, XREVRANGE % + -,
  XTRIM % MAXLEN 0, ZADD % 0 x, ZCARD %, ZCOUNT % 0 0, ZLEXCOUNT % - +, ZPOPMIN %, ZRANGE % 0 0,
  ZRANGEBYLEX % - +, ZRANGEBYSCORE % 0 0, ZRANK % x, ZREM % x, ZREMRANGEBYRANK % 0 0,
  ZREMRANGEBYSCORE % 0 0, ZREVRANGEBYLEX % + -, ZSCORE % x`
  .split(',')
  .map((call) => call.trim());

export function lacksRights(commands: readonly string[], base: string): QueueError {
  const rules = commands.map((command) => `+${command.toLowerCase()}`).join(' ');
  return new QueueError(
    'redis-refused',
    `The Redis user lacks rights that the gateway needs. Give them with: ACL SETUSER NAME ~${base}* ${rules}`,
  );
}
