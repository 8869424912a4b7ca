// Blu-ray subtitles that are plain boxes.
const word = (value: number) => [value >> 8, value & 255];

export interface Box {
  start: number;
  end: number;
  left: number;
  top: number;
  width: number;
  height: number;
  forced?: boolean;
}

function segment(seconds: number, type: number, body: number[]): number[] {
  const ticks = Math.round(seconds * 90_000);
  return [0x50, 0x47, ...word(ticks >>> 16), ...word(ticks & 0xffff), 0, 0, 0, 0, type, ...word(body.length), ...body];
}

/** A .sup file. The left half of each box is yellow, and the right half is white and half transparent. */
export function makePgs(canvas: { width: number; height: number }, boxes: readonly Box[]): Buffer {
  const sets = boxes.flatMap(({ start, end, left, top, width, height, forced }, index) => {
    const screen = (number: number) => [...word(canvas.width), ...word(canvas.height), 0x10, ...word(number)];
    const windows = [1, 0, ...[left, top, width, height].flatMap(word)];
    const row = [...[1, 2].flatMap((entry) => [0, ...word(0xc000 | (width / 2)), entry]), 0, 0];
    const picture = [...word(width), ...word(height), ...Array.from({ length: height }, () => row).flat()];
    return [
      segment(start, 0x16, [
        ...screen(2 * index),
        0x80,
        0,
        0,
        1,
        0,
        0,
        0,
        forced ? 0x40 : 0,
        ...word(left),
        ...word(top),
      ]),
      segment(start, 0x17, windows),
      segment(start, 0x14, [0, 0, 1, 200, 140, 40, 255, 2, 235, 128, 128, 128]),
      segment(start, 0x15, [0, 0, 0, 0xc0, 0, ...word(picture.length), ...picture]),
      segment(start, 0x80, []),
      segment(end, 0x16, [...screen(2 * index + 1), 0, 0, 0, 0]),
      segment(end, 0x17, windows),
      segment(end, 0x80, []),
    ];
  });
  return Buffer.from(sets.flat());
}
