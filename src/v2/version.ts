/** Compares HL7 versions such as `2.3.1` and `2.5`. One that cannot be read counts as 2.5. */
export function isAtLeast(version: string, minimum: string): boolean {
  return rank(version) >= rank(minimum);
}

function rank(version: string): number {
  const match = /^2\.(\d+)(?:\.(\d))?/.exec(version);
  return match ? Number(match[1]) * 10 + Number(match[2] ?? 0) : 50;
}
