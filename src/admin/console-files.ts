import { readFile } from 'node:fs/promises';
import type { FastifyInstance } from 'fastify';

// The same folder, from the source and from the build.
const FOLDER = new URL('../../dist/admin/console/', import.meta.url);

const FILES: readonly (readonly [path: string, file: string, type: string])[] = [
  ['/', 'index.html', 'text/html; charset=utf-8'],
  ['/console.js', 'console.js', 'text/javascript; charset=utf-8'],
  ['/console.css', 'console.css', 'text/css; charset=utf-8'],
  ['/icon.svg', 'icon.svg', 'image/svg+xml'],
];

/** The console's own files hold no data, so they need no token. */
export function serveConsole(app: FastifyInstance): void {
  for (const [path, file, type] of FILES) {
    app.get(path, async (_request, reply) => {
      const content = await readFile(new URL(file, FOLDER));
      return reply.type(type).send(content);
    });
  }
}
