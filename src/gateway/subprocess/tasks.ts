// What a subprocess can be asked to do. Only here does a running gateway load and call hooks.
import { EventEmitter } from 'node:events';
import { replyFeeds, type FeedConfig } from '../../config/index.js';
import type { OrderGraph } from '../../fhir/model/order-graph.js';
import type { ReleaseName } from '../../fhir/releases/release.js';
import type { Outcome, StoredMessage } from '../../queue/message.js';
import type { Message } from '../../v2/message.js';
import { loadSendingHook } from '../channels/hooks.js';
import { loadFeed, loadSettings } from '../channels/settings.js';
import { mapMessage } from '../inbound/map.js';
import { validate } from '../inbound/validate.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Setup, Task, TaskName } from './protocol.js';

/** What a task can ask of the gateway. */
interface Parent {
  log(line: string): void;
  isHeld(): Promise<boolean>;
}

/** Each task reads the fields that its caller gives. */
interface Input {
  bytes: Buffer;
  release?: ReleaseName;
  stored: StoredMessage;
  message: Message;
  orders: OrderGraph[];
  isDestination?: boolean;
}

export function taskRunner(setup: Setup, parent: Parent): (task: Task) => Promise<unknown> {
  const { config } = setup;
  const { limits } = config;
  const feeds = new Map([...config.feeds, ...replyFeeds(config)].map((feed) => [feed.name, feed]));
  const feedOf = remembering((name) => loadFeed(feeds.get(name) as FeedConfig, limits));
  const hookOf = remembering((name) =>
    loadSendingHook(config.destinations.find((one) => one.name === name)?.hooks),
  );
  const runtimeOf = remembering(() => openRuntime(setup, parent));

  const tasks: Record<TaskName, (channel: string, input: Input) => Promise<unknown>> = {
    load: async (channel, { isDestination }) =>
      void (await (isDestination ? hookOf : feedOf)(channel)),
    map: async (channel, { bytes }) => mapMessage(bytes, await feedOf(channel)),
    async beforeSending(channel, { message, orders }) {
      const warnings: string[] = [];
      const context = {
        destination: channel,
        orders,
        warn: (text: string) => void warnings.push(text),
      };
      return { message: await (await hookOf(channel))?.(message, context), warnings };
    },
    validate: async (channel, { bytes }) => validate(bytes, await feedOf(channel)),
    async trial(channel, { bytes, release }) {
      const { tryMessage } = await import('../operator/convert.js');
      return tryMessage(bytes, await feedOf(channel), { ...config.fhir, release });
    },
    async deliver(_channel, { stored }): Promise<Outcome> {
      const { deliverStored } = await import('../inbound/delivery.js');
      const { outcomeOfThrow } = await import('../../queue/index.js');
      const hold = { isHeld: () => parent.isHeld(), signal: new AbortController().signal };
      return runtimeOf('')
        .then((runtime) => deliverStored(stored, hold, runtime))
        .catch(outcomeOfThrow);
    },
  };
  return ({ name, channel, input }) => tasks[name](channel, input as Input);
}

/** A subprocess that delivers has connections of its own. They end with it. */
async function openRuntime({ config, redis = {} }: Setup, parent: Parent): Promise<Runtime> {
  const [{ openQueue }, { FhirServer }, { createLog }] = await Promise.all([
    import('../../queue/index.js'),
    import('../runtime/fhir-server.js'),
    import('../runtime/log.js'),
  ]);
  const settings = await loadSettings(config);
  return {
    config,
    log: await createLog(config.log, { write: (line) => parent.log(line) }),
    queue: await openQueue(redis),
    fhir: new FhirServer(config),
    events: new EventEmitter(),
    settings: () => settings,
  };
}

/** Keeps each result, but no failure. */
function remembering<T>(make: (name: string) => Promise<T>): (name: string) => Promise<T> {
  const made = new Map<string, T>();
  return async (name) => {
    const value = made.get(name) ?? (await make(name));
    made.set(name, value);
    return value;
  };
}
