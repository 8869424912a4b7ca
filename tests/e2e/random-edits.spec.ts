// A careless user edits at random. A plain model says what the screen must show, and then what the file must hold.
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { makeNumbered, readNumbers } from '../support/numbered.ts';
import { span } from '../support/playback.ts';
import { ffmpeg, ffprobe, run } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';
import { withOpenPicker } from './support/pickers.ts';
import type { Studio } from './support/studio.ts';

const FRAMES = 100;
const FRAME_MS = 40;
const ROUNDS = 2;

interface Model {
  ranges: [number, number][];
  chapters: { frame: number; title: string }[];
  inverted: boolean;
  /** As the box shows it. */
  language: string;
  subtitleDelay: number;
  keepsSound: boolean;
}

const LANGUAGES: Record<string, string> = { English: 'en', Cantonese: 'yue', Tagalog: 'tl', German: 'de' };
const DELAYS: [string, number][] = [
  ['0,2s', 200],
  ['-120 ms', -120],
  ['1,000', 1000],
];

/** Gives the model after the edit, or nothing if the edit does not apply. `dice` gives a number below its argument. */
type Edit = (studio: Studio, model: Model, dice: (sides: number) => number) => Promise<Partial<Model> | undefined>;

const box = (studio: Studio, name: string) => studio.page.getByLabel(name, { exact: true });
const sorted = (chapters: Model['chapters']) => chapters.toSorted((a, b) => a.frame - b.frame);
const everything = ({ ranges }: Model): Model['ranges'] => (ranges.length > 0 ? ranges : [[0, FRAMES - 1]]);
const trackRow = (studio: Studio, codec: string) =>
  studio.page.getByRole('table', { name: 'Tracks' }).getByRole('row').filter({ hasText: codec });

/** Key by key, since what is typed on the way must not be what stays. */
async function type(studio: Studio, name: string, text: string) {
  await box(studio, name).selectText();
  await box(studio, name).pressSequentially(text);
  await box(studio, name).blur();
}

async function show(studio: Studio, workspace: string, pane?: string) {
  await studio.workspace(workspace);
  if (pane) await studio.page.getByRole('radio', { name: new RegExp(`^${pane}`) }).check();
  else await studio.button(workspace === 'Cut' ? 'Split' : 'Add step').waitFor();
}

async function showSubtitles(studio: Studio) {
  await show(studio, 'Tracks', 'Tracks');
  await trackRow(studio, 'subs.srt').getByRole('button').last().click();
}

const EDITS: Record<string, Edit> = {
  async 'split a range'(studio, model, dice) {
    const ranges = everything(model);
    const index = dice(ranges.length);
    const [first, last] = ranges[index];
    if (first === last) return undefined;
    const frame = first + 1 + dice(last - first);
    await show(studio, 'Cut');
    await studio.goTo(frame);
    await studio.press('s');
    return { ranges: ranges.toSpliced(index, 1, [first, frame - 1], [frame, last]) };
  },
  async 'remove a range'(studio, { ranges }, dice) {
    if (ranges.length === 0) return undefined;
    const index = dice(ranges.length);
    await show(studio, dice(2) ? 'Cut' : 'Restore');
    await studio.button(`Remove range ${index + 1}`).click();
    return ranges.length > 1 ? { ranges: ranges.toSpliced(index, 1) } : undefined;
  },
  async 'swap two ranges'(studio, { ranges }, dice) {
    if (ranges.length < 2) return undefined;
    const index = dice(ranges.length - 1);
    await show(studio, 'Cut');
    await studio.button(`Play range ${index + 1} later`).click();
    return { ranges: ranges.toSpliced(index, 2, ranges[index + 1], ranges[index]) };
  },
  async 'shorten a range by a time'(studio, { ranges }, dice) {
    if (ranges.length === 0) return undefined;
    const index = dice(ranges.length);
    const [first, last] = ranges[index];
    const frame = Math.max(first, last - 1 - dice(8));
    await show(studio, 'Cut');
    await type(studio, `Last frame of range ${index + 1}`, `${(frame * FRAME_MS) / 1000}s`);
    return { ranges: ranges.with(index, [first, frame]) };
  },
  async 'add a chapter'(studio, { chapters }, dice) {
    const frame = dice(FRAMES);
    if (chapters.some((chapter) => chapter.frame === frame)) return undefined;
    await show(studio, dice(2) ? 'Cut' : 'Restore');
    await studio.goTo(frame);
    await studio.press('c');
    const title = await studio.page.locator('input:focus').inputValue();
    expect(chapters.map((chapter) => chapter.title)).not.toContain(title);
    await studio.press('Enter');
    return { chapters: sorted([...chapters, { frame, title }]) };
  },
  async 'rename a chapter'(studio, { chapters }, dice) {
    if (chapters.length === 0) return undefined;
    const [index, title] = [dice(chapters.length), `<é> & ${dice(1000)}`];
    await (dice(2) ? show(studio, 'Cut') : show(studio, 'Tracks', 'Chapters'));
    await type(studio, `Name of chapter ${index + 1}`, title);
    return { chapters: chapters.with(index, { ...chapters[index], title }) };
  },
  async 'remove a chapter'(studio, { chapters }, dice) {
    if (chapters.length === 0) return undefined;
    const index = dice(chapters.length);
    await (dice(2) ? show(studio, 'Cut') : show(studio, 'Tracks', 'Chapters'));
    await studio.button(`Remove chapter ${index + 1}`).click();
    return { chapters: chapters.toSpliced(index, 1) };
  },
  async 'switch the step'(studio, { inverted }) {
    await show(studio, 'Restore');
    await stepSwitch(studio).setChecked(!inverted);
    return { inverted: !inverted };
  },
  async 'switch the sound'(studio, { keepsSound }) {
    await show(studio, 'Tracks', 'Tracks');
    await trackRow(studio, 'FLAC').getByRole('checkbox').setChecked(!keepsSound);
    return { keepsSound: !keepsSound };
  },
  async 'type a language'(studio, _, dice) {
    const language = Object.keys(LANGUAGES)[dice(4)];
    await showSubtitles(studio);
    await type(studio, 'Language', language);
    return { language };
  },
  async 'type a delay'(studio, _, dice) {
    const [text, subtitleDelay] = DELAYS[dice(DELAYS.length)];
    await showSubtitles(studio);
    await type(studio, 'Delay', text);
    return { subtitleDelay };
  },
  async 'type nonsense'(studio, _, dice) {
    const [name, text] = dice(2) ? ['Delay', '2-3'] : ['Language', 'Catfish'];
    await showSubtitles(studio);
    await type(studio, name, text);
    await expect(box(studio, name)).toHaveAttribute('aria-invalid', 'true');
    await box(studio, name).press('Escape');
    await box(studio, name).blur();
    return undefined;
  },
};

const stepSwitch = (studio: Studio) => studio.page.getByRole('checkbox', { name: 'Use Invert' });

async function expectScreen(studio: Studio, model: Model) {
  const values = (name: RegExp) =>
    studio.page.getByLabel(name).evaluateAll((boxes) => boxes.map((each) => (each as HTMLInputElement).value));
  await show(studio, 'Cut');
  await expect.poll(() => values(/^(First|Last) frame of range/)).toEqual(model.ranges.flat().map(String));
  expect(await values(/^(Name|Frame) of chapter/)).toEqual(
    model.chapters.flatMap(({ title, frame }) => [title, String(frame)]),
  );
  await show(studio, 'Restore');
  await expect(stepSwitch(studio)).toBeChecked({ checked: model.inverted });
  await showSubtitles(studio);
  await expect(box(studio, 'Language')).toHaveValue(model.language);
  await expect(box(studio, 'Delay')).toHaveValue(String(model.subtitleDelay || ''));
  await expect(trackRow(studio, 'FLAC').getByRole('checkbox')).toBeChecked({ checked: model.keepsSound });
}

function expectFile(path: string, model: Model) {
  const played = everything(model).flatMap(([first, last]) => span(first, last));
  // Inverting the bars flips every bit of a frame's number but the lowest, which is scrambled by the next.
  expect(readNumbers(path)).toEqual(played.map((frame) => (model.inverted ? frame ^ 0xffe : frame)));

  const chapters = model.chapters.flatMap(({ frame, title }, index) => {
    const kept = span(frame, (model.chapters.at(index + 1)?.frame ?? FRAMES) - 1).find((n) => played.includes(n));
    return kept === undefined ? [] : [{ frame: played.indexOf(kept), title }];
  });
  const found: { start_time: string; tags: { title: string } }[] = ffprobe(path, '-show_chapters').chapters;
  expect(
    found.map(({ start_time, tags }) => ({ frame: Math.round((Number(start_time) * 1000) / FRAME_MS), ...tags })),
  ).toEqual(sorted(chapters));

  const { tracks } = JSON.parse(run('mkvmerge', ['-J', path]).stdout);
  expect(tracks).toMatchObject([
    { type: 'video' },
    ...(model.keepsSound ? [{ type: 'audio' }] : []),
    { type: 'subtitles', properties: { language_ietf: LANGUAGES[model.language] } },
  ]);

  // Each frame has a line that names it, and that is on screen with the frame that the delay puts it on.
  const lines = String(ffmpeg(['-copyts', '-i', path, '-f', 'srt', '-']));
  const shown = [...lines.matchAll(/:(\d\d),(\d{3}) --> .*\n(\d+)/g)].map(([, seconds, ms, line]) => [
    played[Math.floor((Number(seconds) * 1000 + Number(ms)) / FRAME_MS)],
    Number(line) + model.subtitleDelay / FRAME_MS,
  ]);
  const covered = played.filter(
    (n) => n >= model.subtitleDelay / FRAME_MS && n < FRAMES + model.subtitleDelay / FRAME_MS,
  );
  expect(shown.filter(([frame]) => frame !== undefined)).toEqual(covered.map((frame) => [frame, frame]));
}

test('exports what the screen shows after random edits, undos and reloads', async ({ studio, page, scratch }) => {
  const clock = (ms: number) => `00:00:${(ms / 1000).toFixed(3).padStart(6, '0').replace('.', ',')}`;
  const cues = span(0, FRAMES - 1).map(
    (n) => `${n + 1}\n${clock(n * FRAME_MS + 10)} --> ${clock(n * FRAME_MS + 30)}\n${n}\n`,
  );
  writeFileSync(scratch.path('subs.srt'), cues.join('\n'));
  writeFileSync(
    scratch.path('own.txt'),
    ['CHAPTER01=0:00:00.000', 'CHAPTER01NAME=One', 'CHAPTER02=0:00:02.000', 'CHAPTER02NAME=Two'].join('\n'),
  );
  const encode = ['-c:v', 'libx264', '-preset', 'ultrafast', '-g', '10', '-c:a', 'flac'];
  const plain = makeNumbered(scratch.path('plain.mkv'), { frames: FRAMES, encode });
  run('mkvmerge', ['-o', scratch.path('tape.mkv'), '--chapters', scratch.path('own.txt'), plain]);

  await withOpenPicker(page, [scratch.path('tape.mkv'), scratch.path('subs.srt')]);
  await studio.button('Open files').click();
  await studio.addStep('std.Invert');
  await showSubtitles(studio);
  await type(studio, 'Language', 'English');
  await studio.reload();

  const chapters = [
    { frame: 0, title: 'One' },
    { frame: 50, title: 'Two' },
  ];
  let history: Model[] = [
    { ranges: [], chapters, inverted: true, language: 'English', subtitleDelay: 0, keepsSound: true },
  ];
  let at = 0;
  const moves = [...Object.keys(EDITS), 'split a range', 'split a range', 'undo', 'undo', 'undo and redo'];
  const round = fc.tuple(
    fc.shuffledSubarray(moves, { minLength: moves.length }),
    fc.infiniteStream(fc.noBias(fc.nat())),
  );
  for (const [index, [order, numbers]] of fc
    .sample(round, { seed: Number(process.env.SEED ?? 1), numRuns: ROUNDS })
    .entries()) {
    if (index > 0) {
      await studio.reload();
      [history, at] = [[history[at]], 0];
    }
    for (const move of order) {
      await test.step(move, async () => {
        if (move.startsWith('undo')) {
          if (at === 0) return;
          await studio.button('Undo').click();
          await (move === 'undo' ? at-- : studio.button('Redo').click());
          return;
        }
        const next = {
          ...history[at],
          ...(await EDITS[move](studio, history[at], (sides) => numbers.next().value % sides)),
        };
        if (JSON.stringify(next) !== JSON.stringify(history[at])) history = [...history.slice(0, ++at), next];
      });
    }
    await expectScreen(studio, history[at]);
  }

  await studio.button('Export').click();
  await studio.export(scratch.path('out.mkv'));
  expectFile(scratch.path('out.mkv'), history[at]);
});
