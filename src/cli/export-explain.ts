import type { DestinationConfig } from '../config/index.js';
import type { PlannedOrder } from '../fhir/model/export-plan.js';
import { explainExport } from '../gateway/operator/explain-export.js';
import { columns, paint, print, printable } from './terminal.js';

const VALUE_WIDTH = 40;

/** Prints each filled element of an order, with the fields that it went to. */
export async function explain(
  { key, control, graph }: PlannedOrder,
  destination: DestinationConfig,
): Promise<void> {
  const uses = explainExport(graph, destination);
  const lines = columns(
    uses.map(({ element, value, fields }) => [
      // An extension is known by the end of its URL.
      printable(element.replace(/\([^()]*\/([^/()]*)\)/g, '($1)')),
      shorten(printable(value)),
      printable(fields.join(', ')) || 'unused',
    ]),
  );
  await print(
    paint('bold', printable(`${key}: ${destination.message} ${destination.version} ${control}`)),
  );
  for (const [index, { resource, fields }] of uses.entries()) {
    if (resource !== uses[index - 1]?.resource) await print(`  ${printable(resource)}`);
    await print(`    ${fields.length > 0 ? lines[index] : paint('yellow', lines[index] ?? '')}`);
  }
  const used = uses.filter(({ fields }) => fields.length > 0).length;
  await print(`  ${used} of ${uses.length} filled elements are used.\n`);
}

function shorten(text: string): string {
  return text.length > VALUE_WIDTH ? `${text.slice(0, VALUE_WIDTH - 1)}…` : text;
}
