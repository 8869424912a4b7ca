// What the patches of a smart cut will cost, from the first frames of a few of them.
import type { Engine } from '../../engine/engine.ts';
import type { Plan } from '../model.ts';
import { ProgressMeter } from '../progress.ts';
import { keyframeDistanceOf, piecesOf, provideBatch, workersFor } from './patches.ts';

const SAMPLE_FRAMES = 12;

/** Their bytes and seconds in all, from up to `samples` of them. Both are zero for any other plan. */
export async function tryPatches(
  { video, source }: Plan,
  samples: number,
  { engine, signal }: { engine: Engine; signal: AbortSignal },
): Promise<{ bytes: number; seconds: number }> {
  const cost = { bytes: 0, seconds: 0 };
  if (video?.kind !== 'copy' || !video.smart || !source) return cost;
  const patches = piecesOf(source, video.smart).filter(({ isEncoded }) => isEncoded);
  const job = { engine, signal, keyframes: [], clip: video.clip, isStepped: video.smart.touched.length > 0 };
  // x265 takes seconds to start.
  const groups = Math.min(patches.at(0)?.source.codec.name === 'hevc' ? 1 : samples, patches.length);
  for (let group = 0; group < groups; group++) {
    const [from, to] = [group, group + 1].map((edge) => Math.floor((edge * patches.length) / groups));
    const alike = patches.slice(from, to);
    const longest = alike.reduce((a, b) => (b.count > a.count ? b : a));
    const sample = { ...longest, count: Math.min(longest.count, SAMPLE_FRAMES) };
    const start = performance.now();
    const [key, ...others] = await provideBatch([sample], { ...job, meter: new ProgressMeter(0, signal) }, 1);
    const seconds = (performance.now() - start) / 1000 / sample.count / workersFor(longest, engine);
    const usual = others.reduce((sum, { data }) => sum + data.length / others.length, 0);
    for (const { count, source } of alike) {
      const keys = Math.ceil(count / keyframeDistanceOf(source));
      cost.bytes += keys * key.data.length + (count - keys) * usual;
      cost.seconds += count * seconds;
    }
  }
  return cost;
}
