import type { FieldRule } from '../../mapping/field-rules.js';
import { CATEGORY } from '../../mapping/tables/categories.js';
import { BadValue } from '../faults.js';
import { codes } from './codes.js';
import { hooksModule } from './hooks.js';
import { addressRange, host, LOOPBACK } from './network.js';
import { forms, hasKeys, list, oneOrMore, section, table, type Value } from './structure.js';
import { serverTls } from './tls.js';
import {
  charset,
  choice,
  duration,
  fieldPath,
  flag,
  listeningPort,
  longDuration,
  name,
  systemUri,
  text,
  zone,
} from './values.js';

export const DEFAULT_MLLP_PORT = 2575;

const here = choice(['connection', 'none']);
const elsewhere = section({ destination: name });

const ack = section({
  mode: choice(['auto', 'original'])
    .prefault('auto')
    .describe('original sends exactly one reply, whatever MSH-15 and MSH-16 ask for.'),
  reply: choice(['ack', 'order-response'])
    .prefault('ack')
    .describe('order-response answers with ORR, ORL, ORG or ORI.'),
  warnings: flag.prefault(false).describe('Put warnings in the ACK, as ERR of severity W.'),
  waitForFhir: duration
    .optional()
    .describe('Hold an original-mode ACK until the FHIR server has answered, at most this long.'),
  application: forms([here, elsewhere], (input) => (hasKeys(input) ? elsewhere : here))
    .prefault('connection')
    .describe('Where the application ACK of enhanced mode goes.'),
});

const writableField = fieldPath.refine(
  (path) => !/^MSH(\[\d+\])?-[12](?!\d)/.test(path),
  'MSH-1 and MSH-2 hold the delimiters, and no rule can use them',
);

const copy = section({
  copy: writableField.describe('The field to copy.'),
  to: writableField,
  overwrite: flag.optional().describe('Also replace a value that the sender put there.'),
});
const fill = section({
  default: writableField.describe('The field to fill where it is empty.'),
  value: text,
});

const rule: Value<FieldRule> = forms([copy, fill], (input) => {
  if (hasKeys(input) && ('copy' in input || 'to' in input)) return copy;
  if (hasKeys(input) && ('default' in input || 'value' in input)) return fill;
  throw new BadValue('must be { copy: FIELD, to: FIELD } or { default: FIELD, value: TEXT }');
});

const patients = section({
  create: flag.prefault(true).describe('Create a Patient that the server lacks.'),
  update: flag.optional().describe('Update an existing Patient from PID. Left out, only ADT does.'),
  identifierTypes: oneOrMore(text).optional().describe('The PID-3.5 types to match on.'),
  birthDateMismatch: choice(['fail', 'warn'])
    .prefault('fail')
    .describe('When the Patient that matches has another birth date.'),
  optional: flag.prefault(false).describe('Accept orders with no patient.'),
});

const matching = section({
  pairedSenders: list(list(text).min(2, 'must name at least two senders'))
    .prefault([])
    .describe("Groups of senders that report on each other's bare order numbers."),
  stopOtherService: flag
    .prefault(false)
    .describe('Let a stop or hold match an order whose service code is another.'),
  reuseAfter: longDuration
    .prefault('90d')
    .describe("After this long with no event, an open order's numbers may be another patient's."),
});

export const feed = section({
  name: name.describe('Shown in logs and metrics, and stored with each message.'),
  role: choice(['placer', 'filler'])
    .optional()
    .describe('Whether its sender places orders or fills them. Left out, it is inferred.'),
  host: host.prefault(LOOPBACK).describe('The address to listen on.'),
  port: listeningPort.prefault(DEFAULT_MLLP_PORT),
  tls: serverTls.optional(),
  allow: oneOrMore(addressRange).optional().describe('Addresses and CIDR ranges that may connect.'),
  idleTimeout: duration.optional().describe('Close a connection that is silent for this long.'),
  charset: charset.optional().describe('For messages whose MSH-18 is empty.'),
  timezone: zone.optional().describe('For times with no offset, such as America/Chicago.'),
  ack: ack.prefault({}),
  processingIds: oneOrMore(text.transform((id) => id.toUpperCase()))
    .optional()
    .describe('The values of MSH-11 to accept.'),
  strict: flag.prefault(false).describe('Refuse a message that has a warning.'),
  results: choice(['status', 'reports'])
    .optional()
    .describe('Take ORU and OUL: status moves and ends the order, reports also keeps the results.'),
  adt: flag.prefault(false).describe('Take ADT: demographics, visits and merges.'),
  otherMessages: choice(['refuse', 'ignore'])
    .prefault('refuse')
    .describe('What becomes of the kinds of message that the feed does not take.'),
  changes: choice(['merge', 'snapshot'])
    .prefault('merge')
    .describe('snapshot removes what a change or a result leaves out.'),
  placeholders: oneOrMore(text)
    .optional()
    .describe('Values that identify no patient and no order, such as 999999.'),
  category: choice([...CATEGORY.keys()])
    .optional()
    .describe('The category of an order whose message does not tell.'),
  accessionField: fieldPath.optional().describe('The field that holds the accession number.'),
  identifierSystems: table(systemUri).optional().describe('Systems by assigning authority.'),
  codeSystems: table(systemUri).optional().describe('Systems by v2 coding system.'),
  sharedNumbers: list(section({ authority: text, senders: oneOrMore(text) }))
    .optional()
    .describe('Senders whose bare numbers belong to one authority.'),
  codes: codes.optional().describe('Code maps, by name (service, priority, ...) or by field.'),
  unmappedService: choice(['warn', 'fail'])
    .prefault('warn')
    .describe('What becomes of a test code that codes.service lacks.'),
  rules: list(rule).prefault([]).describe('Copies and defaults, applied in turn before mapping.'),
  hooks: hooksModule.optional().describe('A module with beforeMapping or afterMapping.'),
  patients: patients.prefault({}),
  matching: matching.prefault({}),
}).refine(({ unmappedService, codes }) => unmappedService === 'warn' || codes?.has('OBR-4'), {
  path: ['unmappedService'],
  error: 'fail needs a map under codes.service',
});
