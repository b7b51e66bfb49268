import type { Attachment } from 'fhir/r4.js';
import type { Segment } from '../../../v2/message.js';
import type { Context } from '../context.js';
import { encapsulatedData, referencePointer } from '../datatypes/attachment.js';
import { concept, nameOf } from '../datatypes/coded.js';
import { each, list, one } from '../elements.js';

/**
 * OBX-5 of type ED or RP, and an ED that its sender calls a CE. Undefined for any other value.
 * `chunks` are the OBXs that continue its file.
 */
export function obxToAttachments(
  context: Context,
  obx: Segment,
  type: string,
  chunks: Segment[],
): Attachment[] | undefined {
  const isMistyped = (type === 'CE' || type === 'CWE') && obx.peek(5, 4).toUpperCase() === 'BASE64';
  if (type !== 'RP' && type !== 'ED' && !isMistyped) return undefined;
  const rest = chunks.map((chunk) => chunk.field(5));
  const attachments = each(context, obx, 5, (_, value) =>
    type === 'RP' ? referencePointer(context, value) : encapsulatedData(context, value, rest),
  );
  const name = nameOf(one(context, obx, 3, concept));
  return attachments?.map((attachment) => ({
    ...attachment,
    title: list(name, attachment.title)?.join(': '),
  }));
}
