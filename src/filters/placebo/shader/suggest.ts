import type { Clip } from '../../../engine/clip.ts';
import type { Size } from '../../../engine/format.ts';
import type { UserShader } from '../../../gpu/shader/parse.ts';
import { planStops } from './stops.ts';

const SCALES = [1, 2, 0.5];
const UNCHANGED = { encode: (x: number) => x, decode: (x: number) => x };

/** A scaled side is even, as subsampled video needs. */
export const scaledSize = ({ width, height }: Size, scale: number): Size =>
  scale === 1
    ? { width, height }
    : { width: 2 * Math.ceil((width * scale) / 2 - 0.25), height: 2 * Math.ceil((height * scale) / 2 - 0.25) };

/** The size at which most of a shader's passes run, if that is not the clip's own. */
export function bestScale(clip: Clip, shader: UserShader): number | undefined {
  const request = { location: 'left', linearize: true, sigmoidize: true, transfer: UNCHANGED } as const;
  const counts = SCALES.map((scale) => {
    const { stops } = planStops(clip, shader, { ...request, target: scaledSize(clip, scale), chosen: new Map() });
    const draws = [...stops.values()].flatMap((stop) => stop.draws);
    const { image } = stops.get('MAIN')?.result ?? { image: clip };
    // A shader that enlarges whatever it is asked for would only be scaled back.
    return draws.length + (scale === 2 && image.width > clip.width ? 0.5 : 0);
  });
  const best = SCALES[counts.indexOf(Math.max(...counts))];
  return best === 1 ? undefined : best;
}

/** What a user who drops a shader most likely wants: that it runs, and that the result plays wherever the source did. */
export function suggestArguments(clip: Clip, shader: UserShader): { scale?: number; format?: string } {
  const scale = bestScale(clip, shader);
  const enlargesChroma = shader.passes.some(({ hooks, width }) => hooks.includes('CHROMA') && width);
  return { ...(scale && { scale }), ...(!enlargesChroma && { format: clip.format.name }) };
}
