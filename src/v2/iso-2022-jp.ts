// ISO-2022-JP holds the same characters as EUC-JP, but switches sets with escape sequences where
// EUC sets the high bit. iconv-lite has only EUC-JP, and TextDecoder lacks JIS X 0212 (ISO IR159)
// and turns HL7's \ and ~ into ¥ and ‾ after a switch to JIS Roman.

export const ESC = 0x1b;
const HIGH_BIT = 0x80;
const EUC_KATAKANA = 0x8e;
const EUC_SUPPLEMENT = 0x8f;

type Shift = 'ascii' | 'kanji' | 'supplement' | 'katakana';

const SHIFTS: [sequence: string, shift: Shift][] = [
  ['\x1b(B', 'ascii'],
  ['\x1b(J', 'ascii'],
  ['\x1b$B', 'kanji'],
  ['\x1b$@', 'kanji'],
  ['\x1b$(D', 'supplement'],
  ['\x1b(I', 'katakana'],
];

export function iso2022JpToEuc(bytes: Buffer): Buffer {
  const euc = Buffer.allocUnsafe(bytes.length * 2);
  let length = 0;
  let shift: Shift = 'ascii';
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    if (byte === ESC) {
      const ahead = bytes.toString('latin1', at, at + 4);
      const found = SHIFTS.find(([sequence]) => ahead.startsWith(sequence));
      if (found) {
        shift = found[1];
        at += found[0].length - 1;
        continue;
      }
    }
    // Each segment starts in ASCII, even if the sender forgot to switch back.
    if (byte === 0x0d || byte === 0x0a) shift = 'ascii';
    if (shift === 'ascii' || byte <= 0x20) {
      euc[length++] = byte;
      continue;
    }
    if (shift !== 'kanji') euc[length++] = shift === 'katakana' ? EUC_KATAKANA : EUC_SUPPLEMENT;
    euc[length++] = byte | HIGH_BIT;
    if (shift !== 'katakana' && (bytes[at + 1] ?? 0) > 0x20) {
      euc[length++] = (bytes[++at] as number) | HIGH_BIT;
    }
  }
  return euc.subarray(0, length);
}

export function eucToIso2022Jp(euc: Buffer): Buffer {
  let text = '';
  let shift: Shift = 'ascii';
  const switchTo = (next: Shift): void => {
    if (next !== shift) text += SHIFTS.find((entry) => entry[1] === next)?.[0];
    shift = next;
  };
  const append = (start: number, count: number): void => {
    for (const byte of euc.subarray(start, start + count)) {
      text += String.fromCharCode(byte & ~HIGH_BIT);
    }
  };
  for (let at = 0; at < euc.length;) {
    const byte = euc[at] as number;
    const next = eucShift(byte);
    const width = next === 'kanji' || next === 'supplement' ? 2 : 1;
    if (next === 'katakana' || next === 'supplement') at++;
    switchTo(next);
    append(at, width);
    at += width;
  }
  switchTo('ascii');
  return Buffer.from(text, 'latin1');
}

function eucShift(firstByte: number): Shift {
  if (firstByte < HIGH_BIT) return 'ascii';
  if (firstByte === EUC_KATAKANA) return 'katakana';
  return firstByte === EUC_SUPPLEMENT ? 'supplement' : 'kanji';
}
