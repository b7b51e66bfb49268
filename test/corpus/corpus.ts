import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { readInputs } from '../../src/cli/inputs.js';
import { parseFhir } from '../../src/fhir/model/json.js';

export interface Row {
  file: string;
  outcome: 'accept' | 'reject' | 'update' | 'judge';
  why: string;
  orders: number | '';
  placers: string[];
  fillers: string[];
}

export const CORPUS = process.env.ORDERGATE_TEST_CORPUS!;
if (!CORPUS) throw new Error('Give the folder of the corpus: npm run test:corpus -- DIR');

export const ROWS: Row[] = JSON.parse(readFileSync(join(CORPUS, 'expected.json'), 'utf8'));

/** Those that must convert, and those that are left to judgement. */
export const CONVERTIBLE = ROWS.filter(({ outcome }) => outcome !== 'reject');

/** The messages of a file, as the commands find them. */
export async function messagesOf(file: string): Promise<Buffer[]> {
  const messages: Buffer[] = [];
  const onError = (text: string) => {
    throw new Error(text);
  };
  for await (const { bytes } of readInputs([join(CORPUS, file)], { onWarning() {}, onError })) {
    messages.push(bytes);
  }
  return messages;
}

/** The FHIR examples, by folder. The resources of one folder refer to each other. */
export function fhirExamples(): { folder: string; release: any; resources: any[] }[] {
  const root = join(CORPUS, 'fhir');
  const files = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.json'),
  );
  return [...new Set(files.map(dirname))].sort().map((folder) => ({
    folder,
    release: folder.split(sep)[0],
    resources: files
      .filter((file) => dirname(file) === folder)
      .map((file) => parseFhir(readFileSync(join(root, file), 'utf8'))),
  }));
}
