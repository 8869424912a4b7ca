import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { type Clip, deriveClip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { withProps } from '../../src/engine/props.ts';
import { hintsOf } from '../../src/filters/fields/hints.ts';
import { decimationOf, tdecimate } from '../../src/filters/fields/tdecimate/tdecimate.ts';
import { matchingOf, tfm } from '../../src/filters/fields/tfm/tfm.ts';
import type { Match } from '../../src/sidecars/ivtc/tfm-overrides.ts';
import { difference, frameBytes, readY4m, renderRaw } from '../support/clips.ts';
import { referenceCases, referencePath } from '../support/reference.ts';
import { hasShared } from '../support/shared.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const dataLines = (text: string) => text.split(/\r?\n/).filter((line) => line !== '' && !line.startsWith('#'));
const linesOf = (path: unknown) => dataLines(readFileSync(referencePath(path as string), 'utf8'));
const fileAt = (path: unknown) => path && { name: path, bytes: readFileSync(referencePath(path as string)) };
const framesOf = (clip: Clip, raw: Buffer) =>
  Array.from({ length: raw.length / frameBytes(clip) }, (_, n) =>
    raw.subarray(n * frameBytes(clip), (n + 1) * frameBytes(clip)),
  );

describe.skipIf(!hasShared)('against the reference outputs', () => {
  test('the manifest has cases', () => expect(referenceCases(/^tivtc/).length).toBeGreaterThan(100));

  test.each(referenceCases(/TFM/))('$name', async (each) => {
    const { params } = each;
    const args = { ...params, ovr: fileAt(params.ovr), input: fileAt(params.input), output: 'log.txt' };
    const { clip, files } = await tfm.build({ ...args, clip: readY4m(referencePath(each.inputs[0])).clip }, { engine });
    const frames = framesOf(clip, await renderRaw(engine, clip));
    const choices = await matchingOf(clip).choices.read({ engine });
    expect(choices.map(({ match }) => match).join('')).toBe(each.matches);
    expect(dataLines(await files![0].text({ engine }))).toEqual(linesOf(each.output));

    const sums = linesOf(each.frameMd5);
    const differing = frames.flatMap((frame, n) =>
      createHash('md5').update(frame).digest('hex') === sums[n] ? [] : [n],
    );
    if (params.PP !== 4 && params.PP !== 7) return expect(differing).toEqual([]);
    const combed = each.combed as number[];
    const expected = framesOf(clip, readY4m(referencePath(each.combedFramesVideo as string)).raw);
    expect(combed).toEqual(expect.arrayContaining(differing));
    combed.forEach((n, index) =>
      expect(difference(frames[n], expected[index]).share * frames[n].length).toBeLessThanOrEqual(3),
    );
  });

  test.each(referenceCases(/TDecimate/))('$name', async (each) => {
    const source = readY4m(referencePath(each.inputs[0])).clip;
    const hinted = deriveClip(source, {}, async (n, job) => {
      const { planes, props } = await job.frame(source, n);
      const extra = hintsOf({ match: (each.matchHints as string)[n] as Match, field: each.matchField as number });
      return { planes, props: withProps(props, { extra }) };
    });
    const { clip } = await tdecimate.build({ ...each.params, clip: each.matchHints ? hinted : source }, { engine });
    const { plan, cycle } = decimationOf(clip);
    const changes = await plan.changes.read({ engine });
    expect(changes.map(({ n, peak, total }) => `${n} ${peak} ${total}`)).toEqual(linesOf(each.metrics).slice(1));
    const kept = linesOf(each.output).map(Number);
    expect((await plan.shown.read({ engine }, 0, source.numFrames / cycle)).flat()).toEqual(kept);
    const frames = framesOf(source, await renderRaw(engine, source));
    expect((await renderRaw(engine, clip)).equals(Buffer.concat(kept.map((n) => frames[n])))).toBe(true);
  });
});
