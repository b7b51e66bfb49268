import { InvalidArgumentError, Option } from 'commander';
import { RELEASE_NAMES } from '../../fhir/releases/release.js';

/** Takes a command's exit code. */
export type Finish = (exitCode: number) => void;

/** An option that can also be given as a variable: `--fhir-url` as `ORDERGATE_FHIR_URL`. */
export function setting(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`ORDERGATE_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

export const configOption = (): Option => setting('-c, --config <file>', 'the YAML configuration');
export const fhirUrlOption = (): Option =>
  setting('--fhir-url <url>', "the FHIR server's base URL");
export const redisUrlOption = (): Option =>
  setting('--redis-url <url>', 'Redis; with none, the gateway runs its own in the data folder');
export const dataDirOption = (): Option => setting('--data-dir <folder>', 'the data folder');

export function releaseOption(description: string): Option {
  return new Option('--release <name>', description).choices(RELEASE_NAMES).argParser((text) => {
    const name = RELEASE_NAMES.find((release) => release === text.toLowerCase());
    if (!name) throw new InvalidArgumentError(`Choose from ${RELEASE_NAMES.join(', ')}.`);
    return name;
  });
}

export function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a number from 0 to 65535.');
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}
