// The only file of this folder that other folders may import.
export { deliverAdt, type AdtDelivery } from './apply.js';
export type { MovedOrder } from './context.js';
export { previewAdt } from './rules/preview.js';
