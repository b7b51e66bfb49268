// What the hospital's systems, its apps and its operator do.
import { setTimeout as sleep } from 'node:timers/promises';
import type { MessageItem } from '../../../src/admin/api-types.js';
import { heardFacts } from './heard.js';
import type { Hospital } from './hospital.js';
import type { NumberedStory, Step } from './story.js';
import { send } from './systems.js';

export async function takeStep(step: Step, story: NumberedStory, hospital: Hospital) {
  if (step.hl7) return send(hospital.feedOf(step.from), withQuotes(step.hl7, story, hospital));
  if (step.write) return hospital.fhir.write(step.write);
  if (step.edit) return edit(step.edit, step.set, hospital);
  if (step.confirm) return confirm(step.confirm, hospital);
  if (step.retry) return retry(step.retry, hospital);
  if (step.wait) return sleep(step.wait * 1000);
  if (step.is) return hospital.receiverOf(step.receiver).setDown(step.is === 'down');
  if (step.answers)
    return hospital.receiverOf(step.receiver).answers.set(story.number, step.answers);
  throw new Error(`no such step: ${Object.keys(step).join(', ')}`);
}

/** `<LIS ORC-2>` stands for that field of the last order that the LIS heard. */
function withQuotes(text: string, story: NumberedStory, { receiverOf }: Hospital) {
  return text.replace(/<([A-Z]+) (\w{3}-[\d.]+)>/g, (_, system: string, field: string) => {
    const value = heardFacts(receiverOf(system), story).at(-1)?.[field];
    if (!value) throw new Error(`the ${system} has heard no ${field}`);
    return value;
  });
}

async function edit(query: string, elements: object | undefined, { fhir }: Hospital) {
  const found = await fhir.search(query);
  if (found.length !== 1) throw new Error(`${query} found ${found.length}, not 1`);
  await fhir.write(found.map((resource) => ({ ...resource, ...elements })));
}

/** The operator vouches for the patient on one message, the oldest that failed, if any did. */
async function confirm(patient: string, { api }: Hospital) {
  const filter = { state: 'failed', direction: 'in', patient };
  const oldest = (await api.list<MessageItem>('/api/messages', filter)).at(-1);
  if (oldest) await api.post(`/api/messages/${oldest.id}/retry?confirmPatient=true`);
}

async function retry(controlId: string, { api }: Hospital) {
  const [newest] = await api.list<MessageItem>('/api/messages', { controlId });
  if (!newest) throw new Error(`no message has the control id ${controlId}`);
  await api.post(`/api/messages/${newest.id}/retry`);
}
