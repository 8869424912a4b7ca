import { deflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { buildGraph, checkGraph } from '../../src/project/graph.ts';
import { parseRecipe, parseRecipeText } from '../../src/project/parse.ts';
import { videoCodecOf } from '../../src/project/settings.ts';
import { recipeFromFragment, recipeToFragment } from '../../src/project/share-link.ts';
import { noiseClip, shapeOf } from '../support/clips.ts';

describe('parsing', () => {
  test.each([
    [{}, 'r.json: version is required.'],
    [[], 'r.json: the recipe must be an object, got [].'],
    [{ version: 3 }, 'r.json is a version 3 recipe, which needs a newer Reweave.'],
    [{ version: 1, step: [] }, 'the recipe has no key "step"; did you mean "steps"?'],
    [{ version: 1, steps: [{ filtre: 'x' }] }, 'steps[0] has no key "filtre"; did you mean "filter"?'],
    [{ version: 1, video: { codec: 'h264' } }, 'got "h264"; did you mean "x264"?'],
    [{ version: 1, trims: [[9, 2]] }, 'trims[0] must not end before it starts, got [9,2].'],
    [{ version: 1, trims: [[1]] }, 'trims[0] must be a first and a last frame'],
    [{ version: 1, chapters: [{ frame: -1 }] }, 'chapters[0].frame must be at least 0, got -1.'],
    [{ version: 1, chapters: [{ frame: 1.5 }] }, 'chapters[0].frame must be a whole number, got 1.5.'],
    [{ version: 1, video: { codec: 'ffv1', crf: 3 } }, 'video.crf does not apply when video.codec is ffv1.'],
    [{ version: 1, video: { codec: 'x264', crf: 60 } }, 'video.crf must be from 0 to 51 for x264, got 60.'],
    [{ version: 1, audio: { bitrate: 96 } }, 'audio.bitrate does not apply when audio.codec is copy.'],
  ])('%j is refused', (data, message) => expect(() => parseRecipe(data, 'r.json')).toThrow(message));

  test('bad JSON is named with its line', () => {
    expect(() => parseRecipeText('{\n"version": 1,\n}', 'r.json')).toThrow(/^r.json is not valid JSON on line 3/);
  });

  test('any JSON either parses or gets a message for the user', () => {
    const keys = fc.constantFrom('trims', 'steps', 'chapters', 'video', 'audio', 'keep', 'title');
    fc.assert(
      fc.property(fc.dictionary(keys, fc.jsonValue()), (data) => {
        try {
          expect(parseRecipe({ version: 1, ...data }, 'r').version).toBe(1);
        } catch (error) {
          expect((error as Error).name).toBe('UserError');
        }
      }),
    );
  });

  test('video is copied unless there are steps or trims', () => {
    expect(videoCodecOf({ version: 1, steps: [], chapters: [{ frame: 0 }] })).toBe('copy');
    expect(videoCodecOf({ version: 1, trims: [[0, 1]] })).toBe('x264');
    expect(videoCodecOf({ version: 1, steps: [{ filter: 'std.Crop' }] })).toBe('x264');
  });
});

describe('share links', () => {
  test('carry any text', () => {
    fc.assert(
      fc.property(fc.array(fc.record({ frame: fc.nat(), title: fc.string({ unit: 'binary' }) })), (chapters) => {
        const fragment = recipeToFragment({ version: 1, chapters });
        expect(fragment).toMatch(/^#recipe=[\w-]+$/);
        expect(recipeFromFragment(fragment)).toEqual({ version: 1, chapters });
      }),
    );
  });

  test('of version 1 open for good', () => {
    const link =
      '#recipe=LY5BCsIwEEXv8tdBaiuiWXqN0kVMJhpITZmGVig5gEfxHL2YE3AzDPP--8yGhXgO6QV9VMgcxhm67xvVdtdhUJgzTfWywYeYiaFxX13wh1udUDD8EF4xRQfdlSKWfZpJwn-RzUjQjdSHHGXD_sn7FzW4BEep6jY5soLe7fkkrZa9PHQp5Qc';
    expect(recipeFromFragment(link)).toEqual({
      version: 1,
      trims: [[0, 239]],
      steps: [{ filter: 'bwdif.Bwdif', args: { field: 3 } }],
      chapters: [{ frame: 0, title: 'Été' }],
      video: { codec: 'x264', crf: 18 },
    });
  });

  test('that are cut short, or inflate without bound, are refused', () => {
    expect(() => recipeFromFragment(recipeToFragment({ version: 1, title: 'A tape' }).slice(0, -9))).toThrow(
      /The link/,
    );
    const bomb = deflateRawSync(Buffer.alloc(2 ** 25, ' ')).toString('base64url');
    expect(() => recipeFromFragment(`#recipe=${bomb}`)).toThrow(/The link/);
    expect(recipeFromFragment('#other')).toBeUndefined();
  });
});

describe('graphs', () => {
  const inputs = {
    engine: new Engine({ threads: 1 }),
    source: noiseClip(shapeOf('YUV420P8', 32, 16), 10),
    readFile: () => Promise.reject(new Error('no files')),
  };
  const crop = (args: Record<string, unknown>, rest = {}) => ({ filter: 'std.Crop', args, ...rest });

  test('steps take the one before, or the one that they name, after the trims', async () => {
    const steps = [
      crop({ left: 2 }, { as: 'a' }),
      crop({ left: 4 }),
      crop({ clip: 'a', left: 8 }),
      crop({ clip: 'source' }),
    ];
    const graph = await buildGraph(
      {
        version: 1,
        trims: [
          [6, 8],
          [0, 1],
        ],
        steps,
      },
      inputs,
    );
    expect(graph.steps.map(({ clip }) => [clip.width, clip.numFrames])).toEqual([
      [30, 5],
      [26, 5],
      [22, 5],
      [32, 5],
    ]);
  });

  test('unchanged steps are reused', async () => {
    const previous = await buildGraph({ version: 1, steps: [crop({ left: 2 }), crop({ top: 2 })] }, inputs);
    const graph = await buildGraph(
      { version: 1, steps: [crop({ left: 2 }), crop({ top: 4 })] },
      { ...inputs, previous },
    );
    expect(graph.steps[0].clip).toBe(previous.steps[0].clip);
    expect(graph.output.height).toBe(12);
  });

  test.each([
    [{ filter: 'Bwdif' }, 'There is no filter "Bwdif"; did you mean "bwdif.Bwdif"?'],
    [crop({ lfet: 2 }), 'Crop: there is no argument "lfet"; did you mean "left"?'],
    [crop({ left: -2 }), 'Crop: left must be a whole number from 0 to 16384, got -2.'],
    [crop({ left: 3 }), 'Crop: left must be a multiple of 2 for YUV420P8, got 3.'],
    [crop({ clip: 'sorce' }), 'no clip or earlier step is called "sorce"; did you mean "source"?'],
    [crop({}, { as: 'source' }), 'The name "source" is already in use.'],
  ])('%j fails alone', async (step, message) => {
    const graph = await buildGraph({ version: 1, steps: [step, crop({ left: 2 })] }, inputs);
    expect(graph.output.width).toBe(30);
    expect(() => checkGraph(graph)).toThrow(message);
  });
});
