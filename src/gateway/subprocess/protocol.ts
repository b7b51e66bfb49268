// What a gateway and its subprocesses say to each other.
import type { Config } from '../../config/index.js';
import type { RedisSettings } from '../../queue/index.js';

/** A subprocess gets this first. */
export interface Setup {
  config: Config;
  /** As the gateway found it, so also the data folder's own. */
  redis?: RedisSettings;
}

export type TaskName = 'load' | 'map' | 'beforeSending' | 'validate' | 'trial' | 'deliver';

export interface Task {
  name: TaskName;
  /** The name of the feed or destination. */
  channel: string;
  /** The task's arguments, as tasks.ts declares them. */
  input: object;
  /** The stored message that the task delivers, which a hook's late error fails. */
  messageId?: string;
}

export type ToSubprocess =
  | { type: 'setup'; setup: Setup }
  | { type: 'task'; task: Task }
  | { type: 'held'; isHeld: boolean };

export type FromSubprocess =
  | { type: 'started' }
  /** The task has begun, or one of its hooks has begun or ended. */
  | { type: 'running'; hook?: string }
  | { type: 'held?' }
  | { type: 'done'; value: unknown }
  | { type: 'threw'; error: unknown }
  | { type: 'late'; error: LateError }
  | { type: 'log'; line: string };

/** A hook threw, or leaked a rejection, after its task was done. The text may quote the message. */
export interface LateError extends Partial<Pick<Task, 'channel' | 'messageId'>> {
  text: string;
}
