import type { FileLine } from './file-lines.js';

// Logs, terminals and spreadsheets leave marks around a message. Left in, each would become part
// of a segment's last field, which is often an order number.

/** A line end that is spelt out, or the empty cells of a spreadsheet's row. */
const LINE_MARK = /(?:<cr>(?:<lf>)?|\^M|\\r|,{1,50}|;{1,50})$/i;
const FRAME_MARK = /<(?:fs|eb)>(?:<cr>)?$/i;
const QUOTED_SEGMENT = /^"([A-Z][A-Z0-9]{2}\|.*)"[,;]*$/;
const CDATA_START = '<![CDATA[';

/** A spreadsheet quotes each line that has a comma or a quote in it. */
export function unquoteLine(text: string): string {
  const segment = text.startsWith('"') ? QUOTED_SEGMENT.exec(text)?.[1] : undefined;
  return segment?.replaceAll('""', '"') ?? text;
}

/** A message's lines without such marks. `lead` is what stood before its MSH on the line. */
export function withoutMarks(lines: FileLine[], lead: string): FileLine[] {
  let texts = lines.map(({ text }) => text);
  if (lead.endsWith('"')) texts = insideQuotes(texts);
  else if (lead.endsWith(CDATA_START)) texts = upTo(texts, (text) => text.indexOf(']]>'));

  // No field of an MSH ends so, which tells a mark from the same characters in a note.
  const mark = LINE_MARK.exec(texts[0] ?? '')?.[0];
  if (mark) texts = texts.map((text) => withoutEnding(text.replace(FRAME_MARK, ''), mark));
  return texts.map((text, at) => ({ ...(lines[at] as FileLine), text }));
}

function withoutEnding(text: string, mark: string): string {
  return text.endsWith(mark) ? text.slice(0, -mark.length) : text;
}

/** In a cell a quote is doubled, so the first one that is alone ends the message. */
function insideQuotes(texts: string[]): string[] {
  const closingAt = (text: string): number => text.replaceAll('""', '__').search(/"(?:[,;\t]|$)/);
  if (texts.every((text) => closingAt(text) < 0)) return texts;
  return upTo(texts, closingAt).map((text) => text.replaceAll('""', '"'));
}

/** The text before the first end that `find` sees. Later lines stay, so that none is lost unseen. */
function upTo(texts: string[], find: (text: string) => number): string[] {
  const last = texts.findIndex((text) => find(text) >= 0);
  return texts.map((text, at) => (at === last ? text.slice(0, find(text)) : text));
}
