// Loaded into a gateway process with --import, this takes out the guard that WITHOUT names.
import { register } from 'node:module';
import { isMainThread } from 'node:worker_threads';

const EDITS = {
  ordering: ['/gateway/inbound/intake.js', 'keys: ordering.keys', 'keys: []'],
  'duplicate-guard': [
    '/v2/fingerprint.js',
    'Buffer.concat([',
    '$&Buffer.from(String(Math.random())), ',
  ],
};

if (isMainThread) register(import.meta.url);

export async function load(url, context, next) {
  const loaded = await next(url, context);
  const [file, from, to] = EDITS[process.env.WITHOUT];
  if (!url.endsWith(file)) return loaded;
  const source = String(loaded.source);
  if (!source.includes(from)) throw new Error(`${file} no longer has ${from}`);
  return { ...loaded, source: source.replace(from, to) };
}
