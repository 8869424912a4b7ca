import { kernels } from '#kernels/grade';
import { type Clip, deriveClip } from '../../engine/clip.ts';
import { at } from '../../engine/frame.ts';
import { type Table, table } from '../../engine/kernel.ts';
import type { FileArgument } from '../../engine/params.ts';
import type { FieldOrder } from '../../engine/props.ts';
import { type ColourTable, parseCube } from '../../sidecars/cube.ts';
import { rangeOf } from '../resize/coding.ts';
import { completeTags } from '../resize/colour/space.ts';
import { spline36 } from '../resize/index.ts';
import { retag } from '../std/tags/retag.ts';

/** As `lookUpCube` reads it. */
const packed = ({ size, from, to, entries }: ColourTable): Table =>
  table(() => {
    const vectors = new Float32Array(4 * (2 + entries.length / 3));
    vectors.set([...from, 0, ...to.map((end, channel) => (size - 1) / (end - from[channel]))]);
    entries.forEach((value, index) => (vectors[8 + index + Math.floor(index / 3)] = value));
    return vectors;
  });

/** Moving a slider makes the step anew, which should not read the file anew. */
const parsed = new WeakMap<FileArgument, (ColourTable & { vectors: Table })[]>();

function through(rgb: Clip, { dimensions, size, vectors }: ColourTable & { vectors: Table }): Clip {
  return deriveClip(rgb, {}, async (n, job) => {
    const { planes: sources, props } = await job.frame(rgb, n);
    const planes = job.planes(rgb);
    const [red, green, blue] = sources.map(at);
    const targets = [planes[0].address, planes[1].address, ...at(planes[2])] as const;
    const address = job.address(vectors);
    await job.rows(rgb.height, (top, bottom) =>
      kernels.lookUpCube(
        ...targets,
        ...red,
        ...green,
        ...blue,
        rgb.width,
        top,
        bottom,
        address,
        size,
        dimensions === 3,
      ),
    );
    return { planes, props };
  });
}

/** The clip through the tables of a .cube file, in its own format and with its own tags. */
export function lookUpColours(clip: Clip, order: FieldOrder, file: FileArgument): Clip {
  const tables =
    parsed.get(file) ?? parseCube(file.name, file.bytes).map((each) => ({ ...each, vectors: packed(each) }));
  parsed.set(file, tables);
  const { format, props } = clip;
  const { matrix } = completeTags(clip, props);
  const scanned = retag(clip, (own) => ({ ...own, fieldOrder: order }));
  const looked = tables.reduce(through, spline36({ clip: scanned, format: 'RGBS', range_s: 'full' }));
  const back = spline36({ clip: looked, format, matrix, range_s: rangeOf(format, props.range) });
  return deriveClip(clip, { reads: [clip, back] }, async (n, job) => {
    const [frame, { planes }] = await Promise.all([job.frame(clip, n), job.frame(back, n)]);
    return { planes, props: frame.props };
  });
}
