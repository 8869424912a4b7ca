// Blocks that the tape itself reports as bad are filled in two stages: roughly, so that they mislead no motion search,
// and then along the motion.
import { kernels } from '#kernels/spots';
import { type Clip, deriveClip, type Job } from '../../engine/clip.ts';
import { planeSize, type Rect } from '../../engine/format.ts';
import { type Frame, type Plane, windowOf } from '../../engine/frame.ts';
import { withProps } from '../../engine/props.ts';
import { copyPlane } from '../copy-plane.ts';
import { widened } from '../motion/pictures.ts';
import { byField } from '../repair/by-field.ts';
import { defineRepair } from '../repair/repair.ts';
import { cutsOf, markAsRepaired, sceneWithin } from '../repair/scenes.ts';
import { Comparison, SMALLEST } from './comparison.ts';
import { type Surroundings, surroundingsIn } from './neighbours.ts';

/** How many frames each way a whole copy of a block is sought. */
const REACH = 8;
/** The pixels around a block that are filled as well at the greatest amount. */
const MOST_MARGIN = 4;

/** A block of the frame as part of one plane. `parts` is 2 where the plane is a field's. */
function inPlane({ left, top, width, height }: Rect, { format }: Clip, plane: number, parts = 1): Rect {
  const [across, down] = plane === 0 ? [1, parts] : [2 ** format.subW, parts * 2 ** format.subH];
  return { left: left / across, top: top / down, width: width / across, height: height / down };
}

/** They say nothing once the picture has been cropped or scaled. */
function badBlocksOf({ props: { badBlocks } }: Frame, clip: Clip) {
  const fits = badBlocks?.width === clip.width && badBlocks.height === clip.height;
  return fits ? badBlocks : { lost: [], patched: [] };
}

interface Holes {
  readonly blocks: readonly Rect[];
  readonly parts?: number;
  readonly margin?: number;
}

function fill(
  job: Job,
  clip: Clip,
  frame: Frame,
  around: Surroundings,
  { blocks, parts, margin = 0 }: Holes,
): Promise<Plane[]> {
  const planes = frame.planes.map(async (source, plane) => {
    const { width, height } = planeSize(clip, plane);
    if (Math.min(width, height) < SMALLEST) return source;
    const comparison = new Comparison(job, clip, around, plane);
    const marks = blocks.map((block) => {
      const { left, top, width, height } = inPlane(block, clip, plane, parts);
      return kernels.markRect(comparison.address, left - margin, top - margin, width + 2 * margin, height + 2 * margin);
    });
    return comparison.mend(source, marks);
  });
  return Promise.all(planes);
}

/** Each lost block as the nearest frame of the scene has it. One that none has is drawn from its edges. */
function patched(clip: Clip): Clip {
  const [pictures, cuts] = [widened(clip), cutsOf(clip)];
  const keyOf = ({ left, top }: Rect) => top * clip.width + left;
  return deriveClip(clip, { reads: [clip, pictures, cuts] }, async (n, job) => {
    const frame = await job.frame(clip, n);
    const { lost } = badBlocksOf(frame, clip);
    if (lost.length === 0) return frame;
    const [[first, last], own] = await Promise.all([sceneWithin(job, cuts, n, REACH), job.frame(pictures, n)]);
    const alone = { own: own.planes, neighbours: [], pictureAt: async () => undefined };
    const planes = await fill(job, clip, frame, alone, { blocks: lost });
    const others = Array.from({ length: last - first + 1 }, (_, index) => first + index).filter((other) => other !== n);
    let wanted = lost;
    for (const other of others.sort((a, b) => Math.abs(a - n) - Math.abs(b - n))) {
      if (wanted.length === 0) break;
      const donor = await job.frame(clip, other);
      const missing = new Set(badBlocksOf(donor, clip).lost.map(keyOf));
      const copies = wanted
        .filter((block) => !missing.has(keyOf(block)))
        .flatMap((block) =>
          planes.map((target, plane) => {
            const part = inPlane(block, clip, plane);
            const [to, from] = [target, donor.planes[plane]].map((whole) => windowOf(whole, part.left, part.top, part));
            return copyPlane(to, from);
          }),
        );
      if (copies.length > 0) await job.run(copies);
      wanted = wanted.filter((block) => missing.has(keyOf(block)));
    }
    return { planes, props: frame.props };
  });
}

export const mendDamage = defineRepair({
  id: 'reweave.MendDamage',
  title: 'Mend bad blocks of DV',
  summary: 'Fills the blocks that a DV tape reports as unreadable, from the frames and the picture around them.',
  group: 'Tape and film damage',
  keywords: ['dv', 'minidv', 'digital8', 'camcorder', 'errors', 'glitches', 'head clog', 'conceal'],
  params: {},
  repair({ clip, order, amount }) {
    const margin = Math.round(MOST_MARGIN * Math.max(amount - 1, 0));
    function holesIn(frame: Frame): readonly Rect[] {
      const { lost, patched } = badBlocksOf(frame, clip);
      // What the deck patched is stale, but no worse.
      return amount < 1 ? lost : [...lost, ...patched];
    }
    const mended = byField(markAsRepaired(patched(clip), clip), order, (pictures, parity) => {
      const { reads, around } = surroundingsIn(pictures);
      return deriveClip(pictures, { reads: [pictures, ...reads] }, async (n, job) => {
        const frame = await job.frame(pictures, n);
        const holes = { blocks: holesIn(frame), parts: parity === undefined ? 1 : 2, margin };
        if (holes.blocks.length === 0) return frame;
        const surroundings = await around(job, n);
        if (surroundings.neighbours.length === 0) return frame;
        return { planes: await fill(job, pictures, frame, surroundings, holes), props: frame.props };
      });
    });
    return deriveClip(clip, { reads: [clip, mended] }, async (n, job) => {
      const frame = await job.frame(clip, n);
      if (holesIn(frame).length === 0) return frame;
      return { planes: (await job.frame(mended, n)).planes, props: withProps(frame.props, { badBlocks: undefined }) };
    });
  },
});
