import type { CodeTarget } from '../../mapping/code-map.js';

/** One translation, as a file gives it. */
export interface Entry extends CodeTarget {
  from: string;
  /** Where in the file, such as `line 7`. */
  place: string;
}
