import { ffmpeg } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

test('a finding counts as fixed only while a step or the script really fixes it', async ({ studio, scratch, page }) => {
  const tape = scratch.path('tape.mkv');
  const filmed = 'testsrc2=s=160x120:r=50:d=1,scroll=h=0.02,interlace=bff:off,setfield=tff';
  ffmpeg(['-f', 'lavfi', '-i', filmed, '-c:v', 'ffv1', tape]);
  await studio.open(tape);
  const [apply, fixed] = [studio.button('Apply fix'), page.getByText('The fix is in the steps.')];
  const offered = page.getByRole('checkbox', { name: 'Interlaced' });
  await expect(offered).toBeChecked();
  await apply.click();
  await expect(fixed).toBeVisible();

  await page.getByRole('checkbox', { name: 'Use Deinterlace' }).uncheck();
  await apply.click();
  await expect(page.getByRole('checkbox', { name: 'Use Deinterlace' })).toBeChecked();

  await studio.button(/^Deinterlace/).click();
  const order = page.getByLabel('Frame rate and field order');
  await order.selectOption({ label: 'Double rate, order from the file' });
  await expect(offered).toBeVisible();
  await order.selectOption({ label: 'Double rate, top field first' });
  await studio.button('Use the measured order').click();
  await expect(fixed).toBeVisible();

  await studio.button('Show as script').click();
  await studio.button('Replace the steps with it').click();
  const editor = page.getByRole('textbox', { name: 'Script' });
  await expect(editor).toContainText("field: 'auto'");
  await studio.workspace('Restore');
  await expect(studio.result).toContainText('50 frames/s');
  await expect(fixed).toBeVisible();
  await expect(offered).toBeHidden();

  await studio.workspace('Script');
  // Typing over coloured text makes Chromium try an inline style, which the page's policy refuses with an error.
  await editor.press('ControlOrMeta+A');
  await studio.press('Delete');
  await editor.fill('source.bwdif.Bwdif().setOutput();');
  await studio.press('Enter');
  await editor.pressSequentially('source');
  await expect(page.getByRole('option', { name: /^source/ })).toBeVisible();
  await studio.press('Enter');
  await expect(editor.locator('.cm-line')).toHaveCount(3);
  await studio.button('Plugins').click();
  await studio.button('Add the example').click();
  await expect(page.getByRole('dialog')).toContainText('reweave-plugin-retro');
  await studio.press('Escape');
  await studio.workspace('Restore');
  await expect(page.getByText('The script does not fix this')).toBeVisible();
  await expect(offered).toBeHidden();
});

test('a step applies to a scene and to marked frames, and a turned clip is cropped as it is shown', async ({
  studio,
  scratch,
  page,
}) => {
  const [plain, phone, output] = ['plain.mp4', 'phone.mp4', 'out.mkv'].map((name) => scratch.path(name));
  const levels = [40, 90, 60];
  const scenes = `color=s=64x48:d=1.2,geq=lum='if(lt(N,10),${levels[0]},if(lt(N,20),${levels[1]},${levels[2]}))':cb=128:cr=128`;
  ffmpeg(['-f', 'lavfi', '-i', `${scenes},drawbox=w=8:c=white:t=fill`, '-qp', '0', plain]);
  // Turned clockwise, the white bar on the left is shown at the top.
  ffmpeg(['-i', plain, '-c', 'copy', '-metadata:s:v', 'rotate=270', phone]);
  await studio.open(phone);
  await studio.addStep('std.Crop');
  await page.getByRole('textbox', { name: 'Top', exact: true }).fill('8 px');
  await expect(studio.result).toContainText('56 × 48');
  await page.getByRole('radio', { name: 'Ranges' }).check();
  await expect(page.getByRole('alert')).toContainText('cannot apply to ranges');
  await page.getByRole('radio', { name: 'All', exact: true }).check();

  await studio.addStep('std.Invert');
  await page.getByRole('radio', { name: 'Ranges' }).check();
  await studio.goTo(14);
  await studio.button('This scene').click();
  await expect(page.getByRole('textbox', { name: "Last frame of the step's range 1" })).toHaveValue('19');
  await studio.goTo(25);
  await studio.button('From here').click();
  await studio.goTo(26);
  await studio.button('To here').click();
  await expect(page.getByRole('slider', { name: 'Timeline' })).toContainText('2. Invert');
  await studio.goTo(5);
  await studio.button('Keep from here').click();
  await studio.settled();
  await studio.expectAccessible();

  await studio.button('Export').click();
  await studio.export(output, 'Archive');
  const corner = ['-vf', 'extractplanes=y,crop=1:1:0:0', '-f', 'rawvideo', '-'];
  const inverted = (n: number) => (n >= 10 && n <= 19) || n === 25 || n === 26;
  const expected = Array.from({ length: 30 }, (_, n) =>
    Math.abs(255 * Number(inverted(n)) - levels[Math.floor(n / 10)]),
  );
  expect([...ffmpeg(['-noautorotate', '-i', output, ...corner])]).toEqual(expected.slice(5));
});

test('a fault of the sound is heard, fixed and undone', async ({ studio, scratch, page }) => {
  const [tape, output] = ['tape.mkv', 'out.mkv'].map((name) => scratch.path(name));
  const inputs = ['color=s=64x48:r=5:d=2', 'aevalsrc=0.4*sin(2*PI*(330+110*floor(4*t))*t)|0:d=2'];
  ffmpeg([...inputs.flatMap((input) => ['-f', 'lavfi', '-i', input]), '-c:v', 'ffv1', '-c:a', 'pcm_s16le', tape]);
  await studio.open(tape);
  const finding = page.getByRole('checkbox', { name: 'Sound on the left only' });
  await expect(finding).toBeChecked();
  await studio.button('After').click();
  await expect(page.getByRole('progressbar', { name: 'Preparing the sound' })).toBeHidden();
  await expect(page.getByRole('group', { name: 'Diagnosis' }).getByRole('status')).toHaveCount(0);
  await studio.expectAccessible();
  await studio.button('Apply fix').click();
  await expect(page.getByText('The fix is in the steps.')).toBeVisible();
  await studio.button('Undo').click();
  await expect(finding).toBeChecked();
  await studio.button('Redo').click();
  await studio.button('Export').click();
  await studio.export(output);
  const right = new Int16Array(
    new Uint8Array(ffmpeg(['-i', output, '-af', 'pan=mono|c0=c1', '-f', 's16le', '-'])).buffer,
  );
  expect(right.reduce((peak, sample) => Math.max(peak, sample)) / 2 ** 15).toBeCloseTo(0.4, 1);
});
