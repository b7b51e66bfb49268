import { z } from 'zod';
import { RELEASE_NAMES } from '../../fhir/releases/release.js';
import { tryMessage } from '../../gateway/operator/convert.js';
import { isAck } from '../../v2/ack/policy.js';
import * as api from '../api-types.js';
import { coverageOf } from '../coverage.js';
import { HL7_TYPE, route } from '../route.js';
import { inOwnCharset } from '../../v2/typed-text.js';
import { noteOf } from '../views.js';
import { chosenFeed, feedParameter, requireBody } from './messages.js';

const NO_COVERAGE = { text: 'The field coverage took too long; use ordergate convert --explain.' };

export const convertRoute = route({
  method: 'POST',
  path: '/api/convert',
  operationId: 'convertMessage',
  answers: { 200: api.trial },
  summary: "A message's FHIR and its field coverage. Nothing is stored",
  role: 'read-only',
  query: z.strictObject({
    feed: feedParameter,
    release: z.enum(RELEASE_NAMES).optional().describe("The server's unless given."),
  }),
  takes: HL7_TYPE,
  async handle(call): Promise<api.Trial> {
    const { config, fhir } = call.services;
    const feed = chosenFeed(call);
    const bytes = inOwnCharset(requireBody(call, 'one HL7 v2 message'), feed.charset);
    const release = call.query.release ?? (await fhir.releaseIfKnown());
    const settings = { ...config.fhir, release };
    const { message, bundle, updates, warnings } = await tryMessage(bytes, feed, settings);
    const fields = isAck(message) ? [] : await coverageOf(message, feed.mapping);
    return {
      bundle,
      updates,
      warnings: [...warnings.map(noteOf), ...(fields ? [] : [NO_COVERAGE])],
      fields: fields ?? [],
    };
  },
});
