import { kernels } from '#kernels/stabilise';
import { type Clip, deriveClip, type Job } from '../../engine/clip.ts';
import { at, fieldOf, type Plane } from '../../engine/frame.ts';
import { bool, float, int } from '../../engine/params.ts';
import { toNumber } from '../../engine/rational.ts';
import { defineRepair } from '../repair/repair.ts';
import { SITINGS } from '../resize/geometry.ts';
import { movesOf, parityOf, picturesPerFrame } from './shake/camera.ts';
import { type View, viewsOf } from './shake/path.ts';

/** A plane's samples along one axis, in the pixels of a pose: where the first is, and how far apart they are. */
type Axis = readonly [first: number, pitch: number];

/** Of a plane of the frame, or of one of its fields. */
function axesOf({ format, props, width, height }: Clip, plane: number, parity?: number): [Axis, Axis] {
  const [across, down] = plane === 0 ? [1, 1] : [2 ** format.subW, 2 ** format.subH];
  const [sitingX, sitingY] = SITINGS[props.chromaLocation];
  const sar = toNumber(props.sar);
  const top = sitingY * (down - 1) - (height - 1) / 2;
  return [
    [sar * (sitingX * (across - 1) - (width - 1) / 2), sar * across],
    parity === undefined ? [top, down] : [top + parity * down, 2 * down],
  ];
}

function warp(job: Job, target: Plane, source: Plane, bits: number, axes: [Axis, Axis], { pose, zoom }: View) {
  const [[left, across], [top, down]] = axes;
  const [x, y, roll] = pose;
  const [cos, sin] = [Math.cos(roll) / zoom, Math.sin(roll) / zoom];
  const columns = [(cos * left - sin * top + x - left) / across, cos, (-sin * down) / across] as const;
  const rows = [(sin * left + cos * top + y - top) / down, (sin * across) / down, cos] as const;
  const { width, height } = source;
  return job.rows(height, (first, end) =>
    kernels.warp(
      ...at(target),
      ...at(source),
      width,
      height,
      bits,
      ...columns,
      ...rows,
      first,
      end,
      job.scratch(4 * width + 64),
    ),
  );
}

export const stabilise = defineRepair({
  id: 'reweave.Stabilise',
  title: 'Steady a shaky camera',
  summary:
    'Takes the shake out of hand-held video and keeps its pans. It zooms in just enough to hide the moving edges.',
  group: 'Tape and film damage',
  keywords: ['stabilize', 'stabilise', 'shake', 'deshake', 'vidstab', 'handheld', 'gate weave', 'tripod', 'steady'],
  params: {
    tripod: bool({
      default: false,
      advanced: true,
      label: 'As if on a tripod',
      doc: 'Holds the picture quite still, as far as the zoom has room. It is for shots that were not meant to pan.',
    }),
    radius: int({
      default: 20,
      min: 1,
      max: 30,
      unit: 'frames',
      advanced: true,
      label: 'Frames each way',
      doc: "How many frames before and after the camera's path is smoothed over. A tripod has no path.",
    }),
    max_zoom: float({
      default: 25,
      min: 1,
      max: 100,
      unit: '%',
      advanced: true,
      label: 'Zoom in by at most',
      doc: 'Shake that would need more is only partly taken out.',
    }),
  },
  repair({ clip, amount, order, tripod, radius, max_zoom }) {
    const perFrame = picturesPerFrame(clip, order);
    const views = viewsOf(movesOf(clip, order), {
      half: [(toNumber(clip.props.sar) * clip.width) / 2, clip.height / 2],
      perFrame,
      tripod,
      radius: Math.round((radius * (1 + Math.max(1, amount))) / 2),
      amount,
      mostZoom: 1 + max_zoom / 100,
    });
    return deriveClip(clip, { reads: [clip, views.offsets] }, async (n, job) => {
      const found = await views.at(job, n);
      const frame = await job.frame(clip, n);
      if (!found) return frame;
      const planes = job.planes(clip);
      const work = found.flatMap((view, field) => {
        const parity = perFrame === 1 ? undefined : parityOf(order, field);
        const rowsOf = (plane: Plane) => (parity === undefined ? plane : fieldOf(plane, parity));
        return planes.map((plane, index) =>
          warp(job, rowsOf(plane), rowsOf(frame.planes[index]), clip.format.bits, axesOf(clip, index, parity), view),
        );
      });
      await Promise.all(work);
      return { planes, props: frame.props };
    });
  },
});
