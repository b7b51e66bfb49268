import { CATEGORY } from '../../mapping/tables/categories.js';
import { isAtLeast } from '../../v2/version.js';
import { codes } from './codes.js';
import { hooksModule } from './hooks.js';
import { host } from './network.js';
import { list, oneOrMore, section, table } from './structure.js';
import { clientTls } from './tls.js';
import {
  charset,
  choice,
  duration,
  flag,
  integer,
  longDuration,
  name,
  systemUri,
  text,
  zone,
} from './values.js';

const VERSIONS = '2.3 2.3.1 2.4 2.5 2.5.1 2.6 2.7 2.7.1 2.8 2.8.1 2.8.2 2.9'.split(' ');

const header = section({
  sendingApplication: text.optional().describe('MSH-3.'),
  sendingFacility: text.optional().describe('MSH-4.'),
  receivingApplication: text.optional().describe('MSH-5.'),
  receivingFacility: text.optional().describe('MSH-6.'),
  processingId: choice(['P', 'T', 'D']).prefault('P').describe('MSH-11.'),
});

const ack = section({
  mode: choice(['original', 'enhanced'])
    .prefault('original')
    .describe('enhanced asks for a commit ACK and an application ACK.'),
  timeout: duration.prefault('30s').describe('To connect, and again for the ACK.'),
  retryOn: list(choice(['AE', 'AR', 'CE', 'CR']))
    .prefault(['AR', 'CE'])
    .describe('The negative codes that mean "try again". Others fail the message.'),
});

const category = text.transform((value) =>
  CATEGORY.has(value.toLowerCase()) ? value.toLowerCase() : value,
);

const filter = section({
  category: oneOrMore(category).optional().describe('A name such as laboratory, or a code.'),
  code: oneOrMore(text).optional().describe('CODE, SYSTEM|CODE or SYSTEM|.'),
  performer: oneOrMore(text).optional().describe('A reference, or an identifier.'),
});

export const destination = section({
  name: name.describe('Shown in logs and metrics, and stored with each message.'),
  role: choice(['filler', 'placer'])
    .prefault('filler')
    .describe('A filler gets orders to perform. A placer hears what became of its own.'),
  host,
  port: integer(1, 65_535),
  tls: clientTls.optional().describe('true, or a private CA or a client certificate.'),
  message: choice(['ORM^O01', 'OML^O21', 'OMG^O19', 'OMI^O23']).prefault('ORM^O01'),
  version: choice(VERSIONS).prefault('2.5.1'),
  lengths: choice(['any', 'standard'])
    .prefault('any')
    .describe("standard cuts text to the version's field lengths, with a warning."),
  profile: choice(['loi']).optional().describe("loi follows HL7's Lab Orders Interface guide."),
  charset: charset.prefault('utf-8').describe('The character set to send in.'),
  unencodable: choice(['error', 'substitute'])
    .prefault('error')
    .describe('What becomes of a character that the set lacks.'),
  timezone: zone.optional().describe('The zone to write times in.'),
  header: header.prefault({}),
  ack: ack.prefault({}),
  acceptWithin: longDuration
    .optional()
    .describe('An order of which the filler has reported nothing by then needs attention.'),
  connection: choice(['keep', 'per-message']).prefault('keep'),
  feed: name.optional().describe('The feed of the same system. Its orders are not sent back.'),
  filter: filter.prefault({}).describe('Which orders it gets. With no filter, all.'),
  groupByRequisition: flag.prefault(false).describe('Orders of one requisition share a message.'),
  identifierSystems: table(systemUri).optional().describe('Systems by assigning authority.'),
  codeSystems: table(systemUri).optional().describe('Systems by v2 coding system.'),
  codes: codes.optional().describe('Code maps, from the FHIR code to the one that is sent.'),
  hooks: hooksModule.optional().describe('A module with beforeSending.'),
}).superRefine(({ message, version, profile, ack }, context) => {
  if (
    profile === 'loi' &&
    (message !== 'OML^O21' || version !== '2.5.1' || ack.mode !== 'enhanced')
  ) {
    const text = 'loi needs message OML^O21, version 2.5.1 and ack.mode enhanced';
    context.addIssue({ code: 'custom', path: ['profile'], message: text });
  }
  const isOrm = message === 'ORM^O01';
  if (isOrm ? !isAtLeast(version, '2.6') : isAtLeast(version, '2.5')) return;
  const range = isOrm
    ? '2.3 to 2.5.1; later ones use OML^O21, OMG^O19 or OMI^O23'
    : '2.5 and later';
  const text = `${message} is written in versions ${range}`;
  context.addIssue({ code: 'custom', path: ['version'], message: text });
});
