import { setTimeout as sleep } from 'node:timers/promises';
import { FhirClient } from '../../src/fhir/rest/client.js';
import { check, checkAttention } from '../model/checker.js';
import { interleave, seeded, stories, type Random } from '../model/stories.js';
import { RawPeer } from '../support/mllp.js';
import { until } from '../support/until.js';
import { FAULTS, schedule } from './faults.js';
import { startHub } from './hub.js';
import { startOutbound } from './outbound.js';
import { startRig, type Rig } from './rig.js';
import { holdStragglers, stragglerStories } from './stragglers.js';
import { takeForRelease, upgradeWithBacklog } from './upgrade.js';

export interface ChaosOptions {
  fhirUrl: string;
  seed: number;
  /** Inbound ones. For every ten an order is placed or changed on FHIR, and for every twenty by an EHR. */
  messages: number;
  faults: number;
  /** The names of the faults to choose from; all unless given. */
  kinds?: string[];
  /** Whether a few messages are held on their way to FHIR while the others pass. */
  stragglers?: boolean;
  /** Whether the run begins on the last release, and upgrades with a backlog. */
  upgrade?: boolean;
  /** The guard to take out of the gateway, to see that the checker notices. */
  without?: 'ordering' | 'duplicate-guard';
}

const SENDERS = 4;
const ACK_PATIENCE = 2500;
const DRAIN_PATIENCE = 900_000;

/** Runs orders in both directions, results and merges under faults, and compares with the model. */
export async function runChaos(options: ChaosOptions) {
  const { fhirUrl, seed, messages, faults, stragglers, upgrade, without } = options;
  const began = new Date();
  const run = `${seed}x${began.getTime().toString(36)}`;
  const held = stragglers ? stragglerStories(seeded(seed), run) : [];
  const all = [...held, ...stories(seeded(seed), run, messages, { results: true, merges: true })];
  const early = takeForRelease(all.slice(0, upgrade ? Math.min(all.length / 5, 500) : 0));
  const total = all.reduce((sum, story) => sum + story.messages.length, 0);
  const fhir = new FhirClient({ url: fhirUrl, timeout: 120_000 });
  const outbound = await startOutbound(fhir, run, seeded(seed + 1));
  const hub = await startHub(run, seeded(seed + 9));
  const sabotage = {
    NODE_OPTIONS: `--import=${new URL('sabotage.js', import.meta.url)}`,
    WITHOUT: without!,
  };
  const rig = await startRig({
    fhirUrl,
    lab: outbound.lab.destination({ ack: { timeout: '2s' }, filter: { code: '2823-3' } }),
    hub,
    env: without ? sabotage : {},
    released: upgrade,
  }).catch(async (error) => {
    await Promise.all([outbound.lab.close(), hub.close(), fhir.close()]);
    throw error;
  });

  // Traffic and faults wait for each other, so that every fault strikes in mid-stream.
  const progress = { acknowledged: 0, allowed: 0, resends: 0, stopped: false };
  const reached = (count: number) =>
    until(() => progress.acknowledged >= count || progress.stopped, DRAIN_PATIENCE);
  async function strike() {
    const random = seeded(seed + 2);
    for (const [index, name] of schedule(random, faults, options.kinds).entries()) {
      progress.allowed = Math.ceil((total * (index + 1.5)) / (faults + 1));
      await reached((total * (index + 1)) / (faults + 1));
      await FAULTS[name](rig, random);
    }
    progress.allowed = Infinity;
  }
  async function place() {
    for (let count = 0; count < total && !progress.stopped; count += 10) {
      await reached(count).then(outbound.step);
      if (count % 20 === 0) hub.step();
    }
  }
  const isAllSent = () => progress.acknowledged === total;
  function send(n: number) {
    const random = seeded(seed + 3 + n);
    const own = all.filter((story, index) => index % SENDERS === n && story.messages.length > 0);
    return sendAll(interleave(random, own), rig, random, progress);
  }
  const toRelease = { acknowledged: 0, allowed: Infinity, resends: 0, stopped: false };

  try {
    const backlog =
      upgrade &&
      (await upgradeWithBacklog(rig, early, {
        send: (stream) => sendAll(stream, rig, seeded(seed + 8), toRelease),
        place: outbound.step,
        exported: outbound.sent,
      }));
    await Promise.all([
      strike(),
      place(),
      stragglers && holdStragglers(rig, held, isAllSent),
      ...Array.from({ length: SENDERS }, (_, n) => send(n)),
    ]);
    const { states, failures } = await settled(rig, hub.activity);
    const findings = await check(fhir, all, began);
    await outbound.check(findings);
    hub.check(findings);
    checkAttention(await attentionItems(rig), all, findings);
    findings.lost.push(...failures.map(({ count, code }) => `${count} ended as ${code}`));
    const seconds = Math.round((Date.now() - began.getTime()) / 1000);
    return {
      findings,
      figures: {
        acknowledged: progress.acknowledged + toRelease.acknowledged,
        resends: progress.resends + toRelease.resends,
        ...(upgrade && { backlogAtUpgrade: backlog }),
        exported: outbound.sent(),
        toPlacer: hub.told(),
        faults,
        seconds,
        ...states,
      },
    };
  } finally {
    progress.stopped = toRelease.stopped = true;
    await Promise.all([rig.close(), outbound.lab.close(), hub.close(), fhir.close()]);
  }
}

/** Sends each message until it is accepted. Now and then it goes back over the last few. */
async function sendAll(stream: string[], rig: Rig, random: Random, progress) {
  let peer: RawPeer | undefined;
  async function deliver(text: string) {
    while (!progress.stopped) {
      peer ??= await RawPeer.connect(random.pick(rig.ports)).catch(() => undefined);
      peer?.send(text);
      const timer = setTimeout(() => peer?.close(), ACK_PATIENCE);
      const reply = await peer?.next().catch(() => undefined);
      clearTimeout(timer);
      if (reply?.includes('MSA|AA|')) return;
      peer?.close();
      peer = undefined;
      progress.resends++;
      await sleep(100);
    }
  }
  for (const [index, text] of stream.entries()) {
    await until(() => progress.acknowledged < progress.allowed || progress.stopped, DRAIN_PATIENCE);
    await deliver(text);
    progress.acknowledged++;
    for (const earlier of index % 25 === 24 ? stream.slice(index - 8, index) : []) {
      progress.resends++;
      await deliver(earlier);
    }
  }
  peer?.close();
}

/** The overview, once nothing has been queued for longer than a poll looks back. */
async function settled(rig: Rig, activity: () => number) {
  let [quietSince, lastCounts] = [Date.now(), ''];
  // `polledAt` is when a poll ended. The first to end after the quiet began may have begun before it.
  const pollEnds = new Set<number>();
  return until(async () => {
    await sleep(300);
    const overview = await rig.api('overview');
    const counts = JSON.stringify([overview?.states, activity()]);
    if (overview?.states.queued !== 0 || counts !== lastCounts || Number.isNaN(activity()))
      quietSince = Date.now();
    lastCounts = counts;
    pollEnds.add(Date.parse(overview?.export.polledAt));
    return [...pollEnds].filter((end) => end > quietSince + 3000).length > 1 && overview;
  }, DRAIN_PATIENCE);
}

async function attentionItems(rig: Rig) {
  const items = [];
  for (let cursor = ''; cursor !== null;) {
    const page = await rig.api(`attention?limit=500&cursor=${cursor}`);
    items.push(...page.items);
    cursor = page.next;
  }
  return items;
}
