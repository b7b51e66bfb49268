import type { Segment, Value } from '../../v2/message.js';
import {
  configuredSystem,
  systemOfApplication,
  systemOfAuthority,
  type Authority,
} from '../authorities.js';
import type { FeedMapping } from './settings.js';

/** Who sent a message, and so owns the identifiers in it that name no authority. */
export interface Sender {
  /** For people to read. */
  name: string;
  system: string;
  /** One hospital's laboratory and radiology systems both count their filler numbers from 1. */
  fillerSystem: string;
}

/** An HD, or the three components of an EI that start at `first`. */
export function readAuthority(value: Value, first = 1): Required<Authority> {
  return {
    namespace: value.token(first),
    universalId: value.part(first + 1),
    universalIdType: value.part(first + 2),
  };
}

export function readSender(msh: Segment, feed: FeedMapping): Sender {
  const application = readAuthority(msh.field(3));
  const facility = readAuthority(msh.field(4));
  const applicationName = application.namespace || application.universalId;
  const facilityName = facility.namespace || facility.universalId;
  const name =
    applicationName && facilityName
      ? `${applicationName} at ${facilityName}`
      : applicationName || facilityName || feed.name;

  const configured = feed.identifierSystems;
  const pool = feed.sharedNumbers?.find(({ senders }) =>
    [facility, application].some(
      ({ namespace, universalId }) => senders.includes(namespace) || senders.includes(universalId),
    ),
  );
  const system =
    (pool && systemOfAuthority({ namespace: pool.authority }, configured)) ??
    systemOfAuthority(facility, configured) ??
    systemOfAuthority(application, configured) ??
    systemOfAuthority({ namespace: feed.name || 'default' }, configured)!;
  if (pool || !applicationName || !facilityName) return { name, system, fillerSystem: system };

  const fillerSystem =
    configuredSystem(configured, applicationName) ??
    systemOfApplication(facility.universalId || facilityName, applicationName);
  return { name, system, fillerSystem };
}
