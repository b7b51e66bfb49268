import { dirname, resolve } from 'node:path';
import { buildConfig, type Config } from './config.js';
import { ConfigError, type ConfigProblem } from './config-error.js';
import { formatPath } from './faults.js';
import { applyOverrides, type Overrides } from './overrides.js';
import type { Environment } from './variables.js';

export { replyFeeds, type Config, type DestinationConfig, type FeedConfig } from './config.js';
export { ConfigError, type ConfigProblem, type Overrides };

export interface LoadOptions {
  /** A YAML file. Without one, every key has its default. */
  file?: string;
  overrides?: Overrides;
  /** For `${NAME}` in the file; the process's own, if left out. */
  env?: Environment;
}

/** Reads and checks a config file, and the files that it names. Throws `ConfigError`. */
export async function loadConfig(options: LoadOptions = {}): Promise<Config> {
  const { file, overrides = {}, env = process.env } = options;
  const yaml = file ? (await import('./yaml-file.js')).readYamlFile(file, env) : undefined;
  const written = yaml?.written ?? {};
  const flags = applyOverrides(written, overrides);
  const { config, faults } = buildConfig(written, resolve(file ? dirname(file) : '.'));

  const unset = (yaml?.faults ?? []).filter(({ path }) => !flags.has(formatPath(path)));
  if (config && unset.length === 0) return config;

  // A value that is missing is wrong for that reason alone.
  const unsetPaths = new Set(unset.map(({ path }) => formatPath(path)));
  const others = faults.filter(({ path }) => !unsetPaths.has(formatPath(path)));
  const problems = [...unset, ...others].map(({ path, text }): ConfigProblem => {
    const key = formatPath(path);
    const flag = flags.get(key);
    return flag
      ? { path: `${key} (${flag})`, text }
      : { path: key, text, line: yaml?.lineOf(path) };
  });
  problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  throw new ConfigError(problems, file);
}

/**
 * The config for an object with the keys of the file. Paths in it start at `baseDir`, and `${NAME}`
 * is plain text. Throws `ConfigError`.
 */
export function configFrom(written: object, baseDir = '.'): Config {
  const { config, faults } = buildConfig(written, resolve(baseDir));
  if (config) return config;
  throw new ConfigError(faults.map(({ path, text }) => ({ path: formatPath(path), text })));
}
