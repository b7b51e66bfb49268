import type { MappingFeed } from '../gateway/channels/settings.js';
import { explainMessage } from '../gateway/inbound/map.js';
import type { InputMessage } from './inputs.js';
import { columns, note, paint, print, printable } from './terminal.js';

const VALUE_WIDTH = 40;

/** Prints each filled field of a message, with the FHIR elements that it went to. */
export async function explain(
  { bytes, place }: InputMessage,
  { feed }: { feed: MappingFeed },
  { ndjson }: { ndjson?: boolean },
): Promise<void> {
  const { mapped, fields } = await explainMessage(bytes, feed);
  for (const { text } of mapped.warnings) note(`${place}: warning: ${text}`);
  const { type, controlId } = mapped.source;
  if (ndjson) return print(JSON.stringify({ place, type, controlId, fields }));

  const rows = fields.map(({ field, text, elements, unused }) => {
    const rest = unused.length > 0 ? ` (unused: ${unused.join(', ')})` : '';
    return [
      field,
      shorten(printable(text)),
      elements.length > 0 ? elements.join(', ') + rest : 'unused',
    ];
  });
  const used = fields.filter(({ elements }) => elements.length > 0).length;
  await print(paint('bold', printable(`${place}: ${type} ${controlId}`)));
  for (const [index, line] of columns(rows).entries()) {
    await print(`  ${fields[index]?.elements.length ? line : paint('yellow', line)}`);
  }
  await print(`  ${used} of ${fields.length} filled fields are used.\n`);
}

function shorten(text: string): string {
  return text.length > VALUE_WIDTH ? `${text.slice(0, VALUE_WIDTH - 1)}…` : text;
}
