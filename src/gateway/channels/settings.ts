import type { Config, FeedConfig } from '../../config/index.js';
import { loadHooks, type FeedHooks } from './hooks.js';

/** A configured feed, with its hooks loaded. */
export interface Feed extends Omit<FeedConfig, 'hooks'> {
  hooks?: FeedHooks;
  limits: Config['limits'];
}

/** What it takes to map a message as a feed would. */
export type MappingFeed = Pick<Feed, 'name' | 'rules' | 'hooks' | 'mapping'> &
  Partial<Pick<Feed, 'charset' | 'limits' | 'otherMessages'>>;

/** For mapping with no config. */
export const PLAIN_FEED: MappingFeed = {
  name: 'default',
  rules: [],
  mapping: { name: 'default', path: 'feeds[0]' },
};

export async function loadFeed(feed: FeedConfig, limits: Config['limits']): Promise<Feed> {
  const hooks = feed.hooks
    ? await loadHooks<FeedHooks>(feed.hooks, ['beforeMapping', 'afterMapping'])
    : undefined;
  return { ...feed, hooks, limits };
}

export async function loadFeeds({ feeds, limits }: Config): Promise<ReadonlyMap<string, Feed>> {
  const loaded = await Promise.all(feeds.map((feed) => loadFeed(feed, limits)));
  return new Map(loaded.map((feed) => [feed.name, feed]));
}
