import { randomUUID } from 'node:crypto';

// A FHIR decimal's digits are data: 1.50 is not 1.5. JSON.parse and JSON.stringify cannot keep
// them on Node 20, so such numbers travel through both as marked strings.
const MARK = `decimal-${randomUUID()}:`;
const MARKED_STRING = new RegExp(`"${MARK}([^"]*)"`, 'g');
const MAY_LOSE_DIGITS = /[:,[]\s*-?\d+(?:\.\d*0|\.\d{7,}|\d{15,}|[\d.]*[eE][+-]?\d+)\s*[,}\]]/;
const QUOTE_OR_NUMBER = /"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;

let marking = false;
let marked = false;

class ExactDecimal extends Number {
  readonly #digits: string;

  constructor(digits: string) {
    super(digits);
    this.#digits = digits;
  }

  override toString(): string {
    return this.#digits;
  }

  toJSON(): string | number {
    marked = true;
    return marking ? MARK + this.#digits : this.valueOf();
  }
}

/**
 * A number that keeps its digits through `stringifyFhir` and `String()`. `digits` must be a JSON
 * number. The result may be a Number object, so compare it with `Number(value)` or `isSame`.
 */
export function decimal(digits: string): number {
  const plain = Number(digits);
  return String(plain) === digits ? plain : (new ExactDecimal(digits) as unknown as number);
}

/** `JSON.stringify`, with each decimal written as it was read. */
export function stringifyFhir(value: unknown, indent?: number): string {
  marking = true;
  marked = false;
  try {
    const json = JSON.stringify(value, undefined, indent);
    return marked ? json.replace(MARKED_STRING, '$1') : json;
  } finally {
    marking = false;
  }
}

/** `JSON.parse`, with each decimal keeping its digits. A byte-order mark is passed over. */
export function parseFhir(text: string): unknown {
  const json = text.startsWith('\uFEFF') ? text.slice(1) : text;
  const plain: unknown = JSON.parse(json);
  if (!MAY_LOSE_DIGITS.test(json)) return plain;
  // A loop and no reviver, which would overflow the stack on a deeply nested document.
  const root = { value: JSON.parse(markDecimals(json)) as unknown };
  const pending: JsonObject[] = [root];
  for (let parent = pending.pop(); parent; parent = pending.pop()) {
    for (const [key, value] of Object.entries(parent)) {
      if (typeof value === 'object' && value !== null) pending.push(value as JsonObject);
      else if (typeof value === 'string' && value.startsWith(MARK))
        parent[key] = decimal(value.slice(MARK.length));
    }
  }
  return root.value;
}

/** Whether objects and arrays lie within each other more than `levels` deep. */
export function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((child) => isDeeperThan(child, levels - 1));
}

function markDecimals(json: string): string {
  const tokens = new RegExp(QUOTE_OR_NUMBER);
  let result = '';
  let copied = 0;
  for (let token = tokens.exec(json); token; token = tokens.exec(json)) {
    const [text] = token;
    if (text === '"') {
      tokens.lastIndex = endOfString(json, tokens.lastIndex);
    } else if (String(Number(text)) !== text) {
      result += `${json.slice(copied, token.index)}"${MARK}${text}"`;
      copied = tokens.lastIndex;
    }
  }
  return result + json.slice(copied);
}

function endOfString(json: string, from: number): number {
  for (let quote = json.indexOf('"', from); ; quote = json.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (json[quote - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
}

export type JsonObject = Record<string, unknown>;

/** True for a JSON object, and false for an array or an exact decimal. */
export function isJsonObject(value: unknown): value is JsonObject {
  return (
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value) &&
    !(value instanceof ExactDecimal)
  );
}

/** A deep copy that keeps exact decimals, which `structuredClone` would not. */
export function cloneFhir<T>(value: T): T {
  if (Array.isArray(value)) return value.map(cloneFhir) as T;
  if (!isJsonObject(value)) return value;
  const copy: JsonObject = {};
  for (const key in value) {
    if (value[key] !== undefined) copy[key] = cloneFhir(value[key]);
  }
  return copy as T;
}

/** Whether two values give the same JSON, the order of keys aside. */
export function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (a instanceof ExactDecimal && b instanceof ExactDecimal) return String(a) === String(b);
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => isSame(item, b[index]));
  }
  if (!isJsonObject(a) || !isJsonObject(b)) return false;
  for (const key in a) if (!isSame(a[key], b[key])) return false;
  for (const key in b) if (a[key] === undefined && b[key] !== undefined) return false;
  return true;
}

/** A ledger's stored state with its format version. It is empty if the text is damaged. */
export function parseVersioned<T>(text: string): Partial<T> & { version?: number } {
  try {
    return { ...(JSON.parse(text) as object) };
  } catch {
    return {};
  }
}
