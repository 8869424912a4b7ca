import { makeNumbered, readNumbers } from '../support/numbered.ts';
import { expect, test } from './support/fixtures.ts';
import { WITH_WEBGPU } from './support/gpu.ts';

test.use(WITH_WEBGPU);

/** Runs in the engine worker. Each device from now on is lost at its fifth download. */
function loseEveryDevice() {
  const { createBuffer } = GPUDevice.prototype;
  const downloads = new WeakMap<GPUDevice, number>();
  GPUDevice.prototype.createBuffer = function (descriptor) {
    const buffer = createBuffer.call(this, descriptor);
    buffer.mapAsync = (...args) => {
      downloads.set(this, (downloads.get(this) ?? 0) + 1);
      if (downloads.get(this) === 5) this.destroy();
      return GPUBuffer.prototype.mapAsync.apply(buffer, args);
    };
    return buffer;
  };
}

test('shows where steps run, remembers the choice, and exports through lost devices', async ({
  studio,
  scratch,
  page,
}) => {
  const input = makeNumbered(scratch.path('tape.mkv'), { frames: 25, fields: 'tff' });
  const steps = page.getByRole('region', { name: 'Steps' });
  const marks = steps.getByRole('listitem').getByTitle(/^Runs on/);
  const choice = (name: string) => steps.getByRole('radio', { name });

  await studio.open(input);
  for (const search of ['bwdif', 'RemoveGrain']) await studio.addStep(search);
  await expect(marks).toHaveText(['CPU', 'CPU']);
  await expect(marks.first()).toHaveAttribute('title', /imitated GPU/);
  await choice('GPU').check();
  await expect(marks).toHaveText(['GPU', 'CPU']);
  await expect(steps.getByText('only imitates a graphics card')).toBeVisible();
  await studio.settled();
  await studio.expectAccessible();

  await page.reload();
  await studio.open(makeNumbered(scratch.path('second.mkv'), { frames: 24, fields: 'tff' }));
  for (const worker of page.workers()) if (worker.url().includes('session')) await worker.evaluate(loseEveryDevice);
  await studio.addStep('bwdif');
  await expect(choice('GPU')).toBeChecked();
  await expect(marks).toHaveText(['GPU']);

  const output = scratch.path('out.mkv');
  await studio.button('Export').click();
  await studio.download(output, () => studio.button('Start export').click());
  expect(readNumbers(output)).toEqual([...Array(48).keys()]);
  await studio.button('Done').click();
  await expect(steps.getByText('kept failing')).toBeVisible();
  await expect(marks).toHaveText(['CPU']);
  await studio.button('Try it again').click();
  await expect(marks).toHaveText(['GPU']);
});
