import type { Segment } from '../../v2/message.js';

/** An OBX and what follows it. */
export interface ObservationGroup {
  obx: Segment;
  notes: Segment[];
}

/** An SPM, its containers and its observations. A SAC can come with no SPM. */
export interface SpecimenGroup {
  spm: Segment | undefined;
  containers: Segment[];
  observations: ObservationGroup[];
}

/** Earlier results that the placer sends along with an order. */
export interface PriorResult {
  pid: Segment | undefined;
  obr: Segment | undefined;
  observations: ObservationGroup[];
}

/** The segments of one order. It has an ORC, an OBR or both. */
export interface OrderGroup {
  orc: Segment | undefined;
  obr: Segment | undefined;
  /** TQ1 */
  timings: Segment[];
  /** NTE */
  notes: Segment[];
  /** PRT */
  participants: Segment[];
  /** DG1 */
  diagnoses: Segment[];
  /** IPC and ZDS */
  imaging: Segment[];
  observations: ObservationGroup[];
  specimens: SpecimenGroup[];
  priorResults: PriorResult[];
}

/** A message's segments, sorted by what they speak of. */
export interface MessageGroups {
  /** The segments about the patient and the visit: PID, PD1, NK1, PV1, PV2, IN1, GT1, AL1. */
  patient: Segment[];
  orders: OrderGroup[];
}

/** An order that starts with what `earlier` holds, which applies to it too. */
export function orderGroup(orc: Segment | undefined, earlier?: OrderGroup): OrderGroup {
  return {
    orc,
    obr: undefined,
    timings: earlier?.timings.slice() ?? [],
    notes: earlier?.notes.slice() ?? [],
    participants: earlier?.participants.slice() ?? [],
    diagnoses: earlier?.diagnoses.slice() ?? [],
    imaging: earlier?.imaging.slice() ?? [],
    observations: earlier?.observations.slice() ?? [],
    specimens: earlier?.specimens.slice() ?? [],
    priorResults: [],
  };
}

/** How many segments an order takes over from `earlier`. */
export function countShared(earlier: OrderGroup): number {
  const { timings, notes, participants, diagnoses, imaging, observations, specimens } = earlier;
  const lists = [timings, notes, participants, diagnoses, imaging, observations, specimens];
  return [...lists, ...observations.map((one) => one.notes)].reduce(
    (sum, list) => sum + list.length,
    0,
  );
}
