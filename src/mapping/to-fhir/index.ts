export { isPlaceholder } from './datatypes/placeholder.js';
export { OtherTrafficError, UnmappedCodeError } from './errors.js';
export { explainMapping, type Explanation, type FieldUse } from './explain.js';
export { mapByKind, type Mapped } from './message.js';
export { kindOf } from './message-types.js';
export { mapToFhir, type MappedMessage } from './messages/order.js';
export { describeSource, orderSegments } from './outline.js';
export type { MappedResults } from './results/message.js';
export type { FeedMapping } from './settings.js';
