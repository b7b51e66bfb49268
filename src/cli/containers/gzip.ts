import { once } from 'node:events';
import { constants, crc32, createInflateRaw } from 'node:zlib';
import { CutOffError } from '../../v2/files.js';
import type { ByteReader } from './byte-reader.js';

const MAGIC = Buffer.from([0x1f, 0x8b, 0x08]);
/** The header's flags, from RFC 1952. */
const FLAG = { headerCrc: 2, extra: 4, name: 8, comment: 16 };
/** Deflate expands up to 1,000 times, so this bounds what one step holds in memory. */
const STEP = 16 * 1024;
/** So much of a member waits for its checksum. A larger member is passed on as it comes. */
const HELD_BYTES = 16 * 1024 * 1024;

class CutOff extends Error {}

export const isGzip = (start: Buffer): boolean => start.subarray(0, MAGIC.length).equals(MAGIC);

/**
 * The content of a gzip file, member after member. Node's own gunzip does not tell where a member
 * ends. That is needed here: when a writer died while it appended a member, the last message of the
 * member before is whole, and the last message of the cut one is not.
 */
export async function* gunzip(input: ByteReader): AsyncGenerator<Buffer> {
  let endsInLineEnd = true;
  for (let member = 1; await skipPadding(input); member++) {
    const start = input.position;
    let held: Buffer[] = [];
    let size = 0;
    let last: number | undefined;
    try {
      for await (const chunk of readMember(input)) {
        held.push(chunk);
        size += chunk.length;
        last = chunk.at(-1);
        if (size > HELD_BYTES) yield* held.splice(0);
      }
    } catch (error) {
      const isCutOff = error instanceof CutOff;
      // Damaged data inflates to text that can look like a message.
      if (!isCutOff) held = [];
      const hasSegments = size > HELD_BYTES || held.some((chunk) => chunk.includes('|'));
      if (hasSegments) yield* held;
      const where = member === 1 ? 'the gzip data' : `gzip member ${member}, from byte ${start},`;
      const text = isCutOff
        ? `${where} is cut off; the whole messages before the cut were read`
        : `${where} is damaged (${(error as Error).message}); the rest of the file was not read`;
      throw new CutOffError(text, { isBetweenMessages: endsInLineEnd && !hasSegments });
    }
    if (size > 0) endsInLineEnd = last === 0x0d || last === 0x0a;
    yield* held;
  }
}

/** Tapes and some file systems fill a file up with zeros. False at the end of the input. */
async function skipPadding(input: ByteReader): Promise<boolean> {
  for (let chunk = await input.read(); chunk; chunk = await input.read()) {
    const at = chunk.findIndex((byte) => byte !== 0);
    if (at < 0) continue;
    input.unread(chunk.subarray(at));
    return true;
  }
  return false;
}

async function* readMember(input: ByteReader): AsyncGenerator<Buffer> {
  await skipHeader(input);
  let checksum = 0;
  for await (const chunk of inflate(input)) {
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  const trailer = await take(input, 8);
  if (trailer.readUInt32LE(0) !== checksum) throw new Error('its checksum is wrong');
}

async function skipHeader(input: ByteReader): Promise<void> {
  const start = await input.peek(MAGIC.length);
  if (!start.equals(MAGIC.subarray(0, start.length))) throw new Error('it has no gzip header');
  const flags = (await take(input, 10)).readUInt8(3);
  if (flags & FLAG.extra) await take(input, (await take(input, 2)).readUInt16LE(0));
  for (const text of [FLAG.name, FLAG.comment]) {
    if (flags & text) while ((await take(input, 1))[0] !== 0);
  }
  if (flags & FLAG.headerCrc) await take(input, 2);
}

/** Inflates up to the end of the deflate stream, and leaves what follows it in `input`. */
async function* inflate(input: ByteReader): AsyncGenerator<Buffer> {
  const inflater = createInflateRaw({ finishFlush: constants.Z_SYNC_FLUSH });
  const output: Buffer[] = [];
  inflater.on('data', (chunk: Buffer) => output.push(chunk));
  const ended = once(inflater, 'end');
  let fail: (error: unknown) => void = () => {};
  ended.catch((error) => fail(error));
  try {
    for (let chunk = await input.read(STEP); chunk; chunk = await input.read(STEP)) {
      const before = inflater.bytesWritten;
      await new Promise((resolve, reject) => {
        fail = reject;
        inflater.write(chunk, resolve);
      });
      const rest = chunk.subarray(inflater.bytesWritten - before);
      input.unread(rest);
      if (rest.length > 0) break;
      yield* output.splice(0);
    }
    inflater.end();
    await ended;
    yield* output;
  } finally {
    inflater.destroy();
  }
}

async function take(input: ByteReader, length: number): Promise<Buffer> {
  const bytes = await input.take(length);
  if (bytes.length < length) throw new CutOff();
  return bytes;
}
