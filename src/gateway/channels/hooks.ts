import { pathToFileURL } from 'node:url';
import type { AdtMessage } from '../../fhir/model/adt-message.js';
import type { OrderGraph } from '../../fhir/model/order-graph.js';
import type { OrderMessage } from '../../fhir/model/order-message.js';
import type { ResultMessage } from '../../fhir/model/result-message.js';
import { parseMessage, type Message } from '../../v2/message.js';

/**
 * What a feed's hooks module may export. Hooks run at intake and again at each delivery, so they
 * should give the same result each time.
 */
export interface FeedHooks {
  /** Changes the message in place, before it is mapped. The stored bytes stay as received. */
  beforeMapping?: (message: Message, context: { feed: string }) => void | Promise<void>;
  /** Changes an order message's resources in place, before they are matched and written. */
  afterMapping?: (mapped: OrderMessage, context: MappedContext) => void | Promise<void>;
  /** The same for an ORU or OUL. */
  afterResultMapping?: (mapped: ResultMessage, context: MappedContext) => void | Promise<void>;
  /** The same for ADT. Emptying `events` makes the feed ignore the message. */
  afterAdtMapping?: (mapped: AdtMessage, context: MappedContext) => void | Promise<void>;
}

interface MappedContext {
  feed: string;
  message: Message;
  warn: (text: string) => void;
}

/** What a destination's hooks module may export. */
export interface DestinationHooks {
  /**
   * Changes the message in place, or returns the whole text of another, which is how segments are
   * added and removed. It runs once for each message; a resend has the same bytes.
   */
  beforeSending?: (
    message: Message,
    context: SendingContext,
  ) => void | string | Promise<void | string>;
}

export interface SendingContext {
  destination: string;
  /** One for each ORC, in the order of the message. */
  orders: readonly OrderGraph[];
  warn: (text: string) => void;
}

/** Gives the message as a destination's hook leaves or replaces it. Throws `HookError`. */
export type SendingHook = (message: Message, context: SendingContext) => Promise<Message>;

export async function loadSendingHook(path: string | undefined): Promise<SendingHook | undefined> {
  if (!path) return undefined;
  const { beforeSending } = await loadHooks<DestinationHooks>(path, ['beforeSending']);
  return async (message, context) => {
    await runHook('beforeSending', async () => {
      const replacement = await beforeSending?.(message, context);
      if (typeof replacement === 'string') message = parseMessage(replacement);
      if (message.get('MSH-10') === '') throw new Error('it left MSH-10 empty');
    });
    return message;
  };
}

/** A hook threw, or did not return. The text may quote the message. */
export class HookError extends Error {
  static readonly code = 'hook-failed';

  static of(hook: string, cause: unknown): HookError {
    if (cause instanceof HookError) return cause;
    return new HookError(`the ${hook} hook failed: ${textOf(cause)}`);
  }

  static tooSlow(hook: string, limit: number): HookError {
    return HookError.of(hook, `it did not return within ${limit / 1000} s`);
  }
}

/** A hooks module cannot be used. */
export class HookModuleError extends Error {
  static of(path: string, cause: unknown): HookModuleError {
    return new HookModuleError(`the hooks module ${path} cannot be loaded: ${textOf(cause)}`);
  }
}

/** Loads a module that exports some of the named functions, by name or on its default export. */
export async function loadHooks<Hooks>(
  path: string,
  names: (keyof Hooks & string)[],
): Promise<Hooks> {
  let module: Record<string, unknown>;
  try {
    module = (await import(pathToFileURL(path).href)) as Record<string, unknown>;
  } catch (error) {
    throw HookModuleError.of(path, error);
  }
  const hooks = { ...(module.default as object | undefined), ...module };
  if (!names.some((name) => typeof hooks[name] === 'function')) {
    throw new HookModuleError(`the hooks module ${path} exports no ${names.join(' or ')} function`);
  }
  return hooks as Hooks;
}

type Supervisor = (hook: string, call: () => unknown) => Promise<void>;

/** A command such as `convert` runs hooks in its own process, and gives up on one that stays pending. */
let supervise: Supervisor = async (hook, call) => {
  let timer: NodeJS.Timeout | undefined;
  const tooSlow = new Promise((_resolve, reject) => {
    timer = setTimeout(
      () => reject(HookError.tooSlow(hook, COMMAND_TIME_LIMIT)),
      COMMAND_TIME_LIMIT,
    );
  });
  try {
    await Promise.race([call(), tooSlow]);
  } finally {
    clearTimeout(timer);
  }
};

const COMMAND_TIME_LIMIT = 10_000;

/** For a subprocess, whose gateway keeps the time limit. */
export function superviseHooks(supervisor: Supervisor): void {
  supervise = supervisor;
}

export async function runHook(name: string, call: () => unknown): Promise<void> {
  try {
    await supervise(name, call);
  } catch (error) {
    throw HookError.of(name, error);
  }
}

function textOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
