import { stringifyFhir } from '../fhir/model/json.js';
import type { ReleaseName } from '../fhir/releases/release.js';
import { convertMessage, type BundleSettings } from '../gateway/operator/convert.js';
import { loadFeed, PLAIN_FEED, type MappingFeed } from '../gateway/channels/settings.js';
import { HookError } from '../gateway/channels/hooks.js';
import { OtherTrafficError } from '../mapping/to-fhir/index.js';
import { MatchError } from '../fhir/resources/errors.js';
import { Hl7Error } from '../v2/problem.js';
import { readInputs, type InputMessage } from './inputs.js';
import { readConfig } from './settings.js';
import { note, print } from './terminal.js';
import { UsageError } from './usage-error.js';

export interface ConvertOptions {
  config?: string;
  feed?: string;
  release?: ReleaseName;
  ndjson?: boolean;
  explain?: boolean;
}

interface Setup {
  feed: MappingFeed;
  settings: BundleSettings;
}

/** Prints a Bundle, or a coverage report, for each message. */
export async function run(paths: string[], options: ConvertOptions): Promise<number> {
  const setup = await readSetup(options);
  const show = options.explain ? (await import('./explain.js')).explain : convert;
  let exitCode = 0;
  const onError = (text: string): void => {
    note(text);
    exitCode = 1;
  };

  for await (const input of readInputs(paths, { onWarning: note, onError })) {
    try {
      await show(input, setup, options);
    } catch (error) {
      if (error instanceof OtherTrafficError && setup.feed.otherMessages === 'ignore') {
        note(`${input.place}: ignored: ${error.message}`);
      } else if ([Hl7Error, HookError, MatchError].some((kind) => error instanceof kind)) {
        onError(`${input.place}: error: ${(error as Error).message}`);
      } else {
        throw error;
      }
    }
  }
  return exitCode;
}

async function convert(
  { bytes, place }: InputMessage,
  { feed, settings }: Setup,
  { ndjson }: ConvertOptions,
): Promise<void> {
  const { bundle, updates, warnings } = await convertMessage(bytes, feed, settings);
  for (const { text } of warnings) note(`${place}: warning: ${text}`);
  for (const update of updates) note(`${place}: ${update}`);
  if (bundle) await print(stringifyFhir(bundle, ndjson ? undefined : 2));
  else if (updates.length === 0)
    note(`${place}: the message names no order, so nothing is written`);
}

async function readSetup(options: ConvertOptions): Promise<Setup> {
  // Without a file there is nothing to check, and the schema takes longer to load than all the rest.
  if (!options.config) {
    if (options.feed)
      throw new UsageError('--feed names a feed of the configuration; add --config');
    return { feed: PLAIN_FEED, settings: { release: options.release } };
  }
  const { feeds, limits, fhir } = await readConfig(options);
  const feed = feeds.find(({ name }) => name === (options.feed ?? name));
  if (!feed) {
    const names = feeds.map(({ name }) => name).join(', ') || 'none';
    throw new UsageError(`${options.config} has no feed ${options.feed ?? ''}; it has ${names}`);
  }
  const release = options.release ?? (fhir.release === 'auto' ? undefined : fhir.release);
  return { feed: await loadFeed(feed, limits), settings: { ...fhir, release } };
}
