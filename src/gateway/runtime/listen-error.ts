const LISTEN_FAULTS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'this user may not open the port',
  EADDRNOTAVAIL: 'that is not an address of this machine',
  ENOTFOUND: 'that host name is not known',
};

/** A port cannot be opened. */
export class ListenError extends Error {
  constructor(what: string, { host, port }: { host: string; port: number }, cause: unknown) {
    const { code = '', message } = cause as NodeJS.ErrnoException;
    super(`${what} cannot listen on ${host}:${port}: ${LISTEN_FAULTS[code] ?? message}`);
  }
}
