// Each finding's own fix on the damage kit's clips, against FFmpeg's best filter with the truth choosing its settings.
import { hasShared } from '../../tests/support/shared.ts';
import type { Suite } from '../harness/bench.ts';
import { cleanClips, diagnose, kit, render } from '../harness/restoring.ts';
import type { Result } from '../harness/results.ts';

export const onlyByName = true;

const FRAMES = 20;
const SEED = process.env.SEED ?? '41';
/** The lead to reach, in decibels. */
const LEADS = {
  ...{ noise: 1.5, dropouts: 5, dirt: 5, jitter: 4, 'chroma-shift': 8 },
  ...{ composite: 3, blocks: 0.5, flicker: 3, cast: 4, shake: 0 },
};
/** FFmpeg has no fair peer for these, so the lead is over the damaged clip. */
const OVER_DAMAGED = ['chroma-shift', 'cast'];

const suite: Suite = async (bench) => {
  if (!hasShared) return [];
  const [clips, damaged] = [cleanClips(bench, FRAMES), bench.path('damaged.y4m')];
  const kinds = Object.entries(LEADS).filter(([kind]) => process.env.KINDS?.split(',').includes(kind) ?? true);
  return kinds.map(([kind, atLeast]): Result => {
    let [ours, peer] = [0, 0];
    for (const { name, path } of clips) {
      kit('make', kind, path, damaged, SEED);
      const findings = diagnose(damaged);
      const fix = findings.find((finding) => finding.kind === kind)?.fix;
      const own = kit('score', kind, path, fix ? render(bench, damaged, fix) : damaged);
      const other = kit(OVER_DAMAGED.includes(kind) ? 'score' : 'peer', kind, path, damaged);
      const found = findings.map(({ kind, sure }) => (sure ? kind : `${kind}?`)).join(' ');
      console.log(`${kind}, ${name}: ${(own - other).toFixed(2)} dB${fix ? '' : ', missed'}; found: ${found}`);
      [ours, peer] = [ours + own / clips.length, peer + other / clips.length];
    }
    const name = `${kind}, against ${OVER_DAMAGED.includes(kind) ? 'the damaged clip' : "FFmpeg's best"}`;
    return { name, unit: 'dB', ours, peer, byDifference: true, atLeast };
  });
};

export default suite;
