import type { FeedMapping } from '../settings.js';

const PLACEHOLDER = /^(?:[\s0.*?_-]*|9(?:[ -]?9){5,}|x{3,}|unk|unknown|n\/?a|none|null|tbd)$/i;

/**
 * Whether an id is empty, or is what senders write when they have none: it identifies nobody.
 * Give the feed for the id of a patient, visit, order or specimen, to which its own list applies.
 */
export function isPlaceholder(value: string, feed?: Pick<FeedMapping, 'placeholders'>): boolean {
  if (PLACEHOLDER.test(value)) return true;
  return feed?.placeholders?.some((own) => own.toUpperCase() === value.toUpperCase()) ?? false;
}
