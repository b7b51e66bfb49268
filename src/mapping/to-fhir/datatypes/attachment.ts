import type { Attachment } from 'fhir/r4.js';
import type { Value } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { MEDIA_TYPE } from '../../tables/clinical.js';
import type { Context } from '../context.js';

const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;
const HEX = /^[\da-f]+$/i;
const MEDIA = /^(?:application|audio|image|text|video|multipart)\/[\w.+-]+$/;
const URL = /^(?:https?|ftps?):\/\/[\w.~:/?#@!$&'()*+,;=%-]+$/;

/** ED. Data that is not in the encoding it claims is kept as the text that it is. */
export function encapsulatedData(context: Context, ed: Value): Attachment | undefined {
  const sent = ed.component(5).fullText;
  if (sent.trim() === '') return ed.isEmpty ? undefined : context.unusable(ed, 'an ED with data');
  const encoding = ed.part(4).toUpperCase();
  const contentType = mediaType(ed.part(2), ed.part(3));
  const bytes = encoding === 'A' ? Buffer.from(sent) : decode(sent.replace(/\s+/g, ''), encoding);
  if (bytes) {
    const usual = encoding === 'A' ? 'text/plain' : 'application/octet-stream';
    return { contentType: contentType ?? usual, data: bytes.toString('base64') };
  }
  const complaint = `is not valid ${encoding === 'HEX' ? 'Hex' : 'Base64'}, and was kept as text`;
  context.warn(ed.component(5).position, ErrorCode.dataType, complaint);
  return { contentType: 'text/plain', data: Buffer.from(sent).toString('base64') };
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

function decode(text: string, encoding: string): Buffer | undefined {
  if (encoding === 'HEX') {
    return text.length % 2 === 0 && HEX.test(text) ? Buffer.from(text, 'hex') : undefined;
  }
  const bytes = BASE64.test(text) ? Buffer.from(text, 'base64') : undefined;
  return bytes?.length ? bytes : undefined;
}

function mediaType(type: string, subtype: string): string | undefined {
  const spelt = [subtype, type, `${type}/${subtype}`].map((text) => text.toLowerCase());
  return (
    MEDIA_TYPE.get(subtype.toUpperCase()) ??
    MEDIA_TYPE.get(type.toUpperCase()) ??
    spelt.find((text) => MEDIA.test(text))
  );
}
