const LARGE_BYTES = 256 * 1024;
/** Of segments and repetitions together. So many take about 30 ms to map. */
const LARGE_PARTS = 400;
const SEPARATORS = ['\r', '\n', '~'];

/** Whether mapping this message could take long enough to delay another sender's ACK. */
export function isLarge(bytes: Buffer): boolean {
  if (bytes.length > LARGE_BYTES) return true;
  let parts = 0;
  for (const separator of SEPARATORS) {
    for (let at = bytes.indexOf(separator); at >= 0; at = bytes.indexOf(separator, at + 1)) {
      if (++parts > LARGE_PARTS) return true;
    }
  }
  return false;
}
