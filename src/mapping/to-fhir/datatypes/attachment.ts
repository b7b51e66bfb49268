import type { Attachment } from 'fhir/r4.js';
import type { Segment, Value } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { MEDIA_TYPE } from '../../tables/clinical.js';
import { formatOf, lacksItsEnd } from '../../tables/file-formats.js';
import type { Context } from '../context.js';
import { quote } from '../errors.js';

const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;
const HEX = /^[\da-f]+$/i;
const MEDIA = /^(?:application|audio|image|text|video|multipart)\/[\w.+-]+$/;
const URL = /^(?:https?|ftps?):\/\/[\w.~:/?#@!$&'()*+,;=%-]+$/;
const UNKNOWN_TYPE = 'application/octet-stream';
/** Enough Base64 or Hex to show a file's format. */
const START_LENGTH = 264;

/**
 * ED, with the `chunks` that continue it in further OBXs. Data that is not in the encoding it
 * claims is kept as the text that it is, and a file that is cut short says so in its title.
 */
export function encapsulatedData(
  context: Context,
  ed: Value,
  chunks: readonly Value[] = [],
): Attachment | undefined {
  const data = dataOf(ed);
  if (!data) return warnOfNoData(context, ed);
  const warn = (complaint: string): void =>
    context.warn(data.position, ErrorCode.dataType, complaint);
  const isInPlace = data.position.component === 5;
  if (!isInPlace)
    warn('holds the data that belongs in component 5 of an ED; it was read as Base64');
  const texts = [data, ...chunks.map((chunk) => (chunk.partCount > 1 ? lastOf(chunk) : chunk))].map(
    ({ fullText }) => fullText,
  );
  const encoding = isInPlace ? ed.part(4).toUpperCase() : 'BASE64';
  const decoded = decode(texts, encoding);
  if (!decoded) {
    warn(`is not valid ${encoding === 'HEX' ? 'Hex' : 'Base64'}, and was kept as text`);
    return { contentType: 'text/plain', data: Buffer.from(texts.join('\n')).toString('base64') };
  }

  const { bytes, isCut } = decoded;
  const stated = ed.partCount > 1 ? mediaType(ed.part(2), ed.part(3)) : undefined;
  const format = formatOf(bytes);
  const contentType =
    format?.contentType ?? stated ?? (encoding === 'A' ? 'text/plain' : UNKNOWN_TYPE);
  if (format && stated && stated !== contentType && stated !== UNKNOWN_TYPE) {
    context.advise(data.position, `is said to be ${stated}, but its bytes are ${contentType}`);
  }
  if (!isCut && !(format && lacksItsEnd(bytes, format))) {
    return { contentType, data: bytes.toString('base64') };
  }
  warn(`is cut short, so it is no whole ${contentType}; what came was kept, marked as incomplete`);
  return {
    contentType: isCut ? UNKNOWN_TYPE : contentType,
    data: bytes.toString('base64'),
    title: `Incomplete: only the first ${bytes.length} bytes of this ${contentType} arrived`,
  };
}

/** Whether an OBX holds the next chunk of the file that an earlier OBX starts, and no other file. */
export function continuesData(first: Segment, next: Segment): boolean {
  if (first.repetitions(5).length !== 1 || next.repetitions(5).length !== 1) return false;
  const [ed, chunk] = [first.field(5), next.field(5)];
  const isRestated = chunk.partCount >= 5;
  if (isRestated && [3, 4].some((at) => chunk.peek(at) && chunk.peek(at) !== ed.peek(at)))
    return false;
  return dataOf(ed) !== undefined && !startsFile(lastOf(chunk), ed.peek(4).toUpperCase());
}

/** ED.5; or, as senders leave components out, a last component that is a file in Base64. */
function dataOf(ed: Value): Value | undefined {
  if (!ed.component(5).isEmpty && !ed.component(5).isNull) return ed.component(5);
  const last = ed.partCount > 1 ? lastOf(ed) : ed;
  const isData = startsFile(last, 'BASE64') || (last.raw.length > 64 && BASE64.test(last.raw));
  return isData ? last : undefined;
}

function lastOf(ed: Value): Value {
  return ed.component(Math.min(ed.partCount, 5));
}

function startsFile({ raw }: Value, encoding: string): boolean {
  const form = encoding === 'A' ? 'latin1' : encoding === 'HEX' ? 'hex' : 'base64';
  return formatOf(Buffer.from(raw.slice(0, START_LENGTH), form)) !== undefined;
}

// The OBX then becomes an Observation, whose value is the field as text.
function warnOfNoData(context: Context, ed: Value): undefined {
  if (ed.isEmpty || ed.isNull) return undefined;
  const complaint = `${quote(ed.raw)} is an ED with no data, so it is no attachment`;
  context.warn(ed.position, ErrorCode.dataType, complaint);
  return undefined;
}

/** RP. A pointer that is no URL means something only to its application, and becomes the title. */
export function referencePointer(_context: Context, rp: Value): Attachment | undefined {
  const pointer = rp.component(1).fullText.trim();
  if (pointer === '') return undefined;
  const contentType = mediaType(rp.part(3), rp.part(4));
  const application = rp.component(2);
  const url = [pointer, application.part(2) + pointer].find((candidate) => URL.test(candidate));
  if (url) return { contentType, url };
  return { contentType, title: application.text ? `${pointer} (${application.text})` : pointer };
}

/** `isCut`: the text ends in the middle of a byte. Undefined if it is not in that encoding. */
function decode(texts: string[], encoding: string): { bytes: Buffer; isCut: boolean } | undefined {
  if (encoding === 'A') return { bytes: Buffer.from(texts.join('\n')), isCut: false };
  const text = texts.join('').replace(/\s+/g, '');
  if (encoding === 'HEX') {
    if (!HEX.test(text) || text.length < 2) return undefined;
    return { bytes: Buffer.from(text, 'hex'), isCut: text.length % 2 === 1 };
  }
  // A sender may encode each chunk by itself, so padding can stand in the middle.
  const runs = texts.length > 1 ? text.split(/(?<==)(?!=)/) : [text];
  if (!runs.every((run) => BASE64.test(run))) return undefined;
  const bytes = Buffer.concat(runs.map((run) => Buffer.from(run, 'base64')));
  return bytes.length > 0 ? { bytes, isCut: runs.some(endsMidByte) } : undefined;
}

// Without padding, Base64 of n bytes ends in spare bits that are 0. Other bits start a lost byte.
function endsMidByte(run: string): boolean {
  const rest = run.endsWith('=') ? 0 : run.length % 4;
  return (
    rest === 1 ||
    (rest === 2 && !/[AQgw]$/.test(run)) ||
    (rest === 3 && !/[AEIMQUYcgkosw048]$/.test(run))
  );
}

function mediaType(type: string, subtype: string): string | undefined {
  const spelt = [subtype, type, `${type}/${subtype}`].map((text) => text.toLowerCase());
  return (
    MEDIA_TYPE.get(subtype.toUpperCase()) ??
    MEDIA_TYPE.get(type.toUpperCase()) ??
    spelt.find((text) => MEDIA.test(text))
  );
}
