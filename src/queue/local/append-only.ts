// What to tell an operator whose append-only file is damaged.
import { closeSync, existsSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';

const MANIFEST = 'appendonly.aof.manifest';
const PART = /^appendonly\.aof\.(\d+)\.(base|incr)\.(rdb|aof)$/;

interface Part {
  name: string;
  number: number;
  isBase: boolean;
}

/** With no manifest, Redis would start empty and write over the files that hold the messages. */
export function adviceOnManifest(redisFolder: string): string | undefined {
  const folder = join(redisFolder, 'appendonlydir');
  const parts = partsIn(folder);
  const hasMessages = parts.some(({ name, isBase, number }) =>
    isBase ? number > 1 : statSync(join(folder, name)).size > 0,
  );
  const manifest = join(folder, MANIFEST);
  if (!hasMessages || statSync(manifest, { throwIfNoEntry: false })?.size) return undefined;
  const listed = [
    parts.findLast(({ isBase }) => isBase) ?? [],
    parts.filter(({ isBase }) => !isBase),
  ];
  const lines = listed
    .flat()
    .map(({ name, number, isBase }) => `'file ${name} seq ${number} type ${isBase ? 'b' : 'i'}'`);
  return (
    `its append-only file has lost its manifest, and Redis would start with no messages. ` +
    `Copy ${folder}, and then write the manifest again: printf '%s\\n' ${lines.join(' ')} > ${quoted(manifest)}`
  );
}

/** `log` is what Redis wrote before it exited. */
export function adviceOnDamage(redisFolder: string, log: string): string | undefined {
  if (!/append only file|AOF|RDB/i.test(log.trim().split('\n').slice(-3).join())) return undefined;
  const folder = join(redisFolder, 'appendonlydir');
  const newest = partsIn(folder).findLast(({ isBase }) => !isBase);
  const file = newest ? join(folder, newest.name) : join(redisFolder, 'appendonly.aof');
  const length = existsSync(file) ? lengthWithoutZeros(file) : undefined;
  const [damage, cure] =
    length !== undefined && length < statSync(file).size
      ? ['ends in zeros, as after a power cut', `truncate -s ${length} ${quoted(file)}`]
      : ['is damaged', `redis-check-aof --fix ${quoted(newest ? join(folder, MANIFEST) : file)}`];
  return (
    `Its append-only file ${damage}. Copy ${redisFolder}, and then restore a backup, or cut the damage off: ${cure}. ` +
    'The next start tells whether acknowledged messages were lost.'
  );
}

function partsIn(folder: string): Part[] {
  return (existsSync(folder) ? readdirSync(folder) : [])
    .flatMap((name) => {
      const [, number, kind] = PART.exec(name) ?? [];
      return kind ? [{ name, number: Number(number), isBase: kind === 'base' }] : [];
    })
    .sort((a, b) => a.number - b.number);
}

function lengthWithoutZeros(path: string): number {
  const file = openSync(path, 'r');
  try {
    const block = Buffer.alloc(65_536);
    for (let end = statSync(path).size; end > 0; end -= block.length) {
      const start = Math.max(end - block.length, 0);
      const read = block.subarray(0, readSync(file, block, 0, end - start, start));
      const last = read.findLastIndex((byte) => byte !== 0);
      if (last >= 0) return start + last + 1;
    }
    return 0;
  } finally {
    closeSync(file);
  }
}

function quoted(path: string): string {
  return `'${path.replaceAll("'", `'\\''`)}'`;
}
