// Random cuts, joins and codecs on untidy recordings, judged by native FFmpeg. `npm run test:untidy` is the long round.
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import type { Media } from '../../src/media/media.ts';
import { openMedia } from '../../src/media/open-media.ts';
import { planProject } from '../../src/output/plan.ts';
import { runPlan } from '../../src/output/run.ts';
import { messageOf } from '../../src/platform/errors.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { createOutput } from '../../src/platform/node/output.ts';
import { buildGraph } from '../../src/project/graph.ts';
import { parseRecipe } from '../../src/project/parse.ts';
import { openProject } from '../../src/project/project.ts';
import { seededRandom } from '../support/clips.ts';
import { span } from '../support/playback.ts';
import { scratchFolder } from '../support/tools.ts';
import { beepsOn, Dice, makeUntidy, type Recording, watch } from '../support/untidy.ts';

const FIRST_SEED = Number(process.env.SEED ?? 1);
const RECORDINGS = Number(process.env.UNTIDY_RECORDINGS ?? 3);
const EXPORTS_EACH = 8;
/** A source's own encoder leaves a delay of up to this in it, and a lossy one blurs the start of a beep. */
const TOLERANCE = 0.014;
/** Copied sound is cut to half a packet. That of FLAC has 4608 samples, and no other more than 1536. */
const halfPacket = (codecId: string) => (codecId === 'A_FLAC' ? 2304 : 768) / 48_000;
/** A refusal that names the way out is a right answer. */
const REFUSALS = /^MP4 cannot hold|cannot be copied\. Choose a video codec/;

const folder = scratchFolder();
afterAll(folder.remove);

interface Opened extends Recording {
  readonly media: Media;
  readonly numbers: number[];
}

async function open(recording: Recording): Promise<Opened> {
  const media = await openMedia(await openPath(recording.path));
  const { clip, damage } = (await media.source())!;
  expect(damage, recording.story).toEqual([]);
  expect(clip.numFrames, recording.story).toBeGreaterThanOrEqual(recording.frames[0]);
  expect(clip.numFrames, recording.story).toBeLessThanOrEqual(recording.frames[1]);
  return { ...recording, media, numbers: span(recording.last + 1 - clip.numFrames, recording.last) };
}

function randomRecipe(dice: Dice, frames: number) {
  const trims = Array.from({ length: dice.between(0, 3) }, () => {
    const first = dice.between(0, frames - 8);
    return [first, Math.min(first + dice.between(7, 45), frames - 1)];
  });
  const container = dice.pick(['mkv', 'mkv', 'mp4'] as const);
  const codecs = [
    { codec: 'copy' },
    { codec: 'copy' },
    { codec: 'smart' },
    { codec: 'smart' },
    { codec: 'x264', preset: 'ultrafast' },
  ];
  return {
    container,
    trims: dice.chance(0.7) ? trims.sort((a, b) => a[0] - b[0]) : trims,
    video: dice.pick(container === 'mkv' ? [...codecs, { codec: 'ffv1' }] : codecs),
    audio: { codec: dice.pick(['copy', 'copy', 'copy', 'flac', 'aac', 'opus', 'ac3']) },
    // Bars would move the picture's number.
    fit: 'stretch',
  };
}

/** Says what is wrong with one export, if anything is. */
async function tryExport(parts: Opened[], settings: ReturnType<typeof randomRecipe>, engine: Engine) {
  const [main, ...append] = parts.map(({ path }) => path);
  const recipe = parseRecipe({ version: 2, ...settings, append }, 'recipe');
  const media = async (name: string) => parts.find(({ path }) => path === name)!.media;
  const project = await openProject({ inputs: [main], recipe }, { open: openPath, media });
  const { clip, clipFor } = (await project.source())!;
  const graph = await buildGraph(recipe, {
    engine,
    source: clip,
    clipFor,
    readFile: () => Promise.reject(new Error()),
  });
  const plan = await planProject(project, { container: settings.container, graph });
  const name = folder.path(`out.${settings.container}`);
  await runPlan(plan, { engine, name, create: (path) => createOutput(path, { force: true, inputs: [] }) });

  const asked = settings.trims.length > 0 ? settings.trims : [[0, clip.numFrames - 1]];
  const ranges = plan.video?.kind === 'copy' ? plan.video.ranges : asked;
  const isSmart = settings.video.codec === 'smart';
  if (isSmart && String(ranges) !== String(asked)) return 'A smart cut keeps other frames.';
  if (String(ranges) !== String(asked) && !plan.warnings.some((text) => text.includes('keeps frames')))
    return 'It keeps other frames, and does not say so.';
  const all = parts.flatMap((part) =>
    part.numbers.map((number, n) => ({ number, part, isEnd: n < 2 || n >= part.numbers.length - 2 })),
  );
  const stored = ranges.flatMap(([first, last]) =>
    span(first, last).map((n) => ({
      ...all[n],
      isSure: n >= first + 2 && n <= last - 2 && !all[n].isEnd && !all[n].part.unsure.includes(all[n].number),
    })),
  );
  const sizes = stored.map(({ number, part }) => plan.video?.kind === 'copy' && number >= part.reshapedFrom);
  const kept = stored.filter((_, n) => sizes[n] === (sizes[n + 1] ?? sizes[n]));
  const { numbers, times, tracks, complaints } = watch(name);
  if (String(numbers) !== String(kept.map(({ number }) => number)))
    return `It shows ${numbers} for ${JSON.stringify(ranges)}.`;
  // H.264 that starts at an open keyframe lets go of pictures that it never had, as any such recording does.
  const others = complaints.replace(/.*(mmco: unref short failure|Last message repeated).*\n/g, '');
  if (isSmart ? complaints : others) return complaints;

  const planned = plan.outputs[0].tracks.filter(({ header }) => header.type === 'audio');
  if (tracks.length !== planned.length) return `It has ${tracks.length} of ${planned.length} sound tracks.`;
  for (const [index, beeps] of tracks.entries()) {
    const languageIn = (part: Opened) => {
      const track = planned[index].parts[parts.indexOf(part)]?.track;
      return part.languages[
        part.media.tracks.filter(({ type }) => type === 'audio').findIndex((each) => each === track)
      ];
    };
    const spoken = new Set(parts.filter(({ isLabelled }) => isLabelled).flatMap((part) => languageIn(part) ?? []));
    if (spoken.size > 1) return `Track ${index} joins ${[...spoken]}.`;
    const { action, header } = planned[index];
    const within = TOLERANCE + (action === 'copy' ? halfPacket(header.codecId) : 0);
    const isDue = ({ part, number }: (typeof kept)[number]) =>
      languageIn(part) !== undefined && beepsOn(languageIn(part), number);
    const matches = (beep: (typeof beeps)[number], n: number) =>
      Math.abs(beep.time - times[n]) <= within && beep.language === languageIn(kept[n].part);
    const missing = kept.findIndex(
      (frame, n) => frame.isSure && isDue(frame) && !beeps.some((beep) => matches(beep, n)),
    );
    const stray = beeps.find(
      (beep) =>
        !kept.some((frame, n) =>
          frame.isSure ? isDue(frame) && matches(beep, n) : Math.abs(beep.time - times[n]) < within + 0.03,
        ),
    );
    const heard = beeps.map(({ time, language }) => `${time.toFixed(3)} ${language}`).join(', ');
    if (missing >= 0) return `Track ${index} has no beep at ${times[missing]}, only at ${heard}.`;
    if (stray) return `Track ${index} has a stray beep at ${stray.time}, among ${heard}.`;
  }
  const heard = parts.filter((part) => kept.some((frame) => frame.part === part && frame.isSure));
  const most = Math.max(0, ...heard.map(({ languages }) => languages.length));
  return tracks.length < most ? `It has ${tracks.length} of ${most} sound tracks.` : undefined;
}

test.each(span(FIRST_SEED, FIRST_SEED + RECORDINGS - 1))('recording %i', async (seed) => {
  const dice = new Dice(seededRandom(seed * 7919));
  const first = await open(makeUntidy(folder.path('first'), dice));
  const second = dice.chance(0.5) ? await open(makeUntidy(folder.path('second'), dice, 1000)) : first;
  using engine = new Engine({ threads: 1 });
  const faults: string[] = [];
  for (let count = 0; count < EXPORTS_EACH; count++) {
    const parts = dice.chance(0.3) ? [first, second] : [dice.pick([first, second])];
    const settings = randomRecipe(dice, parts.flatMap(({ numbers }) => numbers).length);
    const fault = await tryExport(parts, settings, engine).catch((error: unknown) =>
      REFUSALS.test(messageOf(error)) ? undefined : messageOf(error),
    );
    if (fault) faults.push([fault, JSON.stringify(settings), ...parts.map(({ story }) => story)].join('\n    '));
  }
  for (const { media } of [first, second]) media[Symbol.dispose]();
  expect(faults.join('\n')).toBe('');
});
