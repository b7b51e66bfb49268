import type { Location, Reference } from 'fhir/r4.js';
import type { Value } from '../../../v2/message.js';
import { systemOfAuthority } from '../../authorities.js';
import type { Context } from '../context.js';
import { list } from '../elements.js';
import { readAuthority } from '../sender.js';
import { hl7Concept } from './coded.js';
import { derivedIdentifier, entityIdentifier } from './identifier.js';

/** PL, as one Location: the narrowest place that it names. */
export function location(context: Context, pl: Value): Reference | undefined {
  const resource = place(context, pl);
  const id = resource?.identifier?.[0];
  if (!id) return undefined;
  return { reference: context.share('Location', id, () => resource), display: resource.name };
}

export function place(context: Context, pl: Value): Location | undefined {
  const pointOfCare = pl.token(1);
  const room = pl.token(2);
  const bed = pl.token(3);
  const facility = readAuthority(pl.component(4));
  const building = pl.token(7);
  const floor = pl.part(8);
  const description = pl.whole(9) || undefined;
  const steps = list(facility.namespace, building, floor, pointOfCare, room, bed);
  const name = steps?.join(', ') ?? description;
  if (!name) return undefined;

  // Every hospital has a "MAIN" and a "4W", so only a universal id stands without its sender.
  const owner = facility.universalId ? systemOfAuthority(facility) : context.sender.system;
  const path = steps ? [facility.namespace, building, floor, pointOfCare, room, bed] : [name];
  const kind = (bed && 'bd') || (room && 'ro');
  return {
    resourceType: 'Location',
    meta: context.meta,
    identifier: list(
      derivedIdentifier('location', owner, ...path),
      entityIdentifier(context, pl.component(10)),
    ),
    name,
    description,
    mode: 'instance',
    physicalType: kind ? hl7Concept('location-physical-type', kind) : undefined,
  };
}
