import { hostAndPort, url } from './network.js';
import { oneOrMore, section } from './structure.js';
import { clientTls } from './tls.js';
import { integer, matching, text } from './values.js';

export const redis = section({
  url: url('redis://127.0.0.1:6379', ['redis', 'rediss', 'unix'])
    .optional()
    .describe('With no url, sentinel or cluster, the gateway runs a Redis of its own.'),
  sentinel: section({
    name: text.describe('What the Sentinels call the primary.'),
    nodes: oneOrMore(hostAndPort).describe('The Sentinels, as HOST:PORT.'),
    password: text.optional().describe("The Sentinels' own password."),
  }).optional(),
  cluster: oneOrMore(hostAndPort).optional().describe('Nodes of a Cluster, as HOST:PORT.'),
  tls: clientTls.optional().describe('true, or a private CA or a client certificate.'),
  username: text.optional(),
  password: text.optional(),
  prefix: matching(/^[\w.:-]+$/, 'letters, digits, dots, colons, dashes and underscores')
    .prefault('ordergate')
    .describe('Starts every key. Processes with one prefix are one gateway.'),
  waitForReplicas: integer(0, 100)
    .prefault(0)
    .describe('Replicas that must have a message before it is acknowledged.'),
}).superRefine((settings, context) => {
  const [first, second] = (['url', 'sentinel', 'cluster'] as const).filter((key) => settings[key]);
  if (second) {
    context.addIssue({ code: 'custom', path: [second], message: `cannot go with redis.${first}` });
  }
  if (first) return;
  for (const key of ['tls', 'username', 'password', 'waitForReplicas'] as const) {
    const message = 'needs redis.url, redis.sentinel or redis.cluster';
    if (settings[key]) context.addIssue({ code: 'custom', path: [key], message });
  }
});
