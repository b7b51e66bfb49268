import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { DiagnosticReport, Observation, ServiceRequest, Task } from 'fhir/r4.js';
import { describeConcept } from '../../fhir/model/concepts.js';
import { isOrderNumber } from '../../fhir/model/order-numbers.js';
import { identifierType } from '../../fhir/model/identifiers.js';
import type { DeliveredOrder, Delivery } from '../../fhir/orders/index.js';
import type { FhirClient } from '../../fhir/rest/client.js';
import type { Services } from '../../gateway/services.js';
import { readReply } from '../../v2/ack/reply.js';
import { parseMessage } from '../../v2/message.js';
import { readMessage } from '../../v2/read.js';
import { readInputs } from '../inputs.js';
import { note, paint, print } from '../terminal.js';
import { sendWithNodeHl7Client } from './sender.js';

export interface SampleStory {
  title: string;
  /** Under samples/. */
  folder: string;
  isRefused?: boolean;
}

export const SAMPLES = new URL('../../../samples/', import.meta.url);
export const DELIVERY_PATIENCE = 30_000;

/** Sends a folder of samples over MLLP, and tells what each did. False if any went wrong. */
export async function tellSampleStory(
  { title, folder, isRefused = false }: SampleStory,
  port: number,
  services: Services,
): Promise<boolean> {
  await print(`\n${paint('bold', title)} (samples/${folder})`);
  let isRight = true;
  const onError = (text: string): void => {
    note(text);
    isRight = false;
  };
  const orders = new Set<string>();
  const path = fileURLToPath(new URL(folder, SAMPLES));

  for await (const { bytes, file } of readInputs([path], { onWarning: note, onError })) {
    const message = readMessage(bytes);
    const reply = readReply(
      parseMessage(await sendWithNodeHl7Client(port, message.toString().trimEnd())),
    );
    const code = paint(reply?.accepted ? 'green' : 'red', reply?.code ?? 'no ACK');
    const type = `${message.get('MSH-9.1')}^${message.get('MSH-9.2')}`;
    await print(`  ${basename(file)}: ${type} -> ${code}`);
    if (reply?.accepted === isRefused || !reply) isRight = false;
    if (!reply?.accepted) {
      await print(`      ${reply?.reason}`);
      continue;
    }

    const { messages } = services.queue;
    const [queued] = (await messages.search({ controlId: reply.controlId })).items;
    const stored = queued && (await messages.waitForOutcome(queued.id, DELIVERY_PATIENCE));
    if (stored?.state !== 'delivered') {
      onError(`${file} was not delivered: ${stored?.error?.text ?? 'it is still queued'}`);
      continue;
    }
    for (const order of (stored.result as unknown as Delivery).orders) {
      orders.add(order.reference);
      await print(paint('dim', `      ${order.control}: ${describeEffect(order)}`));
    }
  }

  if (orders.size > 0) await print('  Read back from the FHIR server:');
  for (const reference of orders) isRight = (await readBack(reference, services)) && isRight;
  return isRight;
}

function describeEffect({ service, outcome, changes }: DeliveredOrder): string {
  const effects = changes.map(({ element, from, to }) => {
    const name = element.replace('[x]', '');
    return to === undefined ? `${name} changed` : `${name} ${from ? `${from} -> ` : ''}${to}`;
  });
  return `${service}: ${effects.join('; ') || outcome}`;
}

export async function readBack(reference: string, { fhir }: Services): Promise<boolean> {
  const [[order] = [], [task] = []] = (await fhir.client.getAll([
    reference,
    `Task?focus=${reference}`,
  ])) as unknown as [ServiceRequest[], Task[]];
  if (!order) {
    note(`${reference} is not on the FHIR server`);
    return false;
  }
  const numbers = (order.identifier ?? [])
    .filter(isOrderNumber)
    .map((identifier) => `${identifierType(identifier)} ${identifier.value}`);
  const state = `${paint('bold', order.status)} (Task ${task?.status})`;
  await print(`    ${describeConcept(order.code)} for ${order.subject.display}: ${state}`);
  await print(`      ${numbers.join(', ')}`);
  await print(paint('dim', `      ${fhir.client.url}/${reference}`));
  for (const { valueReference } of task?.output ?? []) {
    await readReportBack(valueReference?.reference ?? '', fhir.client);
  }
  return true;
}

async function readReportBack(reference: string, client: FhirClient): Promise<void> {
  const report = (await client.read(reference)) as DiagnosticReport | undefined;
  await print(`    Its report: ${paint('bold', report?.status ?? 'missing')}`);
  const results = await client.getAll((report?.result ?? []).flatMap((one) => one.reference ?? []));
  for (const { code, valueQuantity } of results.flat() as unknown as Observation[]) {
    await print(
      `      ${describeConcept(code)}: ${String(valueQuantity?.value)} ${valueQuantity?.unit}`,
    );
  }
  await print(paint('dim', `      ${client.url}/${reference}`));
}
