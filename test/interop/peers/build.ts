import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

import { withLock } from './lock.js';

export type MavenModule = 'validator' | 'fhir-server' | 'hl7v2' | 'converter';

const PROJECT = fileURLToPath(new URL('..', import.meta.url));

/** Returns a module's class path. Maven runs only if the sources changed or a jar is gone. */
export async function build(module: MavenModule): Promise<string> {
  if (!isBuilt(module)) {
    mkdirSync(join(PROJECT, 'target'), { recursive: true });
    await withLock(join(PROJECT, 'target', 'lock'), async () => {
      if (isBuilt(module)) return;
      const digest = sourceDigest(module);
      await compile(module);
      writeFileSync(output(module, 'digest'), digest);
    });
  }
  return classPath(module).join(delimiter);
}

async function compile(module: MavenModule): Promise<void> {
  const args = ['--batch-mode', '--quiet', '--projects', module, '--also-make', 'compile'];
  const env = { MAVEN_OPTS: '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC', ...process.env };
  try {
    await promisify(execFile)('mvn', args, { cwd: PROJECT, env });
  } catch (cause) {
    const { code, stdout } = cause as { code?: unknown; stdout?: string };
    const reason = code === 'ENOENT' ? 'install Maven and a JDK, 17 or later' : stdout;
    throw new Error(`Could not build test/interop/${module}: ${reason}`, { cause });
  }
}

function isBuilt(module: MavenModule): boolean {
  const stamp = output(module, 'digest');
  return (
    existsSync(stamp) &&
    readFileSync(stamp, 'utf8') === sourceDigest(module) &&
    classPath(module).every((entry) => existsSync(entry))
  );
}

function classPath(module: MavenModule): string[] {
  const dependencies = readFileSync(output(module, 'classpath'), 'utf8').trim().split(delimiter);
  return [output(module, 'classes'), ...dependencies];
}

function sourceDigest(module: MavenModule): string {
  const hash = createHash('sha256');
  for (const file of [join(PROJECT, 'pom.xml'), ...sources('service'), ...sources(module)]) {
    hash.update(relative(PROJECT, file)).update(readFileSync(file));
  }
  return hash.digest('hex');
}

function sources(module: string): string[] {
  const files = readdirSync(join(PROJECT, module, 'src'), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return [join(PROJECT, module, 'pom.xml'), ...files.sort()];
}

function output(module: MavenModule, name: string): string {
  return join(PROJECT, module, 'target', name);
}
