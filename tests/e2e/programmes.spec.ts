import { ffmpeg, ffprobe } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

test("another of a broadcast's programmes is chosen, exported with its own sound, and undone", async ({
  studio,
  page,
  scratch,
}) => {
  const [path, output] = ['channels.ts', 'news.mkv'].map((name) => scratch.path(name));
  const inputs = ['testsrc2=s=320x240:d=1', 'sine=d=1:r=48000', 'smptebars=s=256x144:d=1', 'sine=d=1:r=32000'];
  ffmpeg([
    ...inputs.flatMap((input) => ['-f', 'lavfi', '-i', input]),
    ...'-map 0 -map 1 -map 2 -map 3 -program title=Films:st=0:st=1 -program title=News:st=2:st=3'.split(' '),
    path,
  ]);
  await studio.open(path);
  const source = page.getByRole('region', { name: 'Source' });
  await expect(source).toContainText('This is 1 (Films)');
  await source.getByRole('combobox', { name: 'Programme' }).selectOption('News');
  await expect(source).toContainText('This is 2 (News)');
  await studio.button('Export').click();
  await studio.export(output);
  expect(ffprobe(output, '-show_streams').streams).toMatchObject([{ width: 256 }, { sample_rate: '32000' }]);
  await studio.button('Undo').click();
  await expect(source.getByRole('combobox', { name: 'Programme' }).locator(':checked')).toHaveText('Films');
});
