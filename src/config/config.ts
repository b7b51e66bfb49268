import type { z } from 'zod';
import type { FeedMapping } from '../mapping/to-fhir/settings.js';
import { crossCheck } from './cross-checks.js';
import type { Fault } from './faults.js';
import { relativeTo } from './files.js';
import { presetOf } from './presets.js';
import { feed as feedSchema } from './schema/feed.js';
import { configSchema } from './schema/index.js';
import { textOfIssue } from './schema/structure.js';

type Parsed = z.output<typeof configSchema>;

export type FeedConfig = Parsed['feeds'][number] & { mapping: FeedMapping };

export type DestinationConfig = Parsed['destinations'][number] & {
  /** Its place in the config, such as `destinations[0]`, for errors that say what to change. */
  path: string;
};

/** Durations are in milliseconds, sizes in bytes, paths absolute, and certificates PEM text. */
export interface Config extends Omit<Parsed, 'feeds' | 'destinations' | 'export'> {
  feeds: FeedConfig[];
  destinations: DestinationConfig[];
  export: Parsed['export'] & { overlap: number };
}

const DEFAULT_OVERLAP = 60_000;

/** Checks what was written, and reads the files that it names. There is a config if no fault is. */
export function buildConfig(
  written: unknown,
  baseDir: string,
): { config?: Config; faults: Fault[] } {
  const { data, error } = relativeTo(baseDir, () => configSchema.safeParse(written));
  const faults = [
    ...(error?.issues ?? []).map((issue) => ({ path: issue.path, text: textOfIssue(issue) })),
    ...crossCheck(written),
  ];
  return { config: data && faults.length === 0 ? complete(data) : undefined, faults };
}

function complete(parsed: Parsed): Config {
  const { fhir, feeds, destinations, limits } = parsed;
  const preset = presetOf(fhir);
  return {
    ...parsed,
    fhir: {
      ...fhir,
      maxTransactionEntries: fhir.maxTransactionEntries ?? preset.maxTransactionEntries,
      searchLag: fhir.searchLag ?? preset.searchLag,
      headers: preset.headers ? { ...preset.headers, ...fhir.headers } : fhir.headers,
    },
    feeds: feeds.map((feed, index) => ({
      ...feed,
      mapping: mappingOf(feed, `feeds[${index}]`, limits),
    })),
    destinations: destinations.map((item, index) => ({ ...item, path: `destinations[${index}]` })),
    export: {
      ...parsed.export,
      overlap: parsed.export.overlap ?? preset.exportOverlap ?? DEFAULT_OVERLAP,
    },
  };
}

/** For each destination with no feed of its own, the one that its replies are read as. */
export function replyFeeds({ feeds, destinations, limits }: Config): FeedConfig[] {
  return destinations
    .filter(({ feed, name }) => !feed && !feeds.some((other) => other.name === name))
    .map(({ name, path, charset, timezone, identifierSystems, codeSystems }) => {
      const feed = {
        ...feedSchema.parse({ name }),
        charset,
        timezone,
        identifierSystems,
        codeSystems,
      };
      return { ...feed, mapping: mappingOf(feed, path, limits) };
    });
}

function mappingOf(
  feed: Parsed['feeds'][number],
  path: string,
  limits: Parsed['limits'],
): FeedMapping {
  return {
    name: feed.name,
    path,
    timezone: feed.timezone,
    processingIds: feed.processingIds,
    strict: feed.strict,
    category: feed.category,
    accessionField: feed.accessionField,
    identifierSystems: feed.identifierSystems,
    codeSystems: feed.codeSystems,
    sharedNumbers: feed.sharedNumbers,
    placeholders: feed.placeholders,
    results: feed.results,
    adt: feed.adt,
    patientIdentifierTypes: feed.patients.identifierTypes,
    allowNoPatient: feed.patients.optional,
    codes: feed.codes,
    unmappedService: feed.unmappedService,
    maxOrders: limits.orders,
    maxSiblings: limits.siblings,
    maxExpansion: limits.expansion,
  };
}
