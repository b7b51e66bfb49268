const PLACEHOLDER = /^(?:[\s0.*?_-]*|9(?:[ -]?9){5,}|x{3,}|unk|unknown|n\/?a|none|null|tbd)$/i;

/** Whether an id is empty, or is what senders write when they have none: it identifies nobody. */
export function isPlaceholder(value: string): boolean {
  return PLACEHOLDER.test(value);
}
