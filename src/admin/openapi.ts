import { z } from 'zod';
import type { Route } from './route.js';

const ERROR = {
  description: 'Refused, with the cause.',
  content: {
    'application/json': {
      schema: {
        type: 'object',
        properties: {
          error: {
            type: 'object',
            required: ['code', 'text'],
            properties: {
              code: { type: 'string' },
              text: { type: 'string' },
              field: { type: 'string' },
            },
          },
        },
      },
    },
  },
};

/** The OpenAPI document of these routes. */
export function openApi(routes: readonly Route[], version: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    const path = route.path.replace(/:(\w+)/g, '{$1}');
    (paths[path] ??= {})[route.method.toLowerCase()] = operation(route);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'ordergate', version },
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: { Error: ERROR },
    },
  };
}

function operation({ path, summary, role, query, takes, gives, status = 200 }: Route): object {
  const { properties = {}, required = [] } = query ? z.toJSONSchema(query, { io: 'input' }) : {};
  const inPath = [...path.matchAll(/:(\w+)/g)].map(([, name]) => {
    return { name, in: 'path', required: true, schema: { type: 'string' } };
  });
  const inQuery = Object.entries(properties).map(([name, schema]) => {
    return { name, in: 'query', required: required.includes(name), schema };
  });
  return {
    summary,
    description: role === 'anyone' ? 'Needs no token.' : `Needs the role ${role}.`,
    security: role === 'anyone' ? [] : undefined,
    parameters: [...inPath, ...inQuery],
    requestBody: takes && { required: true, content: { [takes]: {} } },
    responses: {
      [status]: { description: 'Done.', content: { [gives ?? 'application/json']: {} } },
      default: { $ref: '#/components/responses/Error' },
    },
  };
}
