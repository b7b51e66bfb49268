import { isJsonObject, type JsonObject } from '../model/json.js';
import { STU3_SYSTEMS } from './code-systems.js';
import { object } from './engine/loose-json.js';
import { foldsRoles, isMadeRole } from './engine/roles.js';
import { STU3_REQUEST } from './stu3.js';
import type { Dialect } from './engine/translate.js';

/** The drafts of R4 had ServiceRequest's name and ProcedureRequest's shape. They are only read. */
export const R4_DRAFT: Dialect = {
  orderTypes: ['ServiceRequest'],
  orders: { ServiceRequest: STU3_REQUEST },
  differences: { Coding: [STU3_SYSTEMS], Reference: [foldsRoles(isMadeRole)] },
};

export function isR4Draft(resource: JsonObject): boolean {
  const { resourceType, context, definition, requester, performer, status } = resource;
  return (
    resourceType === 'ServiceRequest' &&
    (status === 'suspended' ||
      status === 'cancelled' ||
      isJsonObject(performer) ||
      (context ?? definition ?? object(requester).agent) !== undefined)
  );
}
