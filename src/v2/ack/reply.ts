import type { Message, Segment, Value } from '../message.js';
import { formatPosition, type Position, type Problem } from '../problem.js';
import type { AckCode } from './policy.js';

export interface ReportedProblem extends Problem {
  /** HL7 table 0516: E, W, I or F. */
  severity: string;
}

/** What an ACK or an order response says of the message that it answers. */
export interface Reply {
  code: AckCode;
  /** MSA-2: the control id of the message that is answered. */
  controlId: string;
  accepted: boolean;
  /** The peer's own words, or ''. They may quote patient data. */
  reason: string;
  errors: ReportedProblem[];
  message: Message;
}

/** Undefined unless the message has an MSA with a code of table 0008. */
export function readReply(message: Message): Reply | undefined {
  const msa = message.segment('MSA');
  const code = msa?.text(1).toUpperCase() ?? '';
  if (!msa || !isAckCode(code)) return undefined;

  const accepted = code === 'AA' || code === 'CA';
  const errors = message.all('ERR').flatMap((err) => readErr(err, accepted ? 'W' : 'E'));
  const causes = errors.filter(({ severity }) => severity !== 'W' && severity !== 'I');
  const details = (causes.length > 0 ? causes : errors).map(describe);

  // MSA-3 is often the first error again, cut short.
  const summary = msa.field(3).fullText.trim() || msa.text(6, 2);
  const isRepeated = details.some((detail) => detail.includes(summary.replace(/\.{3}$/, '')));
  const reason = [...new Set(isRepeated ? details : [summary, ...details])].filter(Boolean);
  const controlId = msa.field(2).fullText.trim();
  return { code, controlId, accepted, reason: reason.join('; '), errors, message };
}

function isAckCode(code: string): code is AckCode {
  return /^[AC][AER]$/.test(code);
}

/** Goes by which fields are filled, as peers do not keep to the shape of their version. */
function readErr(err: Segment, defaultSeverity: string): ReportedProblem[] {
  const severity = err.text(4) || defaultSeverity;
  const words = [err.field(7).fullText, err.field(8).fullText].map((text) => text.trim());
  const [diagnostic = '', userMessage = ''] = words;
  const isCutShort = diagnostic.startsWith(userMessage.replace(/\.{3}$/, ''));
  const text =
    (isCutShort ? diagnostic : [userMessage, diagnostic].filter(Boolean).join(': ')) ||
    err.text(5, 2) ||
    err.text(3, 9) ||
    err.text(3, 2) ||
    err.text(3);
  if (text !== '') {
    const position = readLocation(err.field(2)) ?? readLocation(err.field(1));
    return [{ code: Number(err.text(3)) || 0, text, position, severity }];
  }

  return err.repetitions(1).map((location) => {
    const condition = location.component(4);
    const position = readLocation(location);
    return {
      code: Number(condition.text) || 0,
      text: condition.part(5) || condition.part(2) || condition.text || location.fullText,
      position,
      severity,
    };
  });
}

function readLocation(location: Value): Position | undefined {
  const segment = location.text;
  if (!/^[A-Z][A-Z0-9]{2}$/.test(segment)) return undefined;
  const field = Number(location.part(3));
  return { segment, sequence: Number(location.part(2)) || 1, ...(field > 0 && { field }) };
}

function describe({ text, position }: Problem): string {
  if (!position || text.includes(position.segment)) return text;
  return `${text} (${formatPosition(position)})`;
}
