import type { Attachment } from 'fhir/r4.js';
import type { Segment, Value } from '../../../v2/message.js';
import { MEDIA_TYPE } from '../../tables/clinical.js';
import type { Context } from '../context.js';
import { encapsulatedData, referencePointer } from '../datatypes/attachment.js';
import { concept, nameOf } from '../datatypes/coded.js';
import { each, list, one } from '../elements.js';

const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;

/** OBX-5 of type ED or RP, and an ED that its sender calls a CE. Undefined for any other value. */
export function obxToAttachments(
  context: Context,
  obx: Segment,
  type: string,
): Attachment[] | undefined {
  if (type !== 'RP' && !holdsData(obx.field(5), type)) return undefined;
  const attachments = each(context, obx, 5, type === 'RP' ? referencePointer : data);
  const name = nameOf(one(context, obx, 3, concept));
  return attachments?.map((attachment) => ({
    ...attachment,
    title: list(name, attachment.title)?.join(': '),
  }));
}

function holdsData(value: Value, type: string): boolean {
  const isCoded = type === 'CE' || type === 'CWE';
  if (isCoded) return isBase64Mark(value, 4) && value.peek(5) !== '';
  return type === 'ED' && (value.peek(5) !== '' || shiftedMark(value) !== undefined);
}

function data(context: Context, ed: Value): Attachment | undefined {
  const mark = ed.peek(5) === '' ? shiftedMark(ed) : undefined;
  if (mark === undefined) return encapsulatedData(context, ed);
  ed.markRead();
  return {
    contentType: MEDIA_TYPE.get(ed.peek(mark - 1).toUpperCase()) ?? 'application/octet-stream',
    data: Buffer.from(ed.peek(mark + 1), 'base64').toString('base64'),
  };
}

/** Where the encoding stands in an ED that lacks its first components, as `PNG^Base64^iVBOR`. */
function shiftedMark(ed: Value): number | undefined {
  return [2, 3].find((n) => isBase64Mark(ed, n) && BASE64.test(ed.peek(n + 1)));
}

function isBase64Mark(value: Value, component: number): boolean {
  return value.peek(component).toUpperCase() === 'BASE64';
}
