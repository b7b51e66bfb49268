import { absolutePath } from '../files.js';
import { destination } from './destination.js';
import { feed } from './feed.js';
import { fhir } from './fhir.js';
import { http } from './http.js';
import { redis } from './redis.js';
import { list, section } from './structure.js';
import {
  choice,
  duration,
  instant,
  integer,
  longDuration,
  scalar,
  memorySize,
  size,
} from './values.js';

export const DEFAULT_FEED = { name: 'default' };

const log = section({
  level: choice(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']).prefault('info'),
  format: choice(['auto', 'json', 'pretty'])
    .prefault('auto')
    .describe('auto is pretty on a terminal, and json elsewhere.'),
});

const limits = section({
  frameSize: size.prefault('16MiB').describe('One MLLP frame.'),
  frameTime: duration.prefault('60s').describe('For one frame to arrive.'),
  segments: integer(1).prefault(20_000).describe('In one message.'),
  orders: integer(1).prefault(1000).describe('In one message.'),
  siblings: integer(1)
    .prefault(300)
    .describe('Updates or results under one number, in one message.'),
  repetitions: integer(1).prefault(1000).describe('Of one field.'),
  expansion: size
    .prefault('32MiB')
    .describe("By which a message's FHIR may be larger than the message."),
  hookTime: duration.prefault('10s').describe('For one call of a hook.'),
  hookMemory: memorySize.prefault('512MiB').describe('The heap of each process that runs hooks.'),
  connections: integer(1).prefault(256).describe('To one feed.'),
  unanswered: integer(1).prefault(64).describe('Messages on one connection that await a reply.'),
  httpBody: size.prefault('16MiB').describe('One request to the HTTP port.'),
  fhirResponse: size.prefault('64MiB').describe('One answer of the FHIR server.'),
});

const polling = section({
  interval: duration.prefault('3s').describe('Between polls of the FHIR server.'),
  overlap: duration.optional().describe('How far each poll looks back: 60s, or by fhir.preset.'),
  since: instant.optional().describe('On the first start, also export what changed since then.'),
  unrouted: choice(['report', 'ignore'])
    .prefault('report')
    .describe('Whether an order that lacks what the filters ask for needs attention.'),
});

/** The config as it is written. */
export const configSchema = section({
  fhir: fhir.prefault({}).describe('The FHIR server.'),
  feeds: list(feed).prefault([DEFAULT_FEED]).describe('The ports that v2 orders come in on.'),
  destinations: list(destination).prefault([]).describe('The systems that FHIR orders go to.'),
  export: polling.prefault({}).describe('How the FHIR server is watched for destinations.'),
  redis: redis.prefault({}).describe('Where messages are stored and queued.'),
  http: http.prefault({}).describe('The API, the console and the metrics.'),
  dataDir: scalar({ type: 'string' }, absolutePath)
    .prefault('ordergate-data')
    .describe("The folder of the gateway's own Redis."),
  retention: longDuration.prefault('7d').describe('How long finished messages are kept.'),
  limits: limits.prefault({}),
  log: log.prefault({}),
});
