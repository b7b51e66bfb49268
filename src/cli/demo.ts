import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { configFrom } from '../config/index.js';
import { createLog } from '../gateway/runtime/log.js';
import { findRedisExecutable } from '../queue/index.js';
import { startSandbox } from '../sandbox/sandbox.js';
import { tellExportStory } from './demo/export-story.js';
import { tellSampleStory, type SampleStory } from './demo/sample-story.js';
import { startStandInLab } from './demo/stand-in-lab.js';
import { startService, type Service } from './service.js';
import { stopRequested } from './signals.js';
import { columns, note, noteUnpacking, paint, print } from './terminal.js';

export interface DemoOptions {
  once?: boolean;
}

const STORIES: readonly SampleStory[] = [
  { title: 'A lab order', folder: 'lab' },
  { title: 'A radiology order', folder: 'radiology' },
  { title: 'An order follows its patient through a merge', folder: 'patient' },
  { title: 'A message that is refused', folder: 'refused', isRefused: true },
];
const LAST_STORY: SampleStory = { title: 'A result completes its order', folder: 'results' };

/** Runs every part in a temporary folder, and sends the samples through. */
export async function run(options: DemoOptions): Promise<number> {
  const stopped = stopRequested();
  const dataDir = await mkdtemp(join(tmpdir(), 'ordergate-demo-'));
  const opened: { close(): Promise<unknown> }[] = [
    { close: () => rm(dataDir, { recursive: true, force: true }) },
  ];
  // A run that ends by itself has no use for the usual ports, and must not race another for them.
  const port = async (usual: number): Promise<number> => (options.once ? 0 : freeOrAny(usual));

  try {
    await findRedisExecutable(noteUnpacking);
    const sandbox = await startSandbox({ port: await port(8576) });
    opened.push(sandbox);
    const lab = await startStandInLab();
    opened.push(lab);
    const config = configFrom({
      dataDir,
      log: { level: 'error', format: 'pretty' },
      fhir: { url: sandbox.url },
      http: { port: await port(8575) },
      feeds: [
        {
          name: 'hospital',
          port: await port(2575),
          timezone: 'America/Chicago',
          results: 'reports',
          adt: true,
        },
      ],
      destinations: [
        {
          name: 'lab',
          host: '127.0.0.1',
          port: lab.port,
          message: 'OML^O21',
          header: { sendingApplication: 'ORDERGATE', receivingApplication: 'LAB' },
          // The samples that come over MLLP have a laboratory system of their own.
          filter: { code: '2823-3' },
        },
      ],
    });
    const service = await startService(config, await createLog(config.log));
    opened.push(service);

    const isRight = await tellStories(service);
    if (!isRight) note('Something went wrong; see above.');
    if (options.once) return isRight ? 0 : 1;
    await invite(service, sandbox.url);
    await stopped;
    return 0;
  } finally {
    for (const part of opened.reverse()) await part.close();
  }
}

async function tellStories({ listeners, services }: Service): Promise<boolean> {
  const port = listeners[0]?.port ?? 0;
  let isRight = true;
  for (const story of STORIES) isRight = (await tellSampleStory(story, port, services)) && isRight;
  isRight = (await tellExportStory(services)) && isRight;
  return (await tellSampleStory(LAST_STORY, port, services)) && isRight;
}

async function invite({ url, listeners }: Service, fhirUrl: string): Promise<void> {
  await print(
    `\n${paint('bold', 'The gateway is running.')} Ctrl-C stops it and removes its data.`,
  );
  const places = [
    ['Console', url ?? ''],
    ['FHIR server', `${fhirUrl}/ServiceRequest`],
    ['MLLP', `127.0.0.1:${listeners[0]?.port}`],
  ];
  for (const line of columns(places)) await print(`  ${line}`);
}

/** The port if it is free, else 0, which takes any. */
async function freeOrAny(port: number): Promise<number> {
  const probe = createServer();
  try {
    await once(probe.listen(port, '127.0.0.1'), 'listening');
    await once(probe.close(), 'close');
    return port;
  } catch {
    return 0;
  }
}
