import {
  replyFeeds,
  type Config,
  type DestinationConfig,
  type FeedConfig,
} from '../../config/index.js';
import type { Pool } from '../subprocess/pool.js';
import { loadHooks, loadSendingHook, type FeedHooks, type SendingHook } from './hooks.js';

/** A configured feed, with its hooks loaded. */
export interface Feed extends Omit<FeedConfig, 'hooks'> {
  /** In the process that runs them. A gateway has `hookPool` in their place. */
  hooks?: FeedHooks;
  hookPool?: Pool;
  /** Where a gateway has large messages dealt with; see `isLarge`. */
  largePools?: { checking: Pool; delivering: Pool };
  limits: Config['limits'];
}

/** A configured destination, with its hooks loaded. */
export interface Destination extends Omit<DestinationConfig, 'hooks'> {
  hooks?: SendingHook;
}

/**
 * The feeds and destinations at one moment. It never changes, so take it once for each message:
 * all of that message's steps then see the same settings.
 */
export interface Settings {
  /** Also one for the replies of each destination that has no feed of its own. */
  readonly feeds: ReadonlyMap<string, Feed>;
  readonly destinations: ReadonlyMap<string, Destination>;
}

/** What it takes to map a message as a feed would. */
export type MappingFeed = Pick<Feed, 'name' | 'rules' | 'hooks' | 'mapping'> &
  Partial<Pick<Feed, 'charset' | 'limits' | 'otherMessages' | 'hookPool'>>;

/** For mapping with no config. */
export const PLAIN_FEED: MappingFeed = {
  name: 'default',
  rules: [],
  mapping: { name: 'default', path: 'feeds[0]', results: 'reports', adt: true },
};

export async function loadFeed(feed: FeedConfig, limits: Config['limits']): Promise<Feed> {
  const hooks = feed.hooks
    ? await loadHooks<FeedHooks>(feed.hooks, [
        'beforeMapping',
        'afterMapping',
        'afterResultMapping',
        'afterAdtMapping',
      ])
    : undefined;
  return { ...feed, hooks, limits };
}

export async function loadFeeds({ feeds, limits }: Config): Promise<ReadonlyMap<string, Feed>> {
  const loaded = await Promise.all(feeds.map((feed) => loadFeed(feed, limits)));
  return new Map(loaded.map((feed) => [feed.name, feed]));
}

/** With the hooks loaded into this process. */
export async function loadSettings(config: Config): Promise<Settings> {
  const feeds = await loadFeeds({ ...config, feeds: [...config.feeds, ...replyFeeds(config)] });
  const destinations = new Map<string, Destination>();
  for (const destination of config.destinations) {
    const hooks = await loadSendingHook(destination.hooks);
    destinations.set(destination.name, { ...destination, hooks });
  }
  return { feeds, destinations };
}
