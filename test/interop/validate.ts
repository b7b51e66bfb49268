import { readFileSync } from 'node:fs';

import { program } from 'commander';

import type { ReleaseName } from '../../src/fhir/releases/release.js';
import { parsePort, parseRelease } from './peers/arguments.js';
import { isError, startValidator } from './peers/validator.js';

interface Options {
  release: ReleaseName;
  warnings?: boolean;
  serve?: number;
}

interface Document {
  name: string;
  json: string;
}

await program
  .name('tsx test/interop/validate.ts')
  .description("Checks FHIR JSON with HL7's validator. Exits with 1 if it finds an error.")
  .argument('[files...]', 'JSON or NDJSON files; standard input if there is none')
  .option('--release <name>', 'dstu2, stu3, r4, r4b or r5', parseRelease, 'r4')
  .option('--warnings', 'also print warnings and information')
  .option('--serve <port>', 'keep running, for use through ORDERGATE_TEST_VALIDATOR_URL', parsePort)
  .action((files: string[], options: Options) =>
    options.serve === undefined ? check(files, options) : serve(options.serve),
  )
  .parseAsync()
  .catch((error: Error) => program.error(error.message));

async function serve(port: number): Promise<void> {
  const { url } = await startValidator(port);
  console.log(`export ORDERGATE_TEST_VALIDATOR_URL=${url}`);
}

async function check(files: string[], { release, warnings }: Options): Promise<void> {
  const documents = (files.length > 0 ? files : ['-']).flatMap(readDocuments);
  const validator = await startValidator();
  let invalid = 0;
  try {
    for (const { name, json } of documents) {
      const issues = (await validator.validate(release, [json])).flat();
      if (issues.some(isError)) invalid++;
      for (const { severity, location, message } of warnings ? issues : issues.filter(isError)) {
        console.log(`${name}: ${severity} at ${location}: ${message}`);
      }
    }
  } finally {
    await validator.stop();
  }
  console.log(`${release}: ${documents.length - invalid} valid, ${invalid} invalid`);
  if (invalid > 0 || documents.length === 0) process.exitCode = 1;
}

function readDocuments(file: string): Document[] {
  const text = readFileSync(file === '-' ? 0 : file, 'utf8').replace(/^\uFEFF/, '');
  const lines = text
    .split('\n')
    .map((json, index) => ({ name: `${file}:${index + 1}`, json }))
    .filter(({ json }) => json.trim() !== '');
  const isNdjson = lines.every(({ json }) => /^\{.*\}\s*$/s.test(json));
  return isNdjson ? lines : [{ name: file, json: text }];
}
