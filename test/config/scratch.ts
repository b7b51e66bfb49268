import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { type Config, ConfigError, loadConfig, type LoadOptions } from '../../src/config/index.js';

const root = mkdtempSync(join(tmpdir(), 'ordergate-config-'));
process.once('exit', () => rmSync(root, { recursive: true, force: true }));

type Files = Record<string, string | Buffer>;

export function folderWith(files: Files = {}): string {
  const folder = mkdtempSync(join(root, 'site-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Loads `yaml` from a file of its own, with `files` beside it. */
export function load(
  yaml: string | Buffer,
  { files, ...options }: LoadOptions & { files?: Files } = {},
): Promise<Config> {
  const file = join(folderWith({ ...files, 'site.yaml': yaml }), 'site.yaml');
  return loadConfig({ file, env: {}, ...options });
}

export async function refusal(loading: Promise<unknown>): Promise<ConfigError> {
  const error = await loading.then(
    () => expect.fail('the config was accepted'),
    (error: unknown) => error,
  );
  if (error instanceof ConfigError) return error;
  throw error;
}
