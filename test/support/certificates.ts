import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface Identity {
  cert: string;
  key: string;
  certFile: string;
  keyFile: string;
}

export interface Certificates {
  ca: string;
  caFile: string;
  /** Valid for localhost, 127.0.0.1 and ::1. */
  server: Identity;
  client: Identity;
  /** Self-signed: the CA does not vouch for it. */
  stranger: Identity;
}

let made: Certificates | undefined;

/** A private CA with a server and a client certificate, made once for each test process. */
export function certificates(): Certificates {
  if (made) return made;
  const folder = mkdtempSync(join(tmpdir(), 'ordergate-certificates-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));

  const issue = (name: string, extensions: string[], issuer?: Identity): Identity => {
    const certFile = join(folder, `${name}.pem`);
    const keyFile = join(folder, `${name}.key`);
    const args = [
      ...'req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1'.split(' '),
      ...['-subj', `/CN=ordergate test ${name}`, '-out', certFile, '-keyout', keyFile],
      ...extensions.flatMap((extension) => ['-addext', extension]),
      ...(issuer ? ['-CA', issuer.certFile, '-CAkey', issuer.keyFile] : []),
    ];
    execFileSync('openssl', args, { stdio: 'pipe' });
    const [cert, key] = [certFile, keyFile].map((file) => readFileSync(file, 'utf8'));
    return { cert, key, certFile, keyFile };
  };

  const leaf = [
    'basicConstraints=critical,CA:FALSE',
    'subjectAltName=DNS:localhost,IP:127.0.0.1,IP:::1',
  ];
  const ca = issue('ca', ['keyUsage=critical,keyCertSign']);
  made = {
    ca: ca.cert,
    caFile: ca.certFile,
    server: issue('server', leaf, ca),
    client: issue('client', leaf, ca),
    stranger: issue('stranger', leaf),
  };
  return made;
}
