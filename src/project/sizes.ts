// Sizes of files, as recipes write them. It is apart from the schema, which a remux and the page do not load.

export const SIZE = /^(\d+\.?\d*|\.\d+) ?([kmgt]?)(i?)b?$/i;

export function bytesOf(written: number | string): number {
  if (typeof written === 'number') return written;
  const [, amount, prefix, binary] = SIZE.exec(written) ?? [];
  return Math.floor(Number(amount) * (binary ? 1024 : 1000) ** ' kmgt'.indexOf(prefix.toLowerCase() || ' '));
}
