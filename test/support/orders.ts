import { hl7, msh } from './v2-text.js';

let lastControlId = 0;

/** A segment with the given fields, by number. */
export function segment(name: string, fields: Record<number, string | undefined>): string {
  const last = Math.max(0, ...Object.keys(fields).map(Number));
  return [name, ...Array.from({ length: last }, (_, index) => fields[index + 1] ?? '')].join('|');
}

export const pid = (id = '1001^^^NORTH^MR', born = '19800102') =>
  segment('PID', { 1: '1', 3: id, 5: 'Sample^Pat', 7: born, 8: 'F' });

/** An ORC with its control code, placer and filler number, and any other fields. */
export const orc = (control: string, placer = '', filler = '', more: Record<number, string> = {}) =>
  segment('ORC', { 1: control, 2: placer, 3: filler, ...more });

export const obr = (service: string, more: Record<number, string> = {}) =>
  segment('OBR', { 1: '1', 4: service, ...more });

export const CBC = 'CBC^Blood count^99LAB';
export const GLUCOSE = 'GLU^Glucose^99LAB';

/** An ORM^O01 with a control id of its own. A first argument replaces fields of its MSH. */
export function message(...parts: (string | Record<number, string>)[]): string {
  const header = typeof parts[0] === 'object' ? (parts.shift() as Record<number, string>) : {};
  return hl7(msh({ 10: `M${++lastControlId}`, ...header }), ...(parts as string[]));
}

/** A new order for one test. */
export const newOrder = (placer: string, service = CBC, patient = pid()) =>
  message(patient, orc('NW', placer), obr(service));
