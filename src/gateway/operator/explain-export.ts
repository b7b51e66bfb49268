import type { OrderGraph } from '../../fhir/model/order-graph.js';
import { explainOrder, type ElementUse } from '../../mapping/to-v2/audit/explain.js';
import type { DestinationMapping } from '../../mapping/to-v2/settings.js';
import { planOnRequest } from '../export/rules/messages.js';

/** Where each filled element goes, in the message that states an order as it is. */
export function explainExport(graph: OrderGraph, destination: DestinationMapping): ElementUse[] {
  return explainOrder(graph, destination, () => planOnRequest([graph], destination).messages[0]);
}
