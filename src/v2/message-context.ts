import type { Delimiters } from './delimiters.js';
import type { Reads } from './reads.js';

/** What the segments of one message share. */
export interface MessageContext {
  readonly delimiters: Delimiters;
  readonly charset: string;
  readonly maxRepetitions: number;
  reads: Reads | undefined;
}
