import { X509Certificate } from 'node:crypto';
import type { Config } from './config.js';
import { PEM_CERTIFICATE } from './schema/tls.js';

const DAY = 86_400_000;

/** How long before its end a certificate is named. */
const CERTIFICATE_NOTICE = 30 * DAY;

export interface Certificate {
  /** Its place in the config, such as `feeds[0].tls.cert`. */
  key: string;
  /** What it serves, such as `the feed lab`. */
  user: string;
  subject: string;
  validFrom: number;
  validTo: number;
  /** True of a CA in a bundle that has a longer-lived one, so that the link may well do without it. */
  isSpare: boolean;
}

export interface CertificateTrouble extends Certificate {
  state: 'expired' | 'not-yet-valid' | 'expiring';
  /** Whether connections fail already. */
  isFault: boolean;
  text: string;
}

/** A config never changes, and a bundle of public CAs takes a while to read. */
const known = new WeakMap<Config, Certificate[]>();

/** Every certificate in the config: each link of a chain, and each CA of a bundle. */
export function certificatesOf(config: Config): Certificate[] {
  const found = known.get(config) ?? readCertificates(config);
  known.set(config, found);
  return found;
}

function readCertificates({ feeds, destinations, http, fhir, redis }: Config): Certificate[] {
  const links = [
    ...feeds.map(({ name, tls }, n) => ({ path: `feeds[${n}]`, user: `the feed ${name}`, tls })),
    ...destinations.map(({ name, path, tls }) => ({ path, user: `the destination ${name}`, tls })),
    { path: 'http', user: 'the console and API', tls: http.tls },
    { path: 'fhir', user: 'the FHIR server', tls: fhir.tls },
    { path: 'redis', user: 'Redis', tls: redis.tls },
  ];
  return links.flatMap(({ path, user, tls }) => {
    const chain = readPem(tls?.cert);
    // A CA that is renewed keeps its name, and the old certificate often stays in the bundle.
    const authorities = readPem(tls?.ca).filter(
      (one, _, all) =>
        !all.some((other) => other.subject === one.subject && other.validTo > one.validTo),
    );
    const lastEnd = Math.max(...authorities.map(({ validTo }) => validTo));
    return [
      ...chain.map((one) => ({ key: `${path}.tls.cert`, user, ...one, isSpare: false })),
      ...authorities.map((one) => {
        return { key: `${path}.tls.ca`, user, ...one, isSpare: one.validTo < lastEnd };
      }),
    ];
  });
}

function readPem(pem: unknown): Pick<Certificate, 'subject' | 'validFrom' | 'validTo'>[] {
  return (String(pem).match(PEM_CERTIFICATE) ?? []).map((text) => {
    const { subject, subjectAltName, validFrom, validTo } = new X509Certificate(text);
    return {
      // A certificate may have its names in the extension alone.
      subject: (subject || subjectAltName || 'no name').replaceAll('\n', ', '),
      validFrom: Date.parse(validFrom),
      validTo: Date.parse(validTo),
    };
  });
}

/** The certificates that are not valid at `now`, or that end soon after it. */
export function certificateTroubles(
  certificates: readonly Certificate[],
  now: number,
): CertificateTrouble[] {
  return certificates.flatMap((certificate) => {
    const { key, user, subject, validFrom, validTo, isSpare } = certificate;
    const trouble = (state: CertificateTrouble['state'], what: string): CertificateTrouble[] => {
      const isFault = state !== 'expiring' && !isSpare;
      const text = `The certificate "${subject}" in ${key}, for ${user}, ${what}`;
      return [{ ...certificate, state, isFault, text }];
    };
    const cure = isSpare ? 'Replace it, or remove it if no peer needs it' : 'Replace it';
    if (validTo < now)
      return trouble('expired', `expired on ${inUtc(validTo)}. ${cure}, and restart.`);
    if (validFrom > now) {
      const advice = "Check this machine's clock, or keep the earlier one until then.";
      return trouble('not-yet-valid', `is not valid before ${inUtc(validFrom)}. ${advice}`);
    }
    if (validTo - now > CERTIFICATE_NOTICE) return [];
    return trouble('expiring', `expires on ${inUtc(validTo)}. ${cure}, and restart.`);
  });
}

function inUtc(time: number): string {
  return `${new Date(time).toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}
