// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work
// in a fresh clone.
import { spawnSync } from 'node:child_process';
import { lstatSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

// A linked node_modules belongs to another checkout, and `npm ci` would empty it.
const isLinked = lstatSync('node_modules', { throwIfNoEntry: false })?.isSymbolicLink();
const isInstalled =
  isLinked ||
  (changedAt('node_modules/.package-lock.json') >= changedAt('package-lock.json') - 5000 &&
    changedAt('node_modules/typescript') > 0);
if (!isInstalled) {
  console.error('Installing dependencies...');
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
}

const sources = readdirSync('src', { recursive: true }).map((path) => join('src', path));
if (!isInstalled || sources.some((path) => changedAt(path) > changedAt('dist/.built'))) {
  console.error('Building...');
  run('node scripts/build.js');
}
