import { z } from 'zod';
import { RELEASE_NAMES } from '../../fhir/releases/release.js';
import { BadValue, oneOf } from '../faults.js';
import { PRESET_NAMES } from '../presets.js';
import { url } from './network.js';
import { checked, forms, hasKeys, list, section, table } from './structure.js';
import { clientTls, serviceAccountKey, signingKey } from './tls.js';
import { choice, duration, flag, integer, scalar, TEXT, text } from './values.js';

const WEB = ['http', 'https'];

const baseUrl = url('https://fhir.example.org/r4', WEB, ({ username, password, search }) => {
  if (username || password) throw new BadValue('holds credentials; put them under fhir.auth');
  if (search) throw new BadValue("must be the server's base, with no query");
});

const tokenUrl = url('https://auth.example.org/token', WEB);

/** A secret that was read from a file often ends in a line break, which no header may hold. */
const headerValue = scalar(TEXT, (value) => {
  if (/^[\t\x20-\x7e]+$/.test(value.trim())) return value.trim();
  throw new BadValue('must be one line of ASCII text');
});

const headers = table(headerValue).transform(
  checked((values: Record<string, string>) => {
    const bad = Object.keys(values).find((name) => !/^[\w!#$%&'*+.^`|~-]+$/.test(name));
    if (bad !== undefined) throw new BadValue('is not the name of an HTTP header', [bad]);
    return values;
  }),
);

const scope = text.optional().describe('The scopes to ask for, with spaces between them.');

const AUTH = {
  bearer: section({ type: z.literal('bearer'), token: headerValue }),
  basic: section({ type: z.literal('basic'), username: text, password: text }),
  oauth2: section({
    type: z.literal('oauth2'),
    tokenUrl,
    clientId: text,
    clientSecret: text,
    scope,
    audience: text.optional(),
  }),
  smart: section({
    type: z.literal('smart'),
    tokenUrl: tokenUrl.optional().describe('Left out, it is asked of the FHIR server.'),
    clientId: text,
    privateKey: signingKey.describe('PEM or a JSON Web Key: a file, or the text.'),
    keyId: text.optional(),
    algorithm: text.optional().describe('RS384 for an RSA key, else by the curve.'),
    scope,
  }),
  google: section({
    type: z.literal('google'),
    serviceAccount: serviceAccountKey.describe('Its JSON key: a file, or the text.'),
    scope,
  }),
  aws: section({
    type: z.literal('aws'),
    region: text.describe('Such as us-east-1.'),
    accessKeyId: headerValue,
    secretAccessKey: headerValue,
    sessionToken: headerValue.optional().describe('Of temporary credentials.'),
  }),
};

const auth = forms(Object.values(AUTH), (input) => {
  const type = hasKeys(input) ? input.type : undefined;
  const found = Object.entries(AUTH).find(([name]) => name === type);
  if (!found) throw new BadValue(`must be ${oneOf(Object.keys(AUTH))}`, ['type']);
  return found[1];
});

const retry = section({
  minDelay: duration.prefault('500ms').describe('The first wait after a failure.'),
  maxDelay: duration.prefault('30s').describe('The longest wait.'),
}).refine(({ minDelay, maxDelay }) => minDelay <= maxDelay, 'minDelay is longer than maxDelay');

export const fhir = section({
  url: baseUrl.optional().describe("The server's base URL."),
  release: choice(['auto', ...RELEASE_NAMES])
    .prefault('auto')
    .describe('auto asks /metadata.'),
  preset: choice(PRESET_NAMES).optional().describe('Defaults that suit a known server.'),
  profile: choice(['us-core']).optional().describe('R4: write to US Core 6.1 and 8.0.'),
  auth: auth.optional().describe('How to sign in.'),
  headers: headers.optional().describe('Sent with every request.'),
  proxy: url('http://proxy.example.org:3128', WEB).optional().describe('An HTTP proxy.'),
  tls: clientTls.optional().describe('A private CA, or a client certificate.'),
  timeout: duration.prefault('30s').describe('For one request.'),
  concurrency: integer(1, 1000).prefault(8).describe('Messages at once, in each process.'),
  maxTransactionEntries: integer(2).optional().describe('Larger transactions are split.'),
  transactions: flag
    .prefault(true)
    .describe('false writes one resource at a time, for a server that cannot roll back.'),
  searchLag: duration.optional().describe('How long a search may miss what was just written.'),
  batchReads: flag.prefault(true).describe('Join reads in batch requests.'),
  tasks: flag.prefault(true).describe("Keep a Task with each order's progress."),
  provenance: flag.prefault(true).describe('Write a Provenance for each change of an order.'),
  procedureCategories: list(text)
    .optional()
    .describe('DSTU2: category codes of the orders that are written as ProcedureRequest.'),
  retry: retry.prefault({}).describe('Backoff while the server is away.'),
});
