// `fhir.profile: us-core`. It works on the finished entries of a write, so the rules that make
// those know nothing of it.
import type { FhirResource } from 'fhir/r4.js';
import { isSame } from '../model/json.js';
import { referencesIn, referenceTo } from '../model/references.js';
import type { NativeResource, Release } from '../releases/release.js';
import type { Write } from '../resources/entries.js';
import { withoutAdded } from './absent.js';
import { RULES, US_CORE, type Rule } from './us-core-rules.js';

/** The profiles that the gateway judges, and so may take off a resource. */
const OWN_PROFILE =
  /^(patient|practitioner|organization|location|encounter|servicerequest|specimen|observation-(lab|clinical-result)|diagnosticreport-(lab|note))$/;

/** The references that decide whether these writes meet their profiles. */
export function profiledLinks(writes: readonly Write[]): string[] {
  return [...new Set(writes.flatMap(({ resource }) => linksOf(resource)))];
}

/**
 * Each write with its placeholders, and with its profile in `meta.profile` if it meets that. A profile
 * also binds what a resource refers to, so `stored` must give the server's resources behind
 * `profiledLinks`.
 */
export function withUsCore(
  writes: readonly Write[],
  stored: (reference: string) => NativeResource | undefined,
): Map<Write, Write> {
  const filled = new Map(writes.map((write) => [write, fill(write.resource)]));
  const byUrl = new Map(
    [...filled].map(([write, resource]) => [write.fullUrl ?? referenceTo(resource), resource]),
  );
  const verdicts = new Map<NativeResource, string | undefined>();

  const profileMet = (resource: NativeResource): string | undefined => {
    if (verdicts.has(resource)) return verdicts.get(resource);
    const profile = ownProfileMet(resource);
    verdicts.set(resource, profile);
    const isMet = (reference: string): boolean => {
      const written = byUrl.get(reference);
      const target = written ?? stored(reference);
      if (!target || !ruleOf(target)) return true;
      const met = written ? profileMet(written) : storedProfileMet(target);
      const needsLab = profile === 'diagnosticreport-lab' && target.resourceType === 'Observation';
      return needsLab
        ? met === 'observation-lab'
        : met !== undefined || target.resourceType === 'Observation';
    };
    if (!linksOf(resource).every(isMet)) verdicts.set(resource, undefined);
    return verdicts.get(resource);
  };
  return new Map(
    [...filled].map(([write, resource]) => [
      write,
      { ...write, resource: claiming(resource, profileMet(resource)) },
    ]),
  );
}

/** The release, reading each resource as if nothing had been added to it for the profile. */
export function withoutPlaceholders(release: Release): Release {
  return {
    ...release,
    read: (resource) => release.read(withoutAdded(resource)),
    readOrders: (resource) => release.readOrders(withoutAdded(resource)),
  };
}

function ruleOf({ resourceType }: NativeResource): Rule<NativeResource> | undefined {
  return RULES[resourceType as FhirResource['resourceType']] as Rule<NativeResource> | undefined;
}

function linksOf(resource: NativeResource): string[] {
  return [...referencesIn(ruleOf(resource)?.links?.map((element) => resource[element]))];
}

function fill(given: NativeResource): NativeResource {
  const rule = ruleOf(given);
  if (!rule) return given;
  const resource = withoutAdded(given);
  if (!rule.profile(resource)) return resource;
  return { ...resource, ...rule.required?.(resource), ...rule.derived?.(resource) };
}

/** The profile that the resource meets, leaving aside what it refers to. */
function ownProfileMet(resource: NativeResource): string | undefined {
  const rule = ruleOf(resource);
  return (rule?.holds?.(resource) ?? true) ? rule?.profile(resource) : undefined;
}

/** What a stored resource refers to is not at hand, so only its own claim can vouch for that. */
function storedProfileMet(resource: NativeResource): string | undefined {
  const profile = ownProfileMet(resource);
  if (claimsOf(resource).some((claim) => claim.split('|')[0] === US_CORE + profile)) return profile;
  const isComplete = isSame(resource, { ...resource, ...ruleOf(resource)?.required?.(resource) });
  return isComplete && linksOf(resource).length === 0 ? profile : undefined;
}

function claimsOf({ meta }: NativeResource): string[] {
  return meta?.profile ?? [];
}

function claiming(resource: NativeResource, met: string | undefined): NativeResource {
  const others = claimsOf(resource).filter(
    (claim) => !OWN_PROFILE.test(claim.replace(US_CORE, '')),
  );
  const profile = met ? [...others, US_CORE + met] : others;
  if (isSame(profile, claimsOf(resource))) return resource;
  const meta = { ...resource.meta, profile: profile[0] ? profile : undefined };
  return { ...resource, meta: Object.values(meta).some(Boolean) ? meta : undefined };
}
