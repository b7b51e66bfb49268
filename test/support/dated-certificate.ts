import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const AUTHORITY = `[ca]
default_ca = test
[test]
database = index
serial = serial
new_certs_dir = .
default_md = sha256
policy = any
[any]
commonName = supplied
`;

/** A self-signed certificate that is valid between two days, counted from now. */
export function datedCertificate(name: string, firstDay: number, lastDay: number) {
  const cwd = mkdtempSync(join(tmpdir(), 'ordergate-certificate-'));
  const openssl = (line: string, ...more: string[]) =>
    execFileSync('openssl', [...line.split(' '), ...more], { cwd, stdio: 'pipe' });
  const date = (days: number) =>
    new Date(Date.now() + days * 86_400_000).toISOString().replace(/[-:T]|\.\d+/g, '');
  try {
    // Before OpenSSL 3.4, only the `ca` command takes dates.
    for (const [file, text] of Object.entries({ 'ca.cnf': AUTHORITY, index: '', serial: '01' })) {
      writeFileSync(join(cwd, file), text);
    }
    openssl(
      'req -new -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -keyout key -out request',
      ...['-subj', `/CN=${name}`],
    );
    openssl(
      'ca -batch -notext -selfsign -config ca.cnf -keyfile key -in request -out cert',
      ...['-startdate', date(firstDay), '-enddate', date(lastDay)],
    );
    const [cert, key] = ['cert', 'key'].map((file) => readFileSync(join(cwd, file), 'utf8'));
    return { cert, key };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
