/** One comparison, made within one run. Its ratio is `ours / peer`. */
export interface Result {
  readonly name: string;
  readonly unit: string;
  readonly ours: number;
  readonly peer: number;
  /** For decibels: `ours - peer` takes the ratio's place. */
  readonly byDifference?: true;
  readonly atLeast?: number;
  readonly atMost?: number;
  /** Printed under the table, once however many results have it. */
  readonly note?: string;
}

const figure = (value: number): string => value.toLocaleString('en', { maximumSignificantDigits: 3 });

function row({ name, unit, ours, peer, byDifference, atLeast, atMost }: Result): string[] {
  const ratio = byDifference ? ours - peer : ours / peer;
  const met = ratio >= (atLeast ?? 0) && ratio <= (atMost ?? Infinity);
  const target = atLeast === undefined ? atMost && `≤ ${atMost}` : `≥ ${atLeast}`;
  return [
    name,
    `${figure(ours)} ${unit}`,
    `${figure(peer)} ${unit}`,
    byDifference ? `${ratio < 0 ? '' : '+'}${ratio.toFixed(2)} ${unit}` : figure(ratio),
    target ? `${target}${met ? '' : ', missed'}` : '',
  ];
}

/** A Markdown table. */
export function formatResults(results: readonly Result[]): string {
  const rows = [
    ['Measure', 'Reweave', 'Peer', 'Ratio', 'Target'],
    ['---', '---:', '---:', '---:', '---'],
    ...results.map(row),
  ];
  const table = rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
  return [table, ...new Set(results.flatMap(({ note }) => note ?? []))].join('\n\n');
}
