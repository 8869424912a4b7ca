import { ffmpeg, run } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

/** Bursts at uneven times, in the left channel only. */
const bursts = (time: string) => `0.5*exp(-40*mod(${time}+0.2*sin(2.3*${time})+0.1*sin(5.1*${time}),0.6))*sin(4000*t)`;

test('a sound is repaired, watched, lined up and exported', async ({ studio, page, scratch }) => {
  const [video, dub, output] = ['tape.mkv', 'dub.flac', 'out.mkv'].map((name) => scratch.path(name));
  const sound = (wave: string) => ['-f', 'lavfi', '-i', `aevalsrc='${wave}':d=14:s=32000`];
  const pictures = '-f lavfi -i testsrc2=s=160x120:r=10:d=14'.split(' ');
  ffmpeg([
    ...pictures,
    ...sound(`${bursts('t')}+0.05*sin(628*t)|0`),
    ...'-c:v libx264 -preset ultrafast -c:a flac'.split(' '),
    video,
  ]);
  ffmpeg([...sound(bursts('(t+0.25)')), dub]);
  await studio.open(video, dub);

  const panel = page.getByRole('region', { name: 'Sound', exact: true });
  const lanes = page.locator('[data-lane=sound] path');
  const level = async (side: string) =>
    Number(await panel.getByRole('meter', { name: `Peak level, ${side}` }).getAttribute('aria-valuenow'));
  async function addStep(search: string) {
    await studio.button('Add sound step').click();
    await page.getByRole('dialog').getByRole('combobox').fill(search);
    await page.getByRole('dialog').getByRole('option').first().click();
  }
  await studio.button('Spectrum').click();
  await expect(lanes).toHaveCount(2);
  await expect.poll(() => level('L')).toBeGreaterThan(-10);
  expect(await level('R')).toBe(-60);

  await addStep('one side');
  await expect.poll(() => level('R')).toBeGreaterThan(-10);
  await panel.getByLabel('Mono').check();
  await expect(lanes).toHaveCount(1);
  await addStep('reversed phase');
  await expect(panel.getByRole('alert')).toContainText('the sound has no right channel');
  await studio.press('Control+z');
  await addStep('loudness');
  await studio.expectAccessible();
  await studio.button('Play').click();
  await expect(page.getByRole('slider', { name: 'Timeline' })).not.toHaveAttribute('aria-valuenow', '0');
  await studio.button('Pause').click();

  await studio.workspace('Tracks');
  await studio.button(/FLAC.*mono/).click();
  await studio.button('Line up with…').click();
  await studio.expectStatus('Sure');
  await studio.button('Apply').click();
  expect(Math.abs(Number(await page.getByLabel('Delay').inputValue()) - 250)).toBeLessThan(10);

  await studio.button('Export').click();
  await studio.export(output);
  const { stderr } = run('ffmpeg', ['-nostats', '-i', output, ...'-map 0:a:0 -af ebur128 -f null -'.split(' ')]);
  expect(stderr).toMatch(/Audio: flac, 32000 Hz, mono/);
  expect(Number(/Summary:[^]*?I: +(\S+)/.exec(stderr)?.[1])).toBeCloseTo(-23, 0);
});
