// Plays stories against the built product; see ../README.md.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { VENDORS } from '../../support/vendor-proxy.js';
import { playAll, type Verdict } from './play.js';
import { readStory, storyFiles, storyName, type Story } from './story.js';

const USAGE =
  'usage: npm run test:stories -- [--verbose] [--fhir URL] [--vendor NAME] [--profile us-core] [FILE|FOLDER...]';

function readArguments() {
  const options = {
    verbose: { type: 'boolean' },
    fhir: { type: 'string' },
    vendor: { type: 'string' },
    profile: { type: 'string' },
  } as const;
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    throw new Error(`${(error as Error).message}\n${USAGE}`, { cause: error });
  }
}

async function main() {
  const { values, positionals } = readArguments();
  const { vendor, profile } = values;
  if (vendor !== undefined && !Object.hasOwn(VENDORS, vendor)) {
    throw new Error(`--vendor is one of ${Object.keys(VENDORS).join(', ')}`);
  }
  // npm runs a script in the project's root, wherever it was called.
  const files = storyFiles(positionals.map((path) => resolve(process.env.INIT_CWD ?? '.', path)));
  let [passed, failed] = [0, 0];
  function report({ name, faults, endState }: Verdict) {
    if (faults.length > 0) failed += 1;
    else passed += 1;
    if (faults.length > 0) console.log(`FAIL ${name}: ${faults.join('; ').replace(/\s+/g, ' ')}`);
    else if (values.verbose) console.log(`ok   ${name}`);
    if (values.verbose && endState) console.log(endState.replace(/^(?=.)/gm, '     '));
  }

  const stories: Story[] = [];
  for (const file of files) {
    try {
      stories.push(readStory(file));
    } catch (error) {
      report({ name: storyName(file), faults: [(error as Error).message] });
    }
  }
  await playAll(stories, { url: values.fhir?.replace(/\/$/, ''), vendor, profile }, report);
  console.log(`${passed} passed, ${failed} failed`);
  return failed > 0 ? 1 : 0;
}

// Redis and the gateways are stopped as this process exits.
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => process.exit(1));

process.exitCode = await main().catch((error: Error) => {
  console.error(error.message);
  return 2;
});
