import type { Job } from '../../engine/clip.ts';
import { peakOf, type Shape, type Size } from '../../engine/format.ts';
import { type Plane, windowOf } from '../../engine/frame.ts';
import type { KernelCall } from '../../engine/kernel.ts';
import { copyPlane } from '../copy-plane.ts';
import { fillPlane } from '../fill-plane.ts';

export interface Rectangle extends Size {
  readonly left: number;
  readonly top: number;
}

/** Three dots by five: an octal digit for each row, from the top. Only what the captions use. */
// prettier-ignore
const GLYPHS: Record<string, string> = {
  0: '75557', 1: '26227', 2: '71747', 3: '71317', 4: '55711', 5: '74717', 6: '74757', 7: '71122', 8: '75757',
  9: '75717', A: '25755', B: '65656', C: '34443', D: '65556', E: '74647', F: '74644', H: '55755', I: '72227',
  L: '44447', M: '57755', N: '65555', O: '25552', P: '65644', R: '65655', T: '72222', U: '55557', V: '55552',
  '.': '00002', '%': '51245', '-': '00700',
};
const COLUMN = 4;
const LINE = 7;
/** Letters grow by a pixel a dot for every so many rows of picture. */
const ROWS_PER_SCALE = 160;

function dotsOf(line: string): [x: number, y: number][] {
  return [...line.toUpperCase()].flatMap((letter, index) =>
    [...(GLYPHS[letter] ?? '')].flatMap((row, y) =>
      [0, 1, 2].filter((x) => Number(row) & (4 >> x)).map((x): [number, number] => [index * COLUMN + x, y]),
    ),
  );
}

const outline = ({ left, top, width, height }: Rectangle): Rectangle[] => [
  { left, top, width, height: 1 },
  { left, top: top + height - 1, width, height: 1 },
  { left, top, width: 1, height },
  { left: left + width - 1, top, width: 1, height },
];

/** Writes lines of text at the top left of the first plane, and outlines `box`. What does not fit is left out. */
export async function withCaption(
  job: Job,
  { format }: Shape,
  planes: readonly Plane[],
  lines: readonly string[],
  box?: Rectangle,
): Promise<Plane[]> {
  const target = job.plane(planes[0], format.bytes);
  function paint({ left, top, ...size }: Rectangle, value: number): KernelCall {
    const width = Math.max(Math.min(size.width, target.width - left), 0);
    const height = Math.min(size.height, target.height - top);
    return fillPlane(windowOf(target, left, top, { width, height }), format, value);
  }
  const scale = Math.max(1, Math.round(target.height / ROWS_PER_SCALE));
  const lettering = lines.flatMap((line, row) => [
    paint({ left: 0, top: row * LINE * scale, width: (line.length * COLUMN + 1) * scale, height: LINE * scale }, 0),
    ...dotsOf(line).map(([x, y]) =>
      paint({ left: (x + 1) * scale, top: (row * LINE + y + 1) * scale, width: scale, height: scale }, peakOf(format)),
    ),
  ]);
  const edges = box ? outline(box).map((edge) => paint(edge, peakOf(format))) : [];
  await job.run([copyPlane(target, planes[0]), ...lettering, ...edges]);
  return [target, ...planes.slice(1)];
}
