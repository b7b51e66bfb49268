import { configFrom } from '../../src/config/index.js';
import { gatherFromResources } from '../../src/fhir/graph/from-resources.js';
import { planOnRequest } from '../../src/gateway/export/rules/messages.js';
import { mapToV2 } from '../../src/mapping/to-v2/message.js';

const STAMP = { controlId: 'C1', time: Date.parse('2026-04-02T00:00:00Z') };

/** A destination with these keys, and the config's defaults for the rest. */
export const destinationWith = (keys: object = {}) =>
  configFrom({ destinations: [{ name: 'lis', host: '127.0.0.1', port: 2576, ...keys }] })
    .destinations[0];

/** The message for an order's graph, with `planned` in place of what the rules would plan. */
export function writeGraph(graph: any, destination: any, planned: any = {}) {
  // A placer is sent no order on request, so its message starts from a filler's plan.
  const [first] = planOnRequest([graph], { ...destination, role: 'filler' }).messages;
  if (!first) return undefined;
  const [order] = first.orders;
  const orders = [{ ...order, ...planned, snapshot: { ...order.snapshot, ...planned.snapshot } }];
  const { message, warnings } = mapToV2({ orders }, destination, STAMP);
  return {
    message,
    text: message.toString(),
    warnings: warnings.map(({ text }) => text),
    /** A field as it is written, in each segment of its name. */
    raw: (field: string) =>
      message.all(field.slice(0, 3)).map((one) => one.rawField(Number(field.slice(4)))),
  };
}

/** The message for the first order among these resources. */
export function writeOrder(resources: any[], keys: object = {}, planned?: object) {
  const { graphs, unreadable } = gatherFromResources(JSON.parse(JSON.stringify(resources)));
  if (unreadable[0]) throw new Error(unreadable[0].text);
  return writeGraph(graphs[0], destinationWith(keys), planned)!;
}
