// Compiles the source, and puts the files that tsc does not handle beside it in dist/.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

rmSync('dist', { recursive: true, force: true });
// Types are checked by `npm run typecheck`; doing it here too would slow every install.
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '--noCheck'], { stdio: 'inherit' });
cpSync('src/queue', 'dist/queue', {
  recursive: true,
  filter: (path) => statSync(path).isDirectory() || path.endsWith('.lua'),
});
await import('./build-console.js');
chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/.built', '');
