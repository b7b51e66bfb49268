import { MANIFEST } from '../../manifest.js';
import * as api from '../api-types.js';
import { openApi } from '../openapi.js';
import { route, type Route } from '../route.js';
import { attentionRoutes } from './attention.js';
import { convertRoute } from './convert.js';
import { exportRoutes } from './export.js';
import { mendingRoutes } from './retry.js';
import { messageRoutes } from './messages.js';
import { orderRoute } from './orders.js';
import { replayRoutes } from './replay.js';
import { statusRoutes } from './status.js';

/** Every route of a process that has the admin role. */
export function allRoutes(probes: readonly Route[]): Route[] {
  const routes: Route[] = [
    ...probes,
    ...statusRoutes,
    ...messageRoutes,
    ...mendingRoutes,
    ...attentionRoutes,
    ...replayRoutes,
    orderRoute,
    convertRoute,
    ...exportRoutes,
    route({
      method: 'GET',
      path: '/api/openapi.json',
      operationId: 'getOpenApi',
      answers: { 200: api.apiDocument },
      summary: 'This document',
      role: 'read-only',
      handle: () => openApi(routes, MANIFEST.version),
    }),
  ];
  return routes;
}
