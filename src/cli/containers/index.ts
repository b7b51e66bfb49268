/** The files that hold messages in another form than plain text. A new form is a row of `FORMS`. */
import { CutOffError } from '../../v2/files.js';
import type { ByteReader } from './byte-reader.js';
import { gunzip, isGzip } from './gzip.js';

/** One run of HL7 text in a file. A gzip file has one; a zip file would have one for each member. */
export interface Entry {
  /** What to call it in a report. */
  name: string;
  content: AsyncIterable<Buffer>;
}

export interface Container {
  /** Whether a file that starts with these bytes has this form, whatever its name. */
  matches(start: Buffer): boolean;
  open(name: string, input: ByteReader): AsyncIterable<Entry> | Iterable<Entry>;
}

/** What one file may expand to, over all its entries. */
export const MAX_EXPANDED_BYTES = 4 * 1024 ** 3;
const SNIFF_LENGTH = 4;

const FORMS: Container[] = [
  { matches: isGzip, open: (name, input) => [{ name, content: gunzip(input) }] },
];

/** The form of the file, or undefined for plain text. */
export async function findContainer(input: ByteReader): Promise<Container | undefined> {
  const start = await input.peek(SNIFF_LENGTH);
  return FORMS.find((form) => form.matches(start));
}

/** Passes the entries on, and stops them once they have expanded to over `limit` bytes together. */
export async function* withinLimit(
  entries: AsyncIterable<Entry> | Iterable<Entry>,
  limit: number,
): AsyncGenerator<Entry> {
  let size = 0;
  async function* counted(content: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of content) {
      yield chunk.subarray(0, limit - size);
      size += chunk.length;
      if (size <= limit) continue;
      const text = `it expands to over ${limit} bytes, and the rest was not read; unpack it first`;
      throw new CutOffError(text, { isBetweenMessages: false });
    }
  }
  for await (const { name, content } of entries) yield { name, content: counted(content) };
}
