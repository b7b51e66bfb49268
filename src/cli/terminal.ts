import { styleText } from 'node:util';
import type { Notice } from '../queue/index.js';

/** A sender's text, on one line and unable to drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\s*[\r\n]\s*/g, ' ').replace(/\p{Cc}/gu, '\uFFFD');
}

/** Writes a line to standard output, and waits if its reader is behind. If the reader has left, signals.ts acts. */
export async function print(line = ''): Promise<void> {
  if (!process.stdout.write(`${line}\n`))
    await new Promise((resolve) => process.stdout.once('drain', resolve));
}

export function note(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

/** A command that shows no log must still say that it downloads a package. */
export function noteUnpacking({ code, text }: Notice): void {
  if (code === 'redis-unpacking') note(text);
}

export function paint(style: 'bold' | 'dim' | 'green' | 'red' | 'yellow', text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? styleText(style, text) : text;
}

/** Rows with their columns aligned. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, cell.length)));
  }
  return rows.map((row) =>
    row
      .map((cell, index) => cell.padEnd(widths[index] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}
