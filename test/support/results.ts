import { message, pid, segment } from './orders.js';

/** An OBR for a potassium panel, P1 and F1, with its status and its time (OBR-22, as HHMM). */
export const report = (status: string, at = '', more: Record<number, string> = {}) =>
  segment('OBR', {
    ...{ 1: '1', 2: 'P1^EHR', 3: 'F1^LIS', 4: 'LYT^Electrolytes^L', 7: '202403090800' },
    ...{ 22: at && `20240309${at}`, 25: status, ...more },
  });

/** A numeric OBX, unless `more` gives another type. */
export const obx = (
  code: string,
  value: string,
  status: string,
  more: Record<number, string> = {},
) => segment('OBX', { 1: '1', 2: 'NM', 3: `${code}^^L`, 5: value, 11: status, ...more });

/** One line of a narrative. */
export const line = (code: string, text: string, status = 'F', subId = '') =>
  obx(code, text, status, { 2: 'TX', 4: subId });

/** An ORU^R01 from the laboratory, for the usual patient. A first argument replaces fields of its MSH. */
export function oru(...parts: (string | Record<number, string>)[]): string {
  const header = typeof parts[0] === 'object' ? (parts.shift() as Record<number, string>) : {};
  const patient = String(parts[0]).startsWith('PID') ? [] : [pid()];
  return message({ 3: 'LIS', 9: 'ORU^R01', ...header }, ...patient, ...(parts as string[]));
}
