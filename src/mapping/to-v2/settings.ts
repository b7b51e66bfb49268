import type { ConfiguredSystems } from '../authorities.js';
import type { CodeMaps } from '../code-map.js';

/** How orders are written for one destination. docs/configuration.md describes each setting. */
export interface DestinationMapping {
  name: string;
  /** Such as `OML^O21`. */
  message: string;
  version: string;
  role?: 'filler' | 'placer';
  /** `standard` keeps to the version's field lengths. */
  lengths?: 'any' | 'standard';
  profile?: 'loi';
  charset?: string;
  timezone?: string;
  header?: {
    sendingApplication?: string;
    sendingFacility?: string;
    receivingApplication?: string;
    receivingFacility?: string;
    processingId?: string;
  };
  ack?: { mode?: string };
  /** The feed on which the same system sends. */
  feed?: string;
  filter?: DestinationFilter;
  groupByRequisition?: boolean;
  /** Identifier systems by assigning authority. */
  identifierSystems?: ConfiguredSystems;
  /** Code systems by v2 coding system. */
  codeSystems?: ConfiguredSystems;
  /** By field, the destination's code for a FHIR `code` or `system|code`. */
  codes?: CodeMaps;
}

/** An order passes if it matches one value of each list that is given. */
export interface DestinationFilter {
  category?: readonly string[];
  code?: readonly string[];
  performer?: readonly string[];
}
