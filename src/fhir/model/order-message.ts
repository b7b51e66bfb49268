import type {
  CodeableConcept,
  FhirResource,
  Identifier,
  Location,
  Patient,
  ServiceRequest,
  Task,
} from 'fhir/r4.js';

/** What one message says of its orders, as FHIR R4. Mapping makes it; delivery applies it. */
export interface OrderMessage {
  source: MessageSource;
  /** Whom the orders are for. An update may name nobody. */
  subject?: SharedDraft<Patient | Location>;
  /** Encounter, Practitioner, PractitionerRole, Organization, Location: each after those it names. */
  shared: SharedDraft[];
  /** What belongs to the patient: Condition, Coverage, AllergyIntolerance, RelatedPerson. */
  patientParts: PartDraft[];
  orders: OrderDraft[];
}

export interface MessageSource {
  /** The sending application and facility, for people to read. */
  sender: string;
  controlId: string;
  /** Such as `ORM^O01`. */
  type: string;
  /** When the sender made the message, as a FHIR instant. */
  sentAt?: string;
  /** `sentAt` may be an hour too early: MSH-7 has no offset, and could be in a repeated hour. */
  inRepeatedHour?: boolean;
  /** The sender's reason, if the message is a response that refuses an earlier one. */
  refusal?: string;
}

/** A resource that holds only what the message said. */
export interface Draft<R extends FhirResource = FhirResource> {
  /** A `urn:uuid:`. The drafts of a message refer to each other by it. */
  fullUrl: string;
  resource: R;
  /** The elements that the sender cleared, such as `note`, or `occurrence[x]` for a choice. */
  cleared?: string[];
}

/** A resource that many orders share, found on the server by an identifier that it carries. */
export interface SharedDraft<R extends FhirResource = FhirResource> extends Draft<R> {
  /** Those of its identifiers that are safe to match on, best first. Never empty. */
  identity: Identifier[];
}

/** A resource that belongs to one patient or order. Delivery derives its identifier. */
export interface PartDraft extends Draft {
  /** Tells it from its owner's other parts of this type, and is the same in every message. */
  key: string;
}

export interface OrderDraft extends Draft<ServiceRequest> {
  /** The order's place in the message, from 1. */
  position: number;
  event: OrderEvent;
  /** The order's reference on the server, where that is known and need not be matched. */
  target?: string;
  /** The parent order's numbers, typed PLAC or FILL, and its service, which picks among parents. */
  parent?: { numbers: Identifier[]; service?: CodeableConcept };
  /** The `fullUrl` of each order in this message that this one replaces. */
  replaces?: string[];
  /** What tells this order's specimen from a sibling's: its ids, its type. Absent if not sent. */
  specimen?: { ids: string[]; type?: string };
  /** What the message tells of the collection: its time, and whether it names a collector. */
  collection?: { at?: string; hasCollector?: boolean };
  /** The codes in OBR-45 to OBR-47 and the side of the body site, sorted, such as `['LT']`. */
  modifiers?: string[];
  /** The id of each imaging step (IPC-4), sorted. */
  steps?: string[];
  /** The order has no order, accession or group number, so its identifier is made up. */
  unnumbered?: boolean;
  /** Observation, DocumentReference, Specimen. Orders that share a part hold the same draft. */
  parts: PartDraft[];
  /** What DG1-21 or OBX-11 `D` takes off the order. These are in no other list of the message. */
  deleted?: PartDraft[];
}

export type OrderStatus = ServiceRequest['status'];

/** The performer's progress, which is the status of the order's Task. */
export type Progress = Task['status'];

export interface OrderState {
  status: OrderStatus;
  progress: Progress;
}

/** A request that a filler can answer with "unable". */
export type RequestKind = 'stop' | 'replace' | 'hold' | 'release';

/** What a message does to one order. */
export interface OrderEvent {
  /** The sender's own code for it, for people to read. */
  code: string;
  action:
    | 'place'
    | 'accept'
    | 'reject'
    | 'stop'
    | 'replace'
    | 'hold'
    | 'release'
    | 'undo'
    | 'change'
    | 'refuse-change'
    | 'report';
  /** With `place`: the filler made the order, so it is accepted already. */
  byFiller?: boolean;
  /** With `stop`, `replace`, `hold` and `release`: the placer asked for it. */
  requested?: boolean;
  /** With `undo`: the request that the filler was unable to carry out. */
  undoes?: RequestKind;
  /** The state that the sender reports the order to be in. */
  reported?: OrderState;
  /** OBR-25, and the state that it stands for when a filler sends it with no ORC-5. */
  resultStatus?: { code: string; state?: OrderState };
  /** The event is a result (ORU or OUL). In a `retraction`, every OBX-11 is W. */
  result?: 'report' | 'retraction';
  /** The sender only restates what the gateway last told it, so the event is not its own act. */
  echo?: boolean;
  /** ORC-9, as a FHIR instant. */
  at?: string;
}
