import { afterAll, expect, it } from 'vitest';
import { openSource } from '../../src/media/open-source.ts';
import { waveformOf } from '../../src/media/waveform.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { engine } from '../../src/studio/services/session.ts';
import { makeNumbered } from '../support/numbered.ts';
import { scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);

it('puts each sound at its time, across batches', async () => {
  const beeps = [0.5, 29.995, 33.25];
  const encode = ['-c:v', 'ffv1', '-c:a', 'pcm_s16le'];
  using source = await openSource(
    await openPath(makeNumbered(folder.path('a.mkv'), { frames: 35, rate: '1', beeps, encode })),
  );
  let peaks: Uint8Array = new Uint8Array();
  for await (peaks of waveformOf(source, source.info.streams[1], (work) => engine.withJob({}, work)));
  expect(peaks).toHaveLength(35 * 200);
  expect([...peaks.keys()].filter((index) => peaks[index] > 150)).toEqual([100, 101, 5999, 6000, 6650, 6651]);
});
