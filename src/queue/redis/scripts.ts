import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

export type ScriptName =
  | 'alone'
  | 'annotate'
  | 'attention-close'
  | 'attention-dismiss'
  | 'attention-expire'
  | 'attention-list'
  | 'attention-raise'
  | 'change-state'
  | 'claim'
  | 'contents'
  | 'dispatch'
  | 'expire'
  | 'fail'
  | 'finish'
  | 'holds'
  | 'intake'
  | 'lock'
  | 'mend'
  | 'overview'
  | 'pause'
  | 'postpone'
  | 'processes'
  | 'publish'
  | 'retry'
  | 'rights'
  | 'search'
  | 'skip'
  | 'summaries'
  | 'sweep'
  | 'traffic'
  | 'unlock'
  | 'waiting'
  | 'write';

export interface Script {
  source: string;
  sha: string;
}

const loaded = new Map<ScriptName, Script>();

/** Reads `lua/NAME.lua`, with the files named on its `-- @include` line put in that place. */
export function loadScript(name: ScriptName): Script {
  let script = loaded.get(name);
  if (!script) {
    const body = read(name).replace(/^-- @include (.+)$/m, (_line, names: string) =>
      names
        .split(' ')
        .map((included) => read(`include/${included}`))
        .join('\n'),
    );
    const source = read('include/frame').replace('-- @script', () => body);
    script = { source, sha: createHash('sha1').update(source).digest('hex') };
    loaded.set(name, script);
  }
  return script;
}

function read(path: string): string {
  return readFileSync(new URL(`../lua/${path}.lua`, import.meta.url), 'utf8');
}
