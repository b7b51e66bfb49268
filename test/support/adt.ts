import { message, pid, segment } from './orders.js';

export const adt = (event: string, ...segments: string[]) =>
  message({ 9: `ADT^${event}` }, ...segments);

export const mrn = (number: string) => `${number}^^^NORTH^MR`;

export const patient = (number: string, fields: Record<number, string> = {}) =>
  segment('PID', { 1: '1', 3: mrn(number), 5: 'Sample^Pat', 7: '19800102', 8: 'F', ...fields });

export const pv1 = (visit: string, fields: Record<number, string> = {}) =>
  segment('PV1', { 1: '1', 2: 'I', 3: 'WARD', 19: visit, ...fields });

export const merge = (prior: string, survivor: string) =>
  adt('A40', pid(mrn(survivor)), `MRG|${mrn(prior)}`);
