import { ConfigError, configFrom, type Config, type DestinationConfig } from '../config/index.js';
import type { ReleaseName } from '../fhir/releases/release.js';
import { UsageError } from './usage-error.js';

export interface ExportOptions {
  message?: string;
  hl7Version?: string;
  release?: ReleaseName;
  config?: string;
  /** Whose settings the messages are written with. */
  destination?: string;
  /** The destination to send to. */
  send?: string;
  fhirUrl?: string;
  explain?: boolean;
}

const FLAGS: Readonly<Record<string, string>> = { message: '--message', version: '--hl7-version' };
const EVENTS: Readonly<Record<string, string>> = { ORM: 'O01', OML: 'O21', OMG: 'O19', OMI: 'O23' };

/** The destination that is named, else the config's only one, else one with every default. */
export function chooseDestination(config: Config, options: ExportOptions): DestinationConfig {
  const { send, destination: name = send, hl7Version } = options;
  if (send !== undefined && name !== send) {
    throw new UsageError('--send names the destination already; leave out --destination');
  }
  if (send !== undefined && options.explain) {
    throw new UsageError('--explain sends nothing; name the destination with --destination');
  }
  const { destinations } = config;
  const names = destinations.map((one) => one.name).join(', ');
  const chosen = destinations.find((one) => name === undefined || one.name === name);
  if (name !== undefined && !chosen) {
    const help = names ? `the config has ${names}` : 'give a --config that has destinations';
    throw new UsageError(`there is no destination "${name}"; ${help}`);
  }
  if (name === undefined && destinations.length > 1) {
    throw new UsageError(
      `the config has several destinations; choose with --destination: ${names}`,
    );
  }
  const checked = withDefaults({
    message: messageType(options.message) ?? chosen?.message,
    version: hl7Version ?? chosen?.version,
  });
  return { ...(chosen ?? checked), message: checked.message, version: checked.version };
}

/** Shells eat `^`, so `OML`, `OML_O21` and `OMLO21` do as well. */
function messageType(given: string | undefined): string | undefined {
  const [, type = '', event] = /^([A-Z]{3})[\^_]?(O\d\d)?$/.exec(given?.toUpperCase() ?? '') ?? [];
  return Object.hasOwn(EVENTS, type) ? `${type}^${event ?? EVENTS[type]}` : given;
}

/** The config's schema checks the flags, so that both allow the same. Nothing is sent here. */
function withDefaults(values: { message?: string; version?: string }): DestinationConfig {
  try {
    const written = { name: 'export', host: '127.0.0.1', port: 2576, ...values };
    return configFrom({ destinations: [written] }).destinations[0]!;
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    const flagOf = (path: string): string => FLAGS[path.split('.').at(-1) ?? ''] ?? path;
    throw new UsageError(
      error.problems.map(({ path, text }) => `${flagOf(path)}: ${text}`).join('\n'),
    );
  }
}
