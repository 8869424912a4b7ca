import { difference, noise, samplesOf, shapeOf } from '../support/clips.ts';
import { expect, rawVideo, test } from './support/gpu.ts';

test('Bwdif agrees', async ({ render }) => {
  for (const format of ['YUV420P8', 'GRAY16']) {
    const shape = shapeOf(format, 37, 22);
    const run = { source: rawVideo(shape, noise(shape, 3)), steps: [{ filter: 'bwdif.Bwdif' }] };
    const [gpu, cpu] = [await render(run), await render({ ...run, device: 'cpu' })];
    expect(gpu).toMatchObject({ onGpu: [true], downloads: 6 });
    expect(difference(samplesOf(shape, gpu.raw), samplesOf(shape, cpu.raw)).largest).toBe(0);
  }
});
