// Plays stories. Those with one config share a gateway and move in step: each takes its next step,
// and then all wait for the gateway to come to rest.
import { stringify } from 'yaml';
import { openHospital, type Hospital, type Server } from './hospital.js';
import { judge, type Check, type PlayedStory } from './judge.js';
import { plain } from './match.js';
import { takeStep } from './steps.js';
import { numbered, type Story } from './story.js';

/** A group mostly waits, so a few share the processor well. */
const GROUPS_AT_ONCE = 4;

export interface Verdict {
  name: string;
  faults: string[];
  endState?: string;
}

export async function playAll(
  stories: Story[],
  server: Server,
  report: (verdict: Verdict) => void,
) {
  const groups = new Map<unknown, Story[]>();
  for (const story of stories) {
    const key = disturbsOthers(story) ? story : JSON.stringify(story.config);
    groups.set(key, [...(groups.get(key) ?? []), story]);
  }
  const waiting = [...groups.values()].sort((a, b) => b.length - a.length);
  async function playNext() {
    for (let group; (group = waiting.shift());) (await playGroup(group, server)).forEach(report);
  }
  // On one FHIR server, each gateway would export the orders of the others.
  await Promise.all(Array.from({ length: server.url ? 1 : GROUPS_AT_ONCE }, playNext));
}

/** An outage or a "try again" holds up a destination's whole queue. */
function disturbsOthers({ steps }: Story) {
  return steps.some(({ is, answers }) => is === 'down' || answers === 'AR' || answers === 'CE');
}

/** If the gateway dies or jams, the group is halved until the story that does it is alone. */
async function playGroup(stories: Story[], server: Server): Promise<Verdict[]> {
  const [first] = stories;
  if (!first) return [];
  let hospital;
  try {
    hospital = await openHospital(first.config, server);
    return await playInStep(stories, hospital);
  } catch (error) {
    const faults = [(error as Error).message];
    if (!hospital || stories.length === 1) return stories.map(({ name }) => ({ name, faults }));
  } finally {
    await hospital?.close();
  }
  const half = Math.ceil(stories.length / 2);
  const verdicts = await playGroup(stories.slice(0, half), server);
  return [...verdicts, ...(await playGroup(stories.slice(half), server))];
}

async function playInStep(originals: Story[], hospital: Hospital) {
  const stories = originals.map((story): PlayedStory => ({ ...numbered(story), faults: [] }));
  const rounds = Math.max(...stories.map(({ steps }) => steps.length));
  for (let round = 0; round < rounds; round++) {
    const checks: Check[] = [];
    for (const story of stories) {
      const [step, label] = [story.steps[round], `step ${round + 1}`];
      if (!step) continue;
      const noteFault = (error: Error) => story.faults.push(`${label}: ${error.message}`);
      if (step.expect) checks.push({ story, expect: step.expect, label: `at ${label}, ` });
      else await takeStep(step, story, hospital).catch(noteFault);
    }
    await hospital.rest();
    await judge(checks, hospital);
  }
  const endings = stories.map((story) => ({ story, expect: story.expect, label: '' }));
  await judge(endings, hospital);
  return stories.map(verdictOf);
}

function verdictOf({ name, number, faults, found }: PlayedStory): Verdict {
  const asWritten = (text: string) => text.replaceAll(number, '#');
  const endState = stringify(plain(found ?? {}), { lineWidth: 0 });
  return { name, faults: faults.map(asWritten), endState: asWritten(endState) };
}
