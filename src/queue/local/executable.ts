import { execFile } from 'node:child_process';
import { accessSync, constants, existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm, symlink } from 'node:fs/promises';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { QueueError, type NoticeListener } from '../errors.js';

const run = promisify(execFile);

export interface RedisExecutable {
  path: string;
  env: NodeJS.ProcessEnv;
}

const SERVER_NAMES = ['redis-server', 'valkey-server'];
const UNPACK_TIME_LIMIT = 180_000;

/** The libraries that a build of Redis may need and a minimal system may lack. */
const LIBRARY_PACKAGE = /^lib(jemalloc|lzf|atomic|lua|hiredis|systemd|ssl)|^lua-(cjson|bitop)/;

const INSTALL_COMMANDS: [system: RegExp, command: string][] = [
  [/darwin/, 'brew install redis'],
  [/win32/, 'wsl --install (and run ordergate there)'],
  [/debian|ubuntu/, 'sudo apt-get install redis-server'],
  [/fedora|rhel|centos/, 'sudo dnf install valkey'],
  [/alpine/, 'sudo apk add redis'],
  [/arch/, 'sudo pacman -S valkey'],
  [/suse/, 'sudo zypper install redis'],
  [/freebsd/, 'sudo pkg install redis'],
];

/** Finds an installed Redis or Valkey; on Debian and Ubuntu, unpacks one if there is none. */
export async function findRedisExecutable(onNotice?: NoticeListener): Promise<RedisExecutable> {
  const installed = findOnPath();
  if (installed) return { path: installed, env: process.env };

  const system = describeSystem();
  if (!/debian|ubuntu/.test(system.family)) throw notInstalled(system.family, '');

  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  const folder = join(cache, 'ordergate', `redis-${system.release}-${process.arch}`);
  if (!existsSync(unpackedServer(folder))) {
    onNotice?.({
      level: 'info',
      code: 'redis-unpacking',
      text: `Redis is not installed, so the distribution's package is being unpacked into ${folder}. This happens once and needs no root.`,
    });
    await unpack(folder).catch((error: Error) => {
      const reason = error.message.trim().split('\n').at(-1) ?? '';
      // apt quotes its sources, which can hold a password.
      const safeReason = reason.replace(/\/\/[^/\s]*@/g, '//');
      throw notInstalled(system.family, `, and unpacking it failed (${safeReason})`);
    });
  }
  return unpackedExecutable(folder);
}

function findOnPath(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return SERVER_NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(canRun);
}

function canRun(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function describeSystem(): { family: string; release: string } {
  const text = existsSync('/etc/os-release') ? readFileSync('/etc/os-release', 'utf8') : '';
  const value = (name: string): string =>
    new RegExp(`^${name}="?([^"\n]*)`, 'm').exec(text)?.[1] ?? '';
  return {
    family: `${process.platform} ${value('ID')} ${value('ID_LIKE')}`,
    release: `${value('ID')}${value('VERSION_ID')}`,
  };
}

function notInstalled(family: string, detail: string): QueueError {
  const command = INSTALL_COMMANDS.find(([system]) => system.test(family))?.[1];
  const advice = command ? `Install it with: ${command}` : 'Install redis-server or valkey-server';
  return new QueueError(
    'redis-not-installed',
    `Redis is not installed${detail}. ${advice}; or set redis.url to a running one.`,
  );
}

function unpackedServer(folder: string): string {
  return join(folder, 'usr', 'bin', 'redis-server');
}

function unpackedExecutable(folder: string): RedisExecutable {
  const libraries = [join(folder, 'usr', 'lib'), join(folder, 'lib')]
    .filter((parent) => existsSync(parent))
    .flatMap((parent) => readdirSync(parent).map((name) => join(parent, name)))
    .filter((path) => path.includes('-linux-'));
  return {
    path: unpackedServer(folder),
    env: { ...process.env, LD_LIBRARY_PATH: libraries.join(delimiter) },
  };
}

/** Works in a folder of its own and renames it at the end, so that two at once do no harm. */
async function unpack(folder: string): Promise<void> {
  await mkdir(dirname(folder), { recursive: true });
  const work = await mkdtemp(`${folder}-partial-`);
  try {
    const root = join(work, 'root');
    for (const archive of await downloadPackages(work)) {
      await run('dpkg', ['-x', archive, root]);
    }
    // Debian ships one program under several names, and it acts on the name that it is called by.
    await symlink('redis-check-rdb', unpackedServer(root));
    const { path, env } = unpackedExecutable(root);
    await run(path, ['--version'], { env });
    await rename(root, folder).catch((error: unknown) => {
      if (!existsSync(unpackedServer(folder))) throw error;
    });
  } finally {
    await rm(work, { recursive: true, force: true });
  }
}

async function downloadPackages(work: string): Promise<string[]> {
  await mkdir(join(work, 'lists', 'partial'), { recursive: true });
  await mkdir(join(work, 'cache', 'archives', 'partial'), { recursive: true });
  const privateState = [
    `-oDir::State::Lists=${join(work, 'lists')}`,
    `-oDir::Cache=${join(work, 'cache')}`,
  ];
  const options = { cwd: work, timeout: UNPACK_TIME_LIMIT, env: { ...process.env, LC_ALL: 'C' } };

  await run('apt-get', [...privateState, 'update'], options);
  const { stdout } = await run('apt-cache', [...privateState, 'depends', 'redis-tools'], options);
  const needed = [...stdout.matchAll(/Depends: (\S+)/g)]
    .map((match) => match[1] ?? '')
    .filter((name) => LIBRARY_PACKAGE.test(name));
  const missing: string[] = [];
  for (const name of needed) {
    if (!(await isInstalled(name))) missing.push(name);
  }
  await run('apt-get', [...privateState, 'download', 'redis-tools', ...missing], options);
  const names = await readdir(work);
  return names.filter((name) => name.endsWith('.deb')).map((name) => join(work, name));
}

function isInstalled(name: string): Promise<boolean> {
  return run('dpkg-query', ['--show', '--showformat=${db:Status-Status}', name]).then(
    ({ stdout }) => stdout.startsWith('installed'),
    () => false,
  );
}
