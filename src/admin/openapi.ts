import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { components, errorAnswer } from './api-types.js';
import type { Route } from './route.js';

const uri = (id: string): string => `#/components/schemas/${id}`;

/** The OpenAPI document of these routes. */
export function openApi(routes: readonly Route[], version: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    const path = route.path.replace(/:(\w+)/g, '{$1}');
    (paths[path] ??= {})[route.method.toLowerCase()] = operation(route);
  }
  // As inputs, the schemas allow the fields that a later release adds.
  const { schemas } = z.toJSONSchema(components, { io: 'input', uri });
  return {
    openapi: '3.1.0',
    info: { title: 'ordergate', version },
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      schemas: Object.fromEntries(
        Object.entries(schemas).map(([id, { $schema, $id, ...schema }]) => [id, schema]),
      ),
    },
  };
}

function operation(route: Route): object {
  const { path, operationId, answers, summary, role, query, takes, gives } = route;
  const { properties = {}, required = [] } = query ? z.toJSONSchema(query, { io: 'input' }) : {};
  const inPath = [...path.matchAll(/:(\w+)/g)].map(([, name]) => {
    return { name, in: 'path', required: true, schema: { type: 'string' } };
  });
  const inQuery = Object.entries(properties).map(([name, schema]) => {
    return { name, in: 'query', required: required.includes(name), schema };
  });
  const responses = Object.entries(answers).map(([status, schema]): [string, object] => {
    return [status, { description: STATUS_CODES[status], content: contentOf(schema, gives) }];
  });
  return {
    operationId,
    summary,
    description: role === 'anyone' ? 'Needs no token.' : `Needs the role ${role}.`,
    security: role === 'anyone' ? [] : undefined,
    parameters: [...inPath, ...inQuery],
    requestBody: takes && { required: true, content: { [takes]: {} } },
    responses: {
      ...Object.fromEntries(responses),
      default: { description: 'Refused, with the cause.', content: contentOf(errorAnswer) },
    },
  };
}

function contentOf(schema: z.ZodType | undefined, type = 'application/json'): object {
  return { [type]: { schema: schema ? referenceTo(schema) : { type: 'string' } } };
}

function referenceTo(schema: z.core.$ZodType): object {
  const id = components.get(schema)?.id;
  return id ? { $ref: uri(id) } : { anyOf: (schema as z.ZodUnion).options.map(referenceTo) };
}
