import type { JSX } from 'preact';
import type { Overview } from '../../api-types.js';

/** The last hour's messages, by the minute. */
export function Traffic({ minutes }: { minutes: Overview['traffic'] }): JSX.Element {
  const peak = Math.max(
    1,
    ...minutes.map((minute) => Math.max(minute.in + minute.out, minute.failed + minute.rejected)),
  );
  const total = minutes.reduce((sum, minute) => sum + minute.in + minute.out, 0);
  const bar = (kind: string, index: number, below: number, count: number): JSX.Element => (
    <rect
      class={kind}
      x={index * 10 + 1}
      width={8}
      y={100 - ((below + count) / peak) * 100}
      height={(count / peak) * 100}
    />
  );
  return (
    <figure class="traffic">
      <svg
        viewBox={`0 0 ${minutes.length * 10} 100`}
        preserveAspectRatio="none"
        role="img"
        aria-label={`${total} messages in the last hour`}
      >
        {minutes.map((minute, index) => (
          <g key={index}>
            <title>{`${minute.in} in, ${minute.out} out, ${minute.failed} failed, ${minute.rejected} rejected`}</title>
            {bar('in', index, 0, minute.in)}
            {bar('out', index, minute.in, minute.out)}
            {bar('trouble', index, 0, minute.failed + minute.rejected)}
          </g>
        ))}
      </svg>
      <figcaption>
        <span>an hour ago</span>
        <span>
          <i class="in" /> in <i class="out" /> out <i class="trouble" /> failed or rejected · peak{' '}
          {total > 0 ? peak : 0} a minute
        </span>
        <span>now</span>
      </figcaption>
    </figure>
  );
}
