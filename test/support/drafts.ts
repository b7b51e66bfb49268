import { mapToFhir, type FeedMapping } from '../../src/mapping/to-fhir/index.js';
import { Message } from '../../src/v2/message.js';

/** What mapping makes of a message, before delivery, with its warnings as one text. */
export function drafts(text: string, feed: Partial<FeedMapping> = {}) {
  const mapped = mapToFhir(new Message(text), { name: 'ehr', path: 'feeds[0]', ...feed });
  const warned = mapped.warnings.map((warning) => warning.text).join('\n');
  return { ...mapped, order: mapped.orders[0], warned };
}
