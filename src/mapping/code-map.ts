/** What a site's code stands for. */
export interface CodeTarget {
  code: string;
  /** A URI, or a v2 coding system such as `LN`. */
  system?: string;
  display?: string;
}

/** A site's translation of one coded field, by the code that is sent. */
export type CodeMap = ReadonlyMap<string, CodeTarget>;

/** Code maps by the field that they apply to, such as `OBR-4` or `ORC-7.6`. */
export type CodeMaps = ReadonlyMap<string, CodeMap>;
