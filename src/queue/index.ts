export {
  ATTENTION_KINDS,
  type AttentionItem,
  type AttentionKind,
  type NewAttentionItem,
} from './attention/item.js';
export type { AttentionQuery, AttentionSelector, AttentionStore } from './attention/store.js';
export * from './errors.js';
export * from './message.js';
export { findRedisExecutable } from './local/executable.js';
export { joinLocalRedis, startLocalRedis, type LocalRedis } from './local/local-redis.js';
export { openSequenceFile } from './local/sequence-file.js';
export { openQueue, type Queue, type QueueOptions } from './queue.js';
export type { RedisSettings } from './redis/client.js';
export type { RedisStatus } from './redis/suitability.js';
export type { AuditEntry, AuditEvent } from './shared/audit.js';
export type { Lease, Locks } from './shared/locks.js';
export type { Cache } from './shared/cache.js';
export type { Heartbeat } from './shared/processes.js';
export type { StateValues } from './shared/state.js';
export type { Change, MessageStore, RetryOptions, Waiting } from './store/message-store.js';
export type {
  ChannelCounts,
  FailureGroup,
  LaneStatus,
  Overview,
  StateCounts,
  TrafficMinute,
} from './store/overview.js';
export type { Content } from './store/contents.js';
export type { ContentTest, MessageFilter, MessageQuery, Page } from './store/search.js';
export { outcomeOfThrow } from './work/outcome.js';
export type { Handler, Hold, LaneWorker, OutcomeReport, WorkOptions } from './work/lane-worker.js';
