import { statSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { nnedi3, rpow2 } from '../../src/filters/fields/index.ts';
import { BUILT_IN } from '../../src/filters/fields/nnedi3/weights.ts';
import { point, spline36 } from '../../src/filters/resize/index.ts';
import { crop, expr, shufflePlanes, transpose } from '../../src/filters/std/index.ts';
import { buildGraph } from '../../src/project/graph.ts';
import { rawClip, readY4m, renderRaw, shapeOf } from '../support/clips.ts';
import {
  compareClips,
  greyPicture,
  rings,
  samplesOfClip,
  type Scene,
  sceneClip,
  syntheticWeights,
} from '../support/lines.ts';
import { referencePath } from '../support/reference.ts';
import { hasShared } from '../support/shared.ts';
import { ffmpeg, reweave, scratchFolder } from '../support/tools.ts';

const engine = new Engine({ threads: 3, checked: true });
const folder = scratchFolder();
afterAll(() => {
  engine[Symbol.dispose]();
  folder.remove();
});

const weights = syntheticWeights();
writeFileSync(folder.path(weights.name), weights.bytes);
const drawing = sceneClip(shapeOf('GRAY8', 120, 48), rings);
const compare = (a: Clip, b: Clip) => compareClips(engine, a, b);

test.each([
  ['GRAY8', 'gray', { field: 1, nsize: 6, nns: 1, qual: 1, etype: 0, pscrn: 0 }],
  ['GRAY8', 'gray', { field: 0, nsize: 3, nns: 0, qual: 2, etype: 1, pscrn: 2 }],
  ['GRAY8', 'gray', { field: 1, nsize: 0, nns: 4, qual: 1, etype: 1, pscrn: 3 }],
  ['GRAY8', 'gray', { field: 0, nsize: 5, nns: 2, qual: 1, etype: 0, pscrn: 4 }],
  ['GRAY10', 'gray10le', { field: 1, nsize: 2, nns: 1, qual: 1, etype: 0, pscrn: 0 }],
  ['GRAY12', 'gray12le', { field: 0, nsize: 1, nns: 3, qual: 2, etype: 0, pscrn: 0 }],
] as const)("is within one code value of FFmpeg's nnedi for %s (%s) with %j", async (format, pixelFormat, options) => {
  const raw = ['-pix_fmt', pixelFormat, '-f', 'rawvideo'];
  const input = ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=s=224x64,noise=alls=12', '-frames:v', '1', ...raw, '-']);
  const { field, nsize, nns, qual, etype, pscrn } = options;
  const graph = `nnedi=${folder.path(weights.name)}:field=${'bt'[field]}:nsize=${nsize}:nns=${nns}:qual=${qual}:etype=${etype}:pscrn=${pscrn}`;
  const theirs = ffmpeg(
    ['-filter_threads', '1', ...raw, '-s', '224x64', '-i', '-', '-vf', graph, '-frames:v', '1', ...raw, '-'],
    input,
  );
  const shape = shapeOf(format, 224, 64);
  // FFmpeg mirrors the left and right edges, where znedi3 and we repeat them.
  const inner = (clip: Clip) => samplesOfClip(engine, crop({ clip, left: 24, right: 24 }));
  const [expected, actual] = [
    await inner(rawClip(shape, theirs)),
    await inner(nnedi3({ clip: rawClip(shape, input), weights, ...options })),
  ];
  const far = [...actual].filter((value, index) => Math.abs(value - expected[index]) > 1);
  expect(far.length / actual.length).toBeLessThanOrEqual(0.001);
});

test('floats, as samples or as arithmetic, give what integers give', async () => {
  const options = { field: 1, pscrn: 0 } as const;
  const integers = nnedi3({ clip: drawing, ...options });
  expect(
    (await compare(nnedi3({ clip: drawing, ...options, int16_predictor: false }), integers)).largest,
  ).toBeLessThanOrEqual(1);
  const floats = nnedi3({ clip: expr({ clips: drawing, expr: 'x 255 /', format: 'GRAYS' }), ...options });
  expect(
    (await compare(expr({ clips: floats, expr: 'x 255 *', format: 'GRAY8' }), integers)).largest,
  ).toBeLessThanOrEqual(1);
});

test('dw does to the columns what dh does to the rows', async () => {
  const turned = transpose({
    clip: nnedi3({ clip: transpose({ clip: nnedi3({ clip: drawing, field: 0, dh: true }) }), field: 0, dh: true }),
  });
  expect((await compare(nnedi3({ clip: drawing, dw: 0 }), turned)).largest).toBe(0);
  const odd = nnedi3({ clip: sceneClip(shapeOf('YUV411P8', 13, 7), rings), dw: 1 });
  expect(odd).toMatchObject({ width: 26, height: 14, props: drawing.props });
  expect(await renderRaw(engine, odd)).toHaveLength(14 * (26 + 7 + 7));
});

test('a file that is not the weights, and a network that we lack, are refused', () => {
  const clip = drawing;
  expect(() => nnedi3({ clip, weights: { name: 'a.bin', bytes: new Uint8Array(8) } })).toThrow(
    "a.bin is not NNEDI3's weights file",
  );
  expect(() =>
    nnedi3({ clip, weights: { name: 'a.bin', bytes: new Uint8Array(weights.bytes.length).fill(255) } }),
  ).toThrow('is damaged');
  expect(() => nnedi3({ clip, nsize: 3, nns: 4 })).toThrow(
    'the built-in weights lack nsize 3 (48x6) with nns 4 (256 neurons)',
  );
});

test('an installed file serves only for the networks that we lack', async () => {
  const steps = [{}, { nsize: 3 }].map((args) => ({ filter: 'nnedi3.nnedi3', args: { clip: 'source', ...args } }));
  const readStandby = async () => ({ ...weights, standby: true });
  const graph = await buildGraph(
    { version: 1, steps },
    { engine, source: drawing, readFile: async () => weights, readStandby },
  );
  expect((await compare(graph.steps[0].clip, nnedi3({ clip: drawing }))).largest).toBe(0);
  expect((await compare(graph.steps[1].clip, nnedi3({ clip: drawing, nsize: 3, weights }))).largest).toBe(0);
});

describe('our weights', () => {
  const networks = Object.entries(BUILT_IN).flatMap(([nsize, counts]) =>
    counts.map((nns) => ({ nsize: Number(nsize), nns })),
  );
  const psnr = async (options: object, clip = drawing) =>
    (await compare(nnedi3({ clip, field: 1, pscrn: 0, ...options }), clip)).psnr;

  test('fit in 3 MB', () => expect(statSync('src/filters/fields/nnedi3/weights.json').size).toBeLessThan(3e6));

  test.each(networks)('of nsize $nsize and nns $nns are far better than a resize', async (network) => {
    const field = point({ clip: drawing, height: 24, src_top: -0.5 });
    const plain = (await compare(spline36({ clip: field, height: 48, src_top: 0.25 }), drawing)).psnr;
    for (const variant of [{}, { etype: 1 }, { qual: 2 }])
      expect(await psnr({ ...network, ...variant })).toBeGreaterThan(plain + 3);
  });

  test.each([1, 2, 3, 4] as const)('lose little to prescreener %i, which passes flat areas by', async (pscrn) => {
    expect(await psnr({ pscrn })).toBeGreaterThan((await psnr({})) - 0.3);
    const halves = sceneClip(drawing, (x, y) => (x < 60 ? rings(x, y) : 0.3));
    const shown = nnedi3({ clip: halves, field: 1, pscrn, show_mask: true });
    expect(await samplesOfClip(engine, crop({ clip: shown, right: 60 }))).toContain(255);
    expect(await samplesOfClip(engine, crop({ clip: shown, left: 76 }))).not.toContain(255);
  });

  test('are found by the built command', async () => {
    writeFileSync(
      folder.path('in.y4m'),
      Buffer.concat([Buffer.from('YUV4MPEG2 W120 H48 F25:1 Ip Cmono\nFRAME\n'), await renderRaw(engine, drawing)]),
    );
    writeFileSync(folder.path('recipe.json'), JSON.stringify({ version: 1, steps: [{ filter: 'nnedi3.rpow2' }] }));
    expect(reweave(['render', 'in.y4m', '-r', 'recipe.json', '-o', 'out.y4m'], { cwd: folder.root }).status).toBe(0);
    expect((await compare(readY4m(folder.path('out.y4m')).clip, rpow2({ clip: drawing }))).largest).toBe(0);
  });

  test.skipIf(!hasShared).each([
    [4, 1, [34.27, 36.36, 33.67]],
    [0, 3, [34.51, 37.29, 34.32]],
  ])('of nsize %i and nns %i average at most 0.2 dB below the originals', async (nsize, nns, originals) => {
    let behind = 0;
    for (const [index, name] of ['photo-astronaut', 'cartoon-lucy', 'cartoon-concert-crop'].entries()) {
      const picture = greyPicture(referencePath(`pictures/${name}.png`));
      behind += (originals[index] - (await psnr({ nsize, nns }, picture))) / originals.length;
    }
    expect(behind).toBeLessThanOrEqual(0.2);
  });
});

describe('rpow2', () => {
  const blob: Scene = (x, y) => 0.2 + 0.6 * Math.exp(-((x - 24) ** 2 + (y - 20) ** 2) / 90);
  const scaled =
    (across: number, down: number, shift: number): Scene =>
    (x, y) =>
      blob((x + shift) / across, (y + shift) / down);

  test.each([
    ['YUV420P16', { rfactor: 2 }, 2, 2, 0.5],
    ['YUV420P16', { rfactor: 4 }, 4, 4, 0.5],
    ['YUV420P16', { rfactor: 2, fwidth: 72 }, 1.5, 2, 0],
    ['YUV420P16', { rfactor: 4, cshift: 'Spline36Resize' }, 4, 4, 0],
    ['YUV422P16', { rfactor: 2, cshift: 'lanczos', ep0: 4, planes: [0] }, 2, 2, 0],
    ['YUV420P16', { rfactor: 4, cshift: 'bicubic', ep0: 0, ep1: 0.5, fwidth: 144, fheight: 100 }, 3, 2.5, 0],
  ])('puts every plane of %s in its place with %j', async (format, args, across, down, shift) => {
    const clip = sceneClip(shapeOf(format, 48, 40), blob, 1);
    const { clip: large } = await rpow2.build({ clip, ...args }, { engine });
    const truth = sceneClip(large, scaled(across, down, shift), 1);
    const moved = sceneClip(large, scaled(across, down, shift + 0.5), 1);
    for (const planes of [0, 1]) {
      const [made, right, wrong] = [large, truth, moved].map((clips) =>
        shufflePlanes({ clips, planes, colorfamily: 'gray' }),
      );
      expect((await compare(made, right)).psnr).toBeGreaterThan((await compare(made, wrong)).psnr + 6);
    }
    expect(large.props.sar.num / large.props.sar.den).toBeCloseTo(down / across);
  });

  test('keeps the original pixels when it does not correct the centre', async () => {
    const large = rpow2({ clip: drawing, rfactor: 4 });
    expect(
      (await compare(point({ clip: large, width: 120, height: 48, src_left: -0.5, src_top: -0.5 }), drawing)).largest,
    ).toBe(0);
  });

  test('refuses settings that cannot work', () => {
    expect(() => rpow2({ clip: drawing, rfactor: 256 })).toThrow('rfactor 256 makes a side of 30720');
    expect(() => rpow2({ clip: drawing, cshift: 'spline36', ep0: 3 })).toThrow('ep0 needs cshift');
  });
});
