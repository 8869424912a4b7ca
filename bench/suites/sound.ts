// The repairs of sound against FFmpeg's best filter for each, with the truth choosing that filter's settings.
import { type Sound, createSound, BLOCK } from '../../src/engine/sound/sound.ts';
import { Engine } from '../../src/engine/engine.ts';
import { streamSamples } from '../../src/engine/sound/samples.ts';
import { declick, declip, dehiss, dehum } from '../../src/filters/sound/index.ts';
import { hasShared, shared } from '../../tests/support/shared.ts';
import { DAMAGE, type DamageKind, excerptOf, fidelity, throughFfmpeg } from '../../tests/support/sound-damage.ts';
import { RATE, samplesOf, soundOf } from '../../tests/support/sounds.ts';
import type { Suite } from '../harness/bench.ts';
import type { Result } from '../harness/results.ts';

const RECORDINGS = ['speech', 'jazz', 'strings'];
const notches = (width: number) =>
  Array.from({ length: 12 }, (_, n) => `bandreject=${50.07 * (n + 1)}:t=h:w=${width}`).join();
const afftdn = [8, 16].flatMap((less) => [-50, -42, -34].map((floor) => `afftdn=nr=${less}:nf=${floor}`));

/** In the order in which they run. `lead` is the target, in decibels. */
const REPAIRS = {
  clipping: { repair: declip, lead: 1, peers: ['adeclip', 'adeclip=t=3'] },
  clicks: { repair: declick, lead: 3, peers: ['adeclick', 'adeclick=t=4', 'adeclick=t=8:b=6'] },
  hum: { repair: dehum, lead: 5, peers: [1.5, 0.5, 4].map(notches) },
  hiss: { repair: dehiss, lead: 1.5, peers: [...afftdn, 'anlmdn=0.3', 'anlmdn=3', 'lowpass=6000'] },
};

const LONGEST_DELAY = RATE / 20;

/** Some of FFmpeg's filters delay the sound, which is not held against them. */
function peerScore(clean: Float32Array, damaged: Float32Array, filters: string): number {
  const result = throughFfmpeg(damaged, filters);
  let [delay, best] = [0, -Infinity];
  for (let lag = 0; lag < LONGEST_DELAY; lag++) {
    let match = 0;
    for (let n = RATE; n < 3 * RATE; n++) match += clean[n] * result[n + lag];
    if (match > best) [delay, best] = [lag, match];
  }
  const kept = clean.subarray(0, -LONGEST_DELAY);
  return fidelity(kept, result.subarray(delay, delay + kept.length));
}

async function quality(engine: Engine, kind: DamageKind, recordings: readonly Float32Array[]): Promise<Result> {
  const { repair, lead, peers } = REPAIRS[kind];
  let [ours, peer] = [0, 0];
  for (const clean of recordings) {
    const damaged = DAMAGE[kind](clean);
    const [repaired] = await samplesOf(engine, repair({ sound: soundOf([damaged]) }));
    ours += fidelity(clean, repaired) / recordings.length;
    peer += Math.max(...['anull', ...peers].map((filters) => peerScore(clean, damaged, filters))) / recordings.length;
  }
  return {
    name: `Repair of ${kind}, against FFmpeg's best`,
    unit: 'dB',
    ours,
    peer,
    byDifference: true,
    atLeast: lead,
  };
}

/** Seconds of stereo for each second of processor time, with `channels` played over and over. */
async function speed(engine: Engine, channels: readonly Float32Array[], seconds: number): Promise<number> {
  const once = soundOf(channels);
  const blocks = Math.floor(once.length / BLOCK);
  const looped = createSound({ ...once, length: seconds * RATE }, [once], async (first, job) => {
    const { planes } = await job.frame(once.blocks, (first / BLOCK) % blocks);
    return planes[0];
  });
  const repaired = Object.values(REPAIRS).reduce<Sound>((sound, { repair }) => repair({ sound }), looped);
  const start = process.cpuUsage();
  let count = 0;
  for await (const [samples] of streamSamples(engine, repaired)) count += samples.length;
  const { user, system } = process.cpuUsage(start);
  return count / RATE / ((user + system) / 1e6);
}

const suite: Suite = async () => {
  if (!hasShared) return [];
  using engine = new Engine({ threads: 1 });
  const recordings = RECORDINGS.map((name) => excerptOf(shared(`samples/audio/truth_${name}.ogg`)));
  const results: Result[] = [];
  for (const kind of Object.keys(REPAIRS) as DamageKind[]) results.push(await quality(engine, kind, recordings));

  const ruined = recordings.slice(1).map((clean) => DAMAGE.clipping(DAMAGE.clicks(DAMAGE.hiss(DAMAGE.hum(clean)))));
  const ours = await speed(engine, ruined, 240);
  const start = performance.now();
  for (const channel of ruined) throughFfmpeg(channel, `adeclip,adeclick,${notches(1.5)},afftdn=nr=16:nf=-34`);
  const native = ruined[0].length / RATE / ((performance.now() - start) / 1000);
  const name = 'All four on stereo that needs them all, one thread, against';
  return [
    ...results,
    { name: `${name} real time`, unit: 's/s', ours, peer: 1, atLeast: 20 },
    { name: `${name} native FFmpeg's`, unit: 's/s', ours, peer: native },
  ];
};

export default suite;
