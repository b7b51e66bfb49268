/** A kind of file that its bytes show. */
export interface FileFormat {
  /** Absent for a container that holds files of many types, such as zip. */
  contentType?: string;
  /** What its first bytes look like, read as Latin-1. */
  start: RegExp;
  /** What a whole file has among its last bytes. Absent if the format marks no end. */
  end?: RegExp;
}

/* eslint-disable no-control-regex -- these are the marks of binary formats */
const FILE_FORMATS: readonly FileFormat[] = [
  { contentType: 'application/pdf', start: /^\s*%PDF-/, end: /%%EOF/ },
  { contentType: 'image/png', start: /^\x89PNG\r\n/, end: /IEND/ },
  { contentType: 'image/jpeg', start: /^\xff\xd8\xff/, end: /\xff\xd9/ },
  { contentType: 'image/gif', start: /^GIF8[79]a/, end: /;\0*$/ },
  { contentType: 'image/tiff', start: /^(?:II\*\0|MM\0\*)/ },
  { contentType: 'application/rtf', start: /^\{\\rtf/, end: /\}[\s\0]*$/ },
  { contentType: 'application/dicom', start: /^[^]{128}DICM/ },
  { start: /^(?:PK\x03\x04|\xd0\xcf\x11\xe0|RIFF)/ },
  { start: /^(?:\xef\xbb\xbf)?\s*<(?:\?xml|!doctype|html)/i },
];
/* eslint-enable no-control-regex */

const START_BYTES = 132;
const END_BYTES = 2048;

export function formatOf(bytes: Buffer): FileFormat | undefined {
  const first = bytes.toString('latin1', 0, START_BYTES);
  return FILE_FORMATS.find(({ start }) => start.test(first));
}

/** Whether a file lacks the mark with which its format ends. */
export function lacksItsEnd(bytes: Buffer, { end }: FileFormat): boolean {
  return end !== undefined && !end.test(bytes.subarray(-END_BYTES).toString('latin1'));
}
