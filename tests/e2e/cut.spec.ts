import { readFileSync, writeFileSync } from 'node:fs';
import { makeNumbered } from '../support/numbered.ts';
import { playedByMpv, span } from '../support/playback.ts';
import { ffmpeg } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';
import type { Studio } from './support/studio.ts';

const box = (studio: Studio, name: string) => studio.page.getByRole('textbox', { name, exact: true });

/** The kept ranges, as in "0-9 20-29". */
async function rangesOf(studio: Studio) {
  const boxes = studio.page.getByRole('textbox', { name: /frame of range/ });
  const frames = await boxes.evaluateAll((inputs) => inputs.map((input) => (input as HTMLInputElement).value));
  return frames.join(' ').replace(/(\d+) (\d+)/g, '$1-$2');
}

test('cuts by keyboard and by dragging, shows where a copy snaps, and exchanges lists', async ({
  studio,
  page,
  scratch,
}) => {
  const shots = ['testsrc2', 'smptebars', 'testsrc'].map((name) => `${name}=s=320x180:d=2,setsar=1[${name}]`).join(';');
  const sound = "aevalsrc='if(gt(t,3),0.8*sin(2000*t))':d=6";
  const video = scratch.path('shots.mkv');
  ffmpeg([
    '-filter_complex',
    `${shots};[testsrc2][smptebars][testsrc]concat=3;${sound}`,
    ...'-pix_fmt yuv420p -c:v libx264 -g 40 -sc_threshold 0 -bf 0 -c:a flac'.split(' '),
    video,
  ]);
  await studio.open(video);
  await studio.workspace('Cut');
  const expectRanges = (ranges: string) => expect.poll(() => rangesOf(studio)).toBe(ranges);
  const timeline = page.getByRole('slider', { name: 'Timeline' });

  await expect(page.getByText('2 scene changes')).toBeVisible();
  const wave = timeline.locator('[data-lane=sound] path');
  await expect(wave).toHaveAttribute('d', /^M1 15\.7V16\.3.*V30\.3$/);
  await studio.press('n', 's', 'n', 's');
  await expectRanges('0-49 50-99 100-149');
  await studio.press('Alt+ArrowUp', 'Shift+N', 'Delete');
  await expectRanges('0-49 100-149');
  await studio.button('Play range 2 earlier').click();
  await expectRanges('100-149 0-49');

  await page.getByRole('checkbox', { name: 'Copy without re-encoding' }).check();
  await expect(page.getByText('A copy keeps 80 to 149.')).toBeVisible();
  await expect(page.getByText('A copy keeps 0 to 79.')).toBeVisible();

  const { x, y, width } = (await timeline.boundingBox())!;
  await page.mouse.move(x + width / 3 - 2, y + 70);
  await page.mouse.down();
  await page.mouse.move(x + width / 4, y + 70);
  // However long a drag rests, it is one edit.
  await page.evaluate(() => void (performance.now = Date.now));
  await page.mouse.move(x + width / 5, y + 70);
  await page.mouse.up();
  await expectRanges('100-149 0-29');
  await studio.press('Control+z');
  await expectRanges('100-149 0-49');

  // Four times magnified about frame 120, the middle of the timeline is frame 109.
  await studio.goTo(120);
  await studio.press('ArrowUp', 'ArrowUp');
  await page.mouse.click(x + width / 2, y + 8);
  await expect(timeline).toHaveAttribute('aria-valuenow', '109');
  await studio.press('[');
  await expect(timeline).toHaveAttribute('aria-valuenow', '80');

  writeFileSync(
    scratch.path('cut.avs'),
    '\ufeffTrim(10,19)++Trim(125,0)\r\nTrim(25,49)++Trim(0,-5) # short\r\n',
    'utf16le',
  );
  writeFileSync(scratch.path('names.txt'), 'Café\n<b>Two</b>\n', 'latin1');
  await studio.choose([scratch.path('names.txt'), scratch.path('cut.avs')], studio.button('Import'));
  await expectRanges('10-19 125-149');
  await expect(box(studio, 'Name of chapter 2')).toHaveValue('<b>Two</b>');
  const codePage = page.getByRole('combobox', { name: 'read names.txt as' });
  await codePage.selectOption('Cyrillic (windows-1251)');
  await expect(box(studio, 'Name of chapter 1')).toHaveValue('Cafй');
  await codePage.selectOption('Western European (windows-1252)');
  await expect(box(studio, 'Name of chapter 1')).toHaveValue('Café');
  await box(studio, 'Frame of chapter 2').fill('130');
  await studio.press('Enter');
  await studio.expectAccessible();
  await studio.goTo(140);
  await studio.press('c');
  await expect(box(studio, 'Name of chapter 3')).toBeFocused();
  await studio.button('Undo').click();

  await studio.button('Save a list').click();
  await expect(box(studio, 'Preview')).toHaveValue(/^Trim\(0,39\).*Trim\(120,149\)/);
  await studio.button('Done').click();
  await page.getByRole('checkbox', { name: 'Copy without re-encoding' }).uncheck();
  await studio.button('Save a list').click();
  await page.getByRole('combobox', { name: 'Format' }).selectOption('OGM chapters');
  await expect(box(studio, 'Preview')).toHaveValue(/CHAPTER02=/);
  await studio.download(scratch.path('out.txt'), () => studio.button('Save').click());
  expect(readFileSync(scratch.path('out.txt'), 'utf8')).toBe(
    'CHAPTER01=00:00:00.000\nCHAPTER01NAME=Café\nCHAPTER02=00:00:00.600\nCHAPTER02NAME=<b>Two</b>\n',
  );
  await page.getByRole('combobox', { name: 'Format' }).selectOption('Keyframes (qpfile)');
  await box(studio, 'Rate of the result').fill('50');
  await expect(box(studio, 'Preview')).toHaveValue('0 K\n20 K\n30 K\n');
  await studio.button('Done').click();

  writeFileSync(scratch.path('t.txt'), '[info]\noutputfps=5\n[edition1]\nordered=1\n1chapter=2\n');
  await studio.choose([scratch.path('t.txt')], studio.button('Import'));
  await expect(page.getByText('t.txt: its chapters')).toBeVisible();
  await studio.button('Save a list').click();
  await expect(box(studio, 'Preview')).toHaveValue(/Start>00:00:00.400000000<[^]*End>00:00:01.400000000</);
  await studio.button('Done').click();

  await page.getByRole('combobox', { name: 'Line of cut.avs' }).selectOption({ index: 1 });
  await expectRanges('25-49 0-4');
  writeFileSync(scratch.path('bad.avs'), 'Trim(900,999)');
  await studio.choose([scratch.path('bad.avs')], studio.button('Import'));
  await expect(page.getByRole('alert')).toContainText('past the last frame, 149');
  await expectRanges('25-49 0-4');

  // A second list starts afresh, and each use of a range gets its own name, however the ranges are moved.
  const expectChapters = async (text: string) => {
    await studio.button('Save a list').click();
    await page.getByRole('combobox', { name: 'Format' }).selectOption('x264 chapters');
    await expect(box(studio, 'Preview')).toHaveValue(text);
    await studio.button('Done').click();
  };
  writeFileSync(scratch.path('again.avs'), 'Trim(80,119)++Trim(0,39)++Trim(80,119)');
  writeFileSync(scratch.path('again.txt'), 'Late\nEarly\nOnce more\n');
  await studio.choose([scratch.path('again.avs'), scratch.path('again.txt')], studio.button('Import'));
  await expectRanges('80-119 0-39 80-119');
  await expectChapters('00:00:00.000 Late\n00:00:01.600 Early\n00:00:03.200 Once more\n');
  await studio.button('Play range 3 earlier').click();
  await studio.button('Play range 2 earlier').click();
  await studio.button('Remove range 2').click();
  writeFileSync(scratch.path('notes.txt'), 'Buy tapes\nClean the heads\nRing Anna\nMilk\n');
  await studio.choose([scratch.path('notes.txt')], studio.button('Import'));
  await studio.expectStatus('it has 4 lines for 2 chapters');
  await expectChapters('00:00:00.000 Once more\n00:00:01.600 Early\n');
});

test('exports a shared opening once, an episode that links to it, and a play-all file', async ({
  studio,
  page,
  scratch,
}) => {
  await studio.open(makeNumbered(scratch.path('source.ts'), { frames: 60 }));
  await studio.workspace('Cut');
  await studio.goTo(10);
  await studio.press('i');
  await studio.goTo(27);
  await studio.press('o', 'Delete');
  await studio.expectStatus('This is the only range');
  await studio.button('Share this range').click();
  await expect.poll(() => rangesOf(studio)).toBe('0-9 10-27 28-59');

  // A box takes all of a time, or nothing.
  const last = box(studio, 'Last frame of range 2');
  await last.fill('29-30');
  await last.press('Tab');
  await studio.expectStatus('It is still 27.');
  await last.fill('0:01.16');
  await last.press('Enter');
  await box(studio, 'First frame of range 3').fill('30');
  await studio.press('Enter');
  await expect(box(studio, 'Last frame of Opening')).toHaveValue('29');
  const name = await studio.download(scratch.path('Opening.mkv'), () => studio.button('Export it once').click());
  expect(name).toBe('Opening.mkv');
  await expect(page.getByText('Plays from Opening.mkv')).toBeVisible();
  await page.emulateMedia({ colorScheme: 'light' });
  await studio.expectAccessible();

  await studio.button('Export').click();
  await studio.export(scratch.path('1.mkv'));
  expect(playedByMpv(scratch.path('1.mkv'))).toMatchObject({ numbers: span(0, 59), seconds: expect.closeTo(2.4, 3) });

  await studio.button('Play-all').click();
  await studio.choose([scratch.path('1.mkv')], studio.button('Add episodes'));
  await box(studio, 'Skip chapters called').fill('Part 1');
  await studio.download(scratch.path('all.mkv'), () => studio.button('Save').click());
  expect(playedByMpv(scratch.path('all.mkv')).numbers).toEqual(span(10, 59));
});

test('marks joins, changes of shape and damage on the timeline', async ({ studio, page, scratch }) => {
  const broadcast = (aspect: string, start: number) =>
    ffmpeg(
      `-f lavfi -i testsrc2=s=320x240:d=2 -c:v mpeg2video -q:v 3 -g 10 -aspect ${aspect} -output_ts_offset ${start} -f mpegts -`.split(
        ' ',
      ),
    );
  const [narrow, wide] = [broadcast('4:3', 10), broadcast('16:9', 12)];
  const lost = 188 * Math.floor(narrow.length / 188 / 2);
  writeFileSync(scratch.path('a.ts'), Buffer.concat([narrow, wide]));
  writeFileSync(scratch.path('b.ts'), Buffer.concat([narrow.subarray(0, lost), narrow.subarray(lost + 188 * 8)]));
  await studio.choose([scratch.path('a.ts'), scratch.path('b.ts')]);
  await studio.button('Join').click();
  await expect(page.getByTitle('Frame 100: b.ts starts')).toBeVisible();
  await studio.workspace('Cut');
  await expect(page.locator('[data-lane=damage] path')).toHaveAttribute('d', /^M1\d{3} /);
  for (const told of ['Shape changes from 4:3 to 16:9', 'b.ts starts', 'Damaged']) {
    await studio.press('PageDown');
    await expect(page.getByRole('region', { name: 'Playback and cutting' })).toContainText(`· ${told}`);
  }
});
