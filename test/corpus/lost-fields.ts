// Counts the filled fields of a v2 order that do not come back when it is converted and exported.
import { toV2 } from '../../src/index.js';
import { parseMessage, type Message } from '../../src/v2/message.js';
import { readMessage } from '../../src/v2/read.js';
import { isAtLeast } from '../../src/v2/version.js';

const EVENTS = { ORM: 'ORM^O01', OML: 'OML^O21', OMG: 'OMG^O19', OMI: 'OMI^O23' } as const;
const VERSIONS = '2.3 2.3.1 2.4 2.5 2.5.1 2.6 2.7 2.7.1 2.8 2.8.1 2.8.2 2.9'.split(' ');

/** The header and set ids are each message's own. */
const IS_OWN = /^(MSH-|SFT-|(PID|NK1|PV1|IN1|GT1|AL1|TQ1|OBR|NTE|DG1|OBX|SPM)-1$)/;

/** The kinds of docs/export-mapping.md. The first that matches a field counts, and the last is clinical. */
export const KINDS: [string, RegExp][] = [
  ['written anew', /^(ORC-(1|5|6|9)|OBR-25|OBX-(2|4|11|29|30)|DG1-2|NTE-[24]|PRT-[124])$/],
  ['billing', /^(IN[123]|GT1|FT1|BLG|CTI)-|^ORC-20$/],
  [
    'registration',
    /^(PD1|PV2|CTD|ROL|ARV)-|^PID-(2|12|19|2[0-8]|3[1-9])$|^PV1-(1[28]|3[79]|4[013]|5[1-4])$/,
  ],
  ['next of kin', /^NK1-/],
  [
    'who and what else handled it',
    /^PRT-|^ORC-(1[1345789]|2[2-59]|30)$|^OBR-(10|3[2-5]|41)$|^OBX-(15|1[89]|2[1-5]|3\d)$|^NTE-[56]$|^SAC-|^SPM-(11|26|3\d)$/,
  ],
  ["the two systems' own fields", /^Z..-|^OBR-(1[89]|2[0-2]|50)$|^IPC-[24789]$|^DG1-20$|^ORC-31$/],
  ['clinical', /^(PID|PV1|AL1|ORC|TQ1|OBR|NTE|DG1|OBX|SPM|IPC)-/],
];

/** The message's own type and version, or the nearest in which export writes that type. */
function nearest(sent: Message) {
  const message = EVENTS[sent.get('MSH-9')];
  const own = sent.get('MSH-12');
  const version = VERSIONS.includes(own) ? own : isAtLeast(own, '2.3') ? '2.5.1' : '2.3';
  const fits = message === EVENTS.ORM ? !isAtLeast(version, '2.6') : isAtLeast(version, '2.5');
  return { message, version: fits ? version : '2.5.1' };
}

/** The fields that say when and how urgently. Each message type has its own among them. */
const placeOf = (name: string) => name.replace(/^(ORC-7|OBR-(5|6|27)|TQ1-\d+)$/, 'timing');

/** Times gain seconds and an offset, and telephone numbers are laid out anew. */
const plain = (text: string) =>
  text
    .replace(/^(\d{8,14}(?:\.\d+)?)[+-]\d{4}$/, '$1')
    .replace(/^(\d{8})0{4,6}$/, '$1')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

/** Each filled field, as the values of its first repetition. */
function fieldsOf(message: Message) {
  const fields = new Map<string, { name: string; first: string[]; all: string }>();
  for (const { position, text } of message.leaves()) {
    const name = `${position.segment}-${position.field}`;
    if (IS_OWN.test(name) || plain(text) === '') continue;
    const place = `${name} ${position.sequence}`;
    const field = fields.get(place) ?? { name, first: [] as string[], all: '' };
    fields.set(place, field);
    if ((position.repetition ?? 1) === 1 || field.first.length === 0) field.first.push(plain(text));
    field.all += plain(text);
  }
  return [...fields.values()];
}

/**
 * A field comes back if its leading value is in the same field of an exported message; or, if that
 * value has four characters or more, in any field, as when OBR-6 returns in TQ1-7.
 */
export async function lostFields(bytes: Buffer, bundle: object) {
  const sent = readMessage(bytes);
  if (!Object.hasOwn(EVENTS, sent.get('MSH-9'))) return { filled: [], lost: [] };
  const { messages } = await toV2(bundle, nearest(sent));
  const returned = messages.flatMap((text) => fieldsOf(parseMessage(text)));
  const filled = fieldsOf(sent);
  const lost = filled.filter(
    ({ name, first: [value] }) =>
      !returned.some(
        (other) =>
          (placeOf(other.name) === placeOf(name) || value.length >= 4) && other.all.includes(value),
      ),
  );
  return { filled: filled.map(({ name }) => name), lost: lost.map(({ name }) => name) };
}
