import type { Connection } from '../redis/connection.js';
import type { Subscriptions } from '../redis/subscriptions.js';

/** Wake-ups across processes. One can be lost, so a listener also looks for itself now and then. */
export class Signals {
  constructor(
    private readonly redis: Connection,
    private readonly subscriptions: Subscriptions,
  ) {}

  async send(name: string): Promise<void> {
    await this.redis.script('publish', [channelOf(name)]);
  }

  /** Returns the function that stops listening. */
  listen(name: string, listener: () => void): () => void {
    const subscription = this.subscriptions.subscribe(this.redis.base + channelOf(name), () =>
      listener(),
    );
    return () => subscription.cancel();
  }
}

function channelOf(name: string): string {
  return `signal:${name}`;
}
