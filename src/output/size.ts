// How large an export will be, as far as that can be told beforehand.
import { planeSize } from '../engine/format.ts';
import { formatBytes } from '../platform/bytes.ts';
import type { Plan } from './model.ts';
import type { VideoEncoding } from './video/encoding.ts';

/** The least and the usual share of the raw size. A still picture shrinks to almost nothing in any codec. */
const SHARES: Partial<Record<VideoEncoding['codec'], readonly number[]>> = { ffv1: [0.01, 0.45], prores: [0.02, 0.25] };
const LOSSY_SHARES = [0, 0.03];
/** Headers, and a start. */
const FLOOR_BYTES = 1e6;

function expectedBytes({ video, source, project, outputs }: Plan): readonly number[] {
  // The segments are all kept until the file is whole.
  if (project.recipe.size) return [0, 2 * outputs.reduce((sum, { size = 0 }) => sum + size, 0)];
  const stored = project.sequences.flat().reduce((sum, { media }) => sum + media.file.size, 0);
  if (!video || !source) return [0, stored];
  const { clip } = video;
  const planes = Array.from({ length: clip.format.numPlanes }, (_, index) => planeSize(clip, index));
  const raw = planes.reduce((sum, { width, height }) => sum + width * height, 0) * clip.format.bytes * clip.numFrames;
  if (video.kind === 'raw') return [raw, raw];
  if (video.kind === 'encode') return (SHARES[video.encoding.codec] ?? LOSSY_SHARES).map((share) => share * raw);
  // The tracks that are left out, and the parts that are cut, may hold most of the bytes.
  const likely = (stored * clip.numFrames) / source.clip.numFrames;
  return [likely / 10, likely];
}

/** Says so if the export may not fit in `free` bytes. `certain` if it cannot. */
export function shortageOf(
  plan: Plan,
  name: string,
  free = Infinity,
): { message: string; certain: boolean } | undefined {
  const [least, likely] = expectedBytes(plan).map((bytes) => bytes + FLOOR_BYTES);
  const message = `${name} needs about ${formatBytes(likely)}, and only ${formatBytes(free)} is free for it.`;
  return free < likely ? { message, certain: free < least } : undefined;
}
