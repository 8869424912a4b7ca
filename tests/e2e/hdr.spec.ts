import { ffmpeg } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

test('offers to convert an HDR source, and only such a source', async ({ studio, scratch, page }) => {
  const [hdr, sdr] = [scratch.path('hdr.mkv'), scratch.path('sdr.mkv')];
  const picture = ['-f', 'lavfi', '-i', 'testsrc2=s=160x120:d=0.2', '-pix_fmt', 'yuv420p10le', '-c:v', 'ffv1'];
  ffmpeg([...picture, '-colorspace', 'bt2020nc', '-color_primaries', 'bt2020', '-color_trc', 'arib-std-b67', hdr]);
  ffmpeg([...picture, sdr]);
  const offer = studio.button('Convert to SDR');

  await studio.open(hdr);
  await offer.click();
  await expect(page.getByText('The steps convert it for ordinary screens.')).toBeVisible();
  await expect(page.getByRole('region', { name: 'Result' })).toContainText('BT.709');
  await studio.settled();
  await page.keyboard.press('Control+z');
  await expect(offer).toBeVisible();

  await studio.open(sdr);
  await expect(offer).toBeHidden();
});
