const PLAIN = /^[\w.-]*$/;
const PLAIN_URN = /^[\w.:-]*$/;

/** One search value, escaped so that no character of it is read as search or URL syntax. */
export function literal(text: string): string {
  if (PLAIN.test(text)) return text;
  if (PLAIN_URN.test(text)) return encodeURIComponent(text);
  // The trip through UTF-8 replaces a lone surrogate, on which encodeURIComponent would throw.
  const wellFormed = Buffer.from(text).toString();
  return encodeURIComponent(wellFormed.replace(/[\\,$|]/g, '\\$&'));
}

/** The value of a token parameter. With no system it matches the value in any system. */
export function token(system: string | undefined, value: string): string {
  return system === undefined ? literal(value) : `${literal(system)}%7C${literal(value)}`;
}
