/** Field, repetition, component, subcomponent. A shorter one stands for all that is below it. */
type Path = readonly number[];

/** Which leaves of a message were read. A segment is only a key here. */
export class Reads {
  private readonly paths = new Map<object, Set<string>>();

  add(segment: object, path: Path): void {
    const paths = this.paths.get(segment) ?? new Set();
    this.paths.set(segment, paths.add(path.join('.')));
  }

  has(segment: object, path: Path): boolean {
    const paths = this.paths.get(segment);
    return path.some((_, depth) => paths?.has(path.slice(0, depth + 1).join('.')));
  }
}
