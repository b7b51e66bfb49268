export { deliverResults } from './apply.js';
export { planReportsForEmptyServer } from './preview.js';
