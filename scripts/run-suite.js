// Runs one of the suites that `npm test` leaves out: run-suite.js SUITE [CORPUS] [mocha options]
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

const [suite, ...args] = process.argv.slice(2);
const hasCorpus = args.length > 0 && !args[0].startsWith('-');
const corpus = hasCorpus ? resolve(process.env.INIT_CWD ?? '.', args.shift()) : undefined;
if (suite === 'corpus' && !corpus) {
  console.error('Give the folder of the corpus: npm run test:corpus -- DIR');
  process.exit(2);
}

await import('./ensure-built.js');
const files = `test/${suite}/${corpus ? '**/' : ''}*.test.ts`;
const { status } = spawnSync(
  process.execPath,
  ['node_modules/mocha/bin/mocha.js', files, ...args],
  {
    stdio: 'inherit',
    env: { ...process.env, ORDERGATE_TEST_CORPUS: corpus },
  },
);
process.exitCode = status ?? 1;
