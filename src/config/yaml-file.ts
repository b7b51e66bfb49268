import { type Document, isCollection, isMap, isNode, isScalar, LineCounter } from 'yaml';
import { parseDocument, visit, type YAMLError } from 'yaml';
import { ConfigError, type ConfigProblem } from './config-error.js';
import { BadValue, type Fault, type KeyPath } from './faults.js';
import { decodeFile, readBytes } from './files.js';
import { hasKeys } from './schema/structure.js';
import { type Environment, substitute } from './variables.js';

export interface YamlFile {
  /** Every scalar in it is text. */
  written: unknown;
  /** Of values that are empty, or whose variables cannot be replaced. */
  faults: Fault[];
  /** The line of a key, or of the nearest one above it that is there. */
  lineOf: (path: KeyPath) => number | undefined;
}

const QUOTE_IT = 'put the value in single quotes';
const INDENT_IT = `check the indentation; if a value holds ": ", ${QUOTE_IT}`;

/** The parser's own messages can quote the file, secrets and all. */
const SYNTAX_ERRORS: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'a tab indents this line; use spaces',
  DUPLICATE_KEY: 'this key is there twice',
  MULTIPLE_DOCS: 'a second document starts here; remove the "---"',
  BAD_DQ_ESCAPE: `a backslash starts an escape within double quotes; ${QUOTE_IT}`,
  BAD_SCALAR_START: `the value starts with a character that YAML reserves; ${QUOTE_IT}`,
  TAG_RESOLVE_FAILED: `the value starts with "!"; ${QUOTE_IT}`,
  MISSING_CHAR: 'a closing quote or bracket, a colon or a dash is missing',
};

export function readYamlFile(file: string, env: Environment): YamlFile {
  const source = readSource(file);
  if (source.trim() === '') throw new ConfigError([{ path: '', text: 'the file is empty' }], file);
  const lines = new LineCounter();
  const lineAt = (offset: number): number => lines.linePos(offset).line;
  const options = { schema: 'failsafe', merge: true, lineCounter: lines };
  const document = parseDocument(source, options);

  const problems = [...document.errors, ...document.warnings].slice(0, 1).map((error) => {
    const line = lineAt(error.pos[0]);
    return { path: '', line, text: explain(error, source.split('\n')[line - 1] ?? '') };
  });
  const written = problems.length === 0 ? toPlain(document, lineAt, problems) : undefined;
  if (problems.length > 0) throw new ConfigError(problems, file);

  const faults: Fault[] = [];
  return {
    written: withVariables(written, [], env, faults) ?? {},
    faults,
    lineOf(path) {
      const offset = offsetOf(document.contents, path);
      return offset === undefined ? undefined : lineAt(offset);
    },
  };
}

function readSource(file: string): string {
  try {
    // Text that was copied from a web page is indented with no-break spaces.
    return decodeFile(readBytes(file, 'the config'))
      .replace(/^[ \u00a0]+/gm, (indent) => ' '.repeat(indent.length))
      .replace(/([:-])\u00a0/g, '$1 ');
  } catch (error) {
    throw new ConfigError([{ path: '', text: (error as Error).message }], file);
  }
}

function explain(error: YAMLError, line: string): string {
  const isVariableInFlow = /(?<!\$)[[{].*(?<!['"])\$\{/.test(line);
  const advice = isVariableInFlow ? 'within [ ] or { }, put ${NAME} in quotes' : undefined;
  return `not valid YAML: ${advice ?? SYNTAX_ERRORS[error.code] ?? INDENT_IT}`;
}

function toPlain(
  document: Document,
  lineAt: (offset: number) => number,
  problems: ConfigProblem[],
): unknown {
  visit(document, {
    Scalar(key, node) {
      const isNothing = node.type === 'PLAIN' && /^(~|null)$/.test(String(node.value));
      if (isNothing && key !== 'key') node.value = null;
    },
    Alias(_key, node, ancestors) {
      const target = node.resolve(document);
      if (target && !ancestors.includes(target)) return;
      const text = `"*" names no earlier anchor; if it starts a value, ${QUOTE_IT}`;
      problems.push({ path: '', line: lineAt(node.range?.[0] ?? 0), text });
    },
  });
  if (problems.length > 0) return undefined;
  try {
    return document.toJS({ maxAliasCount: 10_000 });
  } catch {
    problems.push({ path: '', text: 'its aliases are too many, or "<<" merges what has no keys' });
    return undefined;
  }
}

/** A copy with its variables replaced. `null` and an empty fallback count as left out. */
function withVariables(value: unknown, path: KeyPath, env: Environment, faults: Fault[]): unknown {
  const copy = (item: unknown, key: PropertyKey): unknown =>
    withVariables(item, [...path, key], env, faults);
  if (Array.isArray(value)) return value.map(copy);
  if (hasKeys(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item, key)]));
  }
  if (typeof value !== 'string') return undefined;
  // A section may be all comments. Deeper down, an empty `allow:` or `tls:` must not pass as none.
  if (value === '' && path.length <= 1) return undefined;
  try {
    if (value === '') throw new BadValue('has no value; give it one, or remove it');
    return substitute(value, env) || undefined;
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    faults.push({ path, text: error.message });
    return value;
  }
}

function offsetOf(node: unknown, [key, ...deeper]: KeyPath): number | undefined {
  if (key === undefined || !isCollection(node)) return undefined;
  const child: unknown = node.get(key, true);
  const start = isMap(node)
    ? node.items.find((pair) => isScalar(pair.key) && pair.key.value === key)?.key
    : child;
  return offsetOf(child, deeper) ?? (isNode(start) ? start.range?.[0] : undefined);
}
