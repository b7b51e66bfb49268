import { ErrorCode, Hl7Error, type Problem } from './problem.js';

/** Segments whose free text senders break with a bare line end. */
export const FREE_TEXT_SEGMENTS = new Set(['NTE', 'OBX']);

/** Whether a segment name and the field separator (or the end of the text) stand at `at`. */
function startsSegment(text: string, at: number, separator: string): boolean {
  return (
    (text[at + 3] === separator || text.length === at + 3) &&
    isCapital(text.charCodeAt(at)) &&
    isNameCharacter(text.charCodeAt(at + 1)) &&
    isNameCharacter(text.charCodeAt(at + 2))
  );
}

/** As `startsSegment` for a whole line, but its name may be in lower case, as in `orc|CA`. */
export function resemblesSegment(line: string, separator: string | undefined): boolean {
  return line[3] === separator && /^[a-z][a-z0-9]{2}/i.test(line);
}

function isCapital(code: number): boolean {
  return code >= 0x41 && code <= 0x5a;
}

function isNameCharacter(code: number): boolean {
  return isCapital(code) || (code >= 0x30 && code <= 0x39);
}

/**
 * Cuts a message into the text of its segments. They may end in CR, LF or CRLF; where the header
 * ends in CR, an LF that starts no segment is data.
 */
export function splitSegments(text: string, maxSegments: number, warnings: Problem[]): string[] {
  const separator = text.charAt(3);
  const firstLf = text.indexOf('\n');
  const firstCr = text.indexOf('\r');
  const lfIsData = firstCr >= 0 && firstCr < firstLf;
  const lineEnd = firstLf < 0 ? undefined : /[\r\n]/g;

  const segments: string[] = [];
  let lineNumber = 0;
  let lastLine = '';
  let lastMended = 0;
  for (let start = 0, end; start < text.length; start = end + 1) {
    if (lineEnd) {
      end = lineEnd.test(text) ? lineEnd.lastIndex - 1 : -1;
    } else {
      end = text.indexOf('\r', start);
    }
    if (end < 0) end = text.length;
    if (end === start) continue;

    let line = text.slice(start, end);
    lineNumber++;
    const followsDataLf = lfIsData && text[start - 1] === '\n' && text[start - 2] !== '\r';
    if (!startsSegment(line, 0, separator) || (followsDataLf && line.length === 3)) {
      if (followsDataLf) {
        if (line.trim() !== '') continueLast(segments, lineFeedsBefore(text, start) + line);
        continue;
      }
      line = line.trimStart();
      if (line === '') continue;
      if (!startsSegment(line, 0, separator)) {
        const warning = mendStrayLine(segments, lastLine.slice(0, 3), line, lineNumber, separator);
        if (lastMended !== segments.length) warnings.push(warning);
        lastMended = segments.length;
        continue;
      }
    }
    // An ADD holds the rest of a long segment. After the MSH, it is the rest of another message's.
    if (line.startsWith('ADD') && segments.length > 1) {
      continueLast(segments, line.slice(4));
      continue;
    }
    lastLine = line;
    if (segments.push(line) > maxSegments) {
      throw new Hl7Error({
        code: ErrorCode.segmentSequence,
        text: `The message has more than ${maxSegments} segments (limits.segments)`,
      });
    }
  }
  return segments;
}

function lineFeedsBefore(text: string, end: number): string {
  let start = end;
  while (text[start - 1] === '\n') start--;
  return text.slice(start, end);
}

function continueLast(segments: string[], text: string): void {
  segments.push((segments.pop() ?? '') + text);
}

/** Editors and mail wrap long segments, and senders break notes with a bare line end. */
function mendStrayLine(
  segments: string[],
  previous: string,
  line: string,
  lineNumber: number,
  separator: string,
): Problem {
  const code = ErrorCode.segmentSequence;
  const found = `Line ${lineNumber} (${JSON.stringify(line.slice(0, 40))}) is not a segment`;
  // Joined to the segment before it, a misspelt `orc|CA|...` would be an order that nobody sees.
  if (resemblesSegment(line, separator)) {
    throw new Hl7Error({ code, text: `${found}: a segment's name is in capitals` });
  }
  if (FREE_TEXT_SEGMENTS.has(previous) || line.includes(separator) || line.includes('^')) {
    continueLast(segments, `\n${line}`);
    return { code, text: `${found}; it was read as the rest of the ${previous} before it` };
  }
  return { code, text: `${found}, and was left out` };
}
