/** An MSH with the usual fields, some of them replaced by number. */
export function msh(fields: Record<number, string> = {}): string {
  const all: Record<number, string> = {
    ...{ 2: '^~\\&', 3: 'EHR', 4: 'NORTH', 5: 'LIS', 6: 'LAB', 7: '20240309143000-0500' },
    ...{ 9: 'ORM^O01', 10: 'M1', 11: 'P', 12: '2.5.1' },
    ...fields,
  };
  const last = Math.max(...Object.keys(all).map(Number));
  return ['MSH', ...Array.from({ length: last - 1 }, (_, index) => all[index + 2] ?? '')].join('|');
}

/** Segments, each ended by CR. */
export function hl7(...segments: string[]): string {
  return segments.map((segment) => `${segment}\r`).join('');
}

export function ack(code: string, controlId: string, ...more: string[]): string {
  return hl7(msh({ 9: 'ACK', 10: 'R1' }), `MSA|${code}|${controlId}`, ...more);
}
