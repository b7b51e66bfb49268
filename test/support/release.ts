import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The last release, which sites upgrade from. */
export const RELEASE = '597f27b';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const CACHE = join(ROOT, 'node_modules/.cache/ordergate');

/** Builds the release from this repository's history, once, and returns the path of its command. */
export function releasedCommand(): string {
  const folder = join(CACHE, RELEASE);
  const command = join(folder, 'dist/cli/main.js');
  if (existsSync(command)) return command;

  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    const tree = execFileSync('git', ['archive', RELEASE], { cwd: ROOT, maxBuffer: Infinity });
    execFileSync('tar', ['-x', '-C', draft], { input: tree });
    symlinkSync(join(CACHE, '../..'), join(draft, 'node_modules'));
    execFileSync(process.execPath, ['scripts/build.js'], { cwd: draft });
    if (!existsSync(command)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return command;
}
