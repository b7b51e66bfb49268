const PLAIN = /^[\w.-]*$/;
/** A site has few systems, and each is in nearly every request. */
const prefixes = new Map<string, string>();
const MAX_PREFIXES = 1000;

/** One search value, escaped so that no character of it is read as search or URL syntax. */
export function literal(text: string): string {
  if (PLAIN.test(text)) return text;
  // The trip through UTF-8 replaces a lone surrogate, on which encodeURIComponent would throw.
  const wellFormed = Buffer.from(text).toString();
  return encodeURIComponent(wellFormed.replace(/[\\,$|]/g, '\\$&'));
}

/** The value of a token parameter. With no system it matches the value in any system. */
export function token(system: string | undefined, value: string): string {
  if (system === undefined) return literal(value);
  let prefix = prefixes.get(system);
  if (prefix === undefined) {
    if (prefixes.size >= MAX_PREFIXES) prefixes.clear();
    prefixes.set(system, (prefix = `${literal(system)}%7C`));
  }
  return prefix + literal(value);
}

/** Whether the text has a character that a search reads as syntax unless it is escaped. */
export function needsEscapes(text: string): boolean {
  return /[\\,$|]/.test(text);
}
