import { pathToFileURL } from 'node:url';
import type { AdtMessage } from '../../fhir/model/adt-message.js';
import type { OrderGraph } from '../../fhir/model/order-graph.js';
import type { OrderMessage } from '../../fhir/model/order-message.js';
import type { ResultMessage } from '../../fhir/model/result-message.js';
import type { Message } from '../../v2/message.js';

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

export async function loadDestinationHooks(destination: {
  hooks?: string;
}): Promise<DestinationHooks> {
  return destination.hooks ? loadHooks<DestinationHooks>(destination.hooks, ['beforeSending']) : {};
}

/** A hook threw, or did not return. The text may quote the message. */
export class HookError extends Error {}

/** A hooks module cannot be used. */
export class HookModuleError extends Error {}

const HOOK_TIME_LIMIT = 10_000;

/** Loads a module that exports some of the named functions, by name or on its default export. */
export async function loadHooks<Hooks>(
  path: string,
  names: (keyof Hooks & string)[],
): Promise<Hooks> {
  let module: Record<string, unknown>;
  try {
    module = (await import(pathToFileURL(path).href)) as Record<string, unknown>;
  } catch (error) {
    throw new HookModuleError(`the hooks module ${path} cannot be loaded: ${textOf(error)}`);
  }
  const hooks = { ...(module.default as object | undefined), ...module };
  if (!names.some((name) => typeof hooks[name] === 'function')) {
    throw new HookModuleError(`the hooks module ${path} exports no ${names.join(' or ')} function`);
  }
  return hooks as Hooks;
}

export async function runHook(name: string, call: () => unknown): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const tooSlow = new Promise((_resolve, reject) => {
    const error = `it did not return within ${HOOK_TIME_LIMIT / 1000} s`;
    timer = setTimeout(() => reject(new Error(error)), HOOK_TIME_LIMIT);
  });
  try {
    await Promise.race([call(), tooSlow]);
  } catch (error) {
    throw new HookError(`the ${name} hook failed: ${textOf(error)}`);
  } finally {
    clearTimeout(timer);
  }
}

function textOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
