import { host, hostAndPort, LOOPBACK } from './network.js';
import { list, section } from './structure.js';
import { serverTls } from './tls.js';
import { choice, listeningPort, matching, text } from './values.js';

const secret = matching(
  /^\s*[\x21-\x7e]{16,}\s*$/,
  'at least 16 ASCII characters, with no spaces; `openssl rand -hex 24` makes one',
).transform((value) => value.trim());

const token = section({
  name: text.describe('Who holds it, for the audit log.'),
  token: secret.describe('The secret, of at least 16 characters.'),
  role: choice(['read-only', 'operator'])
    .prefault('read-only')
    .describe('An operator may also retry, skip, edit and send.'),
});

export const http = section({
  host: host.prefault(LOOPBACK).describe('The address to listen on. Off loopback, set tokens.'),
  port: listeningPort.prefault(8575),
  tls: serverTls.optional(),
  allowedHosts: list(hostAndPort.transform((value) => value.toLowerCase()))
    .prefault([])
    .describe('Further names that browsers reach the gateway by.'),
  tokens: list(token).prefault([]).describe('Who may use the API and the console.'),
});
