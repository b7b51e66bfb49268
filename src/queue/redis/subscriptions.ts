import { createClient, type RedisClient, type RedisSettings } from './client.js';

interface Channel {
  listeners: Set<() => void>;
  /** False if the user may not use the channel. */
  subscribed: Promise<boolean>;
}

export interface Subscription {
  /** Resolves once publications are heard; while Redis is away, that takes as long as it is. */
  active: Promise<unknown>;
  cancel(): void;
}

const POLL_INTERVAL = 100;

/** Pub/sub on one connection, opened at first use. What is published while it is down is lost. */
export class Subscriptions {
  private client?: RedisClient;
  private readonly channels = new Map<string, Channel>();
  private closed = false;

  constructor(
    private readonly settings: RedisSettings,
    private readonly timeout: number,
  ) {}

  /** With `orPoll`, the listener is called ten times a second if the user may not use channels. */
  subscribe(name: string, listener: () => void, { orPoll = false } = {}): Subscription {
    if (this.closed) return { active: Promise.resolve(), cancel: () => {} };
    const client = (this.client ??= this.open());
    const channel = this.channels.get(name) ?? {
      listeners: new Set(),
      subscribed: client.subscribe(name).then(
        () => true,
        () => false,
      ),
    };
    this.channels.set(name, channel);
    channel.listeners.add(listener);
    let poll: NodeJS.Timeout | undefined;
    void channel.subscribed.then((isHeard) => {
      if (isHeard || !orPoll || this.closed || !channel.listeners.has(listener)) return;
      poll = setInterval(listener, POLL_INTERVAL).unref();
    });
    return {
      active: channel.subscribed,
      cancel: () => {
        clearInterval(poll);
        if (!channel.listeners.delete(listener) || channel.listeners.size > 0) return;
        this.channels.delete(name);
        client.unsubscribe(name).catch(() => undefined);
      },
    };
  }

  close(): void {
    this.closed = true;
    this.client?.disconnect();
  }

  private open(): RedisClient {
    const client = createClient(this.settings, 'wait', this.timeout);
    client.on('message', (name: string) => {
      this.channels.get(name)?.listeners.forEach((listener) => listener());
    });
    return client;
  }
}
