import type { z } from 'zod';
import * as api from './api-types.js';

/** A body that is not JSON has no schema. Any status that is not listed comes with an `Error`. */
export type Answers = Readonly<Record<number, z.ZodType | undefined>>;

/** For each route, the name that generated clients give it, and its answers by status. */
export const OPERATIONS: Readonly<Record<string, readonly [id: string, answers: Answers]>> = {
  'GET /health': ['getHealth', { 200: api.health }],
  'GET /ready': ['getReadiness', { 200: api.health }],
  'GET /metrics': ['getMetrics', { 200: undefined }],
  'GET /api/overview': ['getOverview', { 200: api.overview }],
  'GET /api/session': ['getSession', { 200: api.session }],
  'GET /api/audit': ['listAudit', { 200: api.auditPage }],
  'GET /api/messages': ['searchMessages', { 200: api.messagePage }],
  'GET /api/messages/:id': ['getMessage', { 200: api.messageDetail }],
  'GET /api/messages/:id/fhir': ['getWrittenFhir', { 200: api.writtenFhir }],
  'POST /api/messages': [
    'submitMessage',
    { 200: api.receipt, 202: api.receipt, 422: api.receipt, 503: api.receipt.or(api.errorAnswer) },
  ],
  'POST /api/messages/:id/retry': ['retryMessage', { 200: api.messageItem }],
  'POST /api/messages/:id/skip': ['skipMessage', { 200: api.messageItem }],
  'POST /api/messages/:id/resubmit': ['resubmitMessage', { 202: api.messageItem }],
  'POST /api/messages/retry': ['retryMessages', { 200: api.counts }],
  'POST /api/messages/skip': ['skipMessages', { 200: api.counts }],
  'POST /api/delivery/pause': ['pauseDelivery', { 200: api.pause }],
  'POST /api/delivery/resume': ['resumeDelivery', { 200: api.pause }],
  'POST /api/replay': ['replayMessages', { 200: api.replayed, 502: api.replayReport }],
  'GET /api/batch': ['downloadBatch', { 200: undefined }],
  'GET /api/order': ['getOrderTimeline', { 200: api.orderTimeline }],
  'POST /api/convert': ['convertMessage', { 200: api.trial }],
  'POST /api/export': [
    'exportOrder',
    { 202: api.exportReport, 422: api.exportReport.or(api.errorAnswer) },
  ],
  'POST /hooks/fhir': ['notify', { 200: api.outcome }],
  'PUT /hooks/fhir/:type/:id': ['notifyOfResource', { 200: api.outcome }],
  'GET /api/openapi.json': ['getOpenApi', { 200: api.apiDocument }],
};
