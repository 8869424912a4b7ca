import { afterAll, expect, test } from 'vitest';
import { blank } from '../../src/diagnose/blank.ts';
import { Engine } from '../../src/engine/engine.ts';
import { blankStretchesOf } from '../../src/filters/blank-stretches.ts';
import { bilinear } from '../../src/filters/resize/index.ts';
import { rawClip, shapeOf } from '../support/clips.ts';
import { examined } from '../support/findings.ts';
import { ffmpeg } from '../support/tools.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

const SIZE = 's=256x144:r=25';
const SCENE = `testsrc2=${SIZE}`;
const plain = (colour: string) => `color=${colour}:${SIZE}`;
const text = (words: string, x = '16', y = '12') =>
  `drawtext=text='${words}':x=${x}:y=${y}:fontsize=14:fontcolor=white`;
const RECORDER = `${text('PLAY')},${text('SP 0.00.%{n}', '150', '118')},gblur=sigma=0.7,noise=alls=8:allf=t`;
const SNOW = `${plain('gray')},noise=c0s=100:c0f=t`;

/** Parts of so many frames, one after another. */
function tape(...parts: [source: string, frames: number][]) {
  const chains = parts.map(
    ([source, frames], index) => `${source},trim=end_frame=${frames},format=yuv420p[p${index}];`,
  );
  const graph = `${chains.join('')}${parts.map((_, index) => `[p${index}]`).join('')}concat=${parts.length}`;
  return rawClip(shapeOf('YUV420P8', 256, 144), ffmpeg(['-filter_complex', graph, '-f', 'rawvideo', '-']));
}

test('blue, black and snow are found to the frame, under a recorder’s text too', async () => {
  const clip = tape(
    [`${plain('blue')},${RECORDER}`, 20],
    [SCENE, 10],
    [`${SNOW},scale=96:144,scale=256:144,setsar=1,${text('PLAY')}`, 15],
    [SCENE, 10],
    [`${plain('0x0a0a0a')},${RECORDER}`, 25],
    [SCENE, 10],
    [SNOW, 5],
    [SCENE, 2],
    [`${plain('0x2030b0')},drawbox=w=30:t=fill,${text('NO SIGNAL', '90', '66')}`, 20],
  );
  const stretches = [
    { first: 0, last: 19, screen: 'blue' },
    { first: 30, last: 44, screen: 'snow' },
    { first: 55, last: 79, screen: 'black' },
    { first: 90, last: 116, screen: 'blue' },
  ];
  for (const each of [clip, bilinear({ clip, format: 'YUV411P10' }), bilinear({ clip, format: 'RGB24' })]) {
    expect(await blankStretchesOf(each).read({ engine })).toEqual(stretches);
  }
  const { found } = await examined(engine, blank, clip);
  expect(found).toMatchObject({ sure: false, cuts: stretches.map(({ first, last }) => [first, last]) });
});

test('a fade, a night, a lamp, a title, the sky and gravel are pictures', async () => {
  const lamp = "geq='16+200*exp(-hypot(X-40,Y-30)/9)':128:128";
  const pictures = [
    `${SCENE},fade=out:0:12`,
    `${SCENE},hue=s=0.05,lutyuv=y=16+val/16,noise=alls=4:allf=t`,
    `${plain('black')},trim=end_frame=1,${lamp},loop=-1:1`,
    `${plain('black')},${text('The End', '100', '66')}`,
    plain('0x70a8f0'),
    `${plain('gray')},noise=c0s=100,gblur=sigma=1,scroll=h=0.004`,
  ];
  const clip = tape(
    ...pictures.flatMap((source): [string, number][] => [
      [SCENE, 10],
      [source, 40],
    ]),
  );
  expect(await blankStretchesOf(clip).read({ engine })).toEqual([]);
});

test('a video that is all blank has nothing to cut', async () => {
  const { found } = await examined(engine, blank, tape([plain('blue'), 10]));
  expect([found?.title, found?.cuts]).toEqual(['No picture', undefined]);
});
