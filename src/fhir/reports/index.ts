export { deliverResults } from './apply.js';
export { groupAsPlacer } from './order-drafts.js';
export { planReportsForEmptyServer } from './preview.js';
