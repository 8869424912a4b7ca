import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { TrackType } from '../../src/matroska/model.ts';
import { parseRecipe } from '../../src/project/parse.ts';
import type { Recipe } from '../../src/project/schema.ts';
import { sequenceNames } from '../../src/project/tracks.ts';
import { checkSettings } from '../../src/project/check-settings.ts';
import { type Purpose, purposeOf, PURPOSES, settingsFor } from '../../src/studio/export/purposes.ts';
import { inScreenWords } from '../../src/studio/export/labels.ts';
import { containerOf, outputName, withContainer } from '../../src/studio/export/output-name.ts';
import type { Draft } from '../../src/studio/services/types.ts';
import {
  adopted,
  forCommand,
  withoutCuts,
  withoutFileDetails,
  withReadyPreset,
} from '../../src/studio/share/portable.ts';
import {
  missingNames,
  neededNames,
  tidied,
  withEarlier,
  withFile,
  withLeader,
  withoutFiles,
} from '../../src/studio/state/inputs.ts';
import { fingerprintOf } from '../../src/studio/state/kept-files.ts';
import type { Input } from '../../src/studio/state/project.svelte.ts';
import { rejoined } from '../../src/studio/state/renumber.ts';
import { isDefault, recipeOfRows, type Row, rowsOf, withChanged } from '../../src/studio/tracks/rows.ts';
import { SPLIT_MODES } from '../../src/studio/tracks/split-modes.ts';

const BLANK: Recipe = { version: 2 };
let uids = 0n;

/** Each track is written as its type, and then its language if it has one. */
function input(name: string, ...tracks: string[]): Input {
  const described = tracks.map((text, index) => {
    const [type, language] = text.split(' ') as [TrackType, string?];
    return { number: index + 1, uid: ++uids, type, language, codecId: type, codec: type, extensions: [] };
  });
  return { name, media: { format: 'matroska', info: {}, tags: [], warnings: [], attachments: [], tracks: described } };
}

const edited = (recipe: Recipe, sequences: Input[][], change: (rows: Row[]) => Row[]): Recipe =>
  parseRecipe(tidied({ ...recipe, ...recipeOfRows(recipe, change(rowsOf(recipe, sequences))) }), 'Recipe');

const untick = (place: number) => (rows: Row[]) => rows.with(place, { ...rows[place], kept: false });

const keptOf = (recipe: Recipe, ...inputs: Input[]) =>
  rowsOf(
    recipe,
    inputs.map((each) => [each]),
  ).flatMap((row) => (row.kept ? `${row.input.name} ${row.track.number}` : []));

describe('the list of tracks', () => {
  const film = input('film', 'video', 'audio ja', 'audio de', 'subtitles en');
  const sequences = [[film], [input('dub', 'audio')], [input('signs', 'subtitles')]];

  it('is read back from the recipe as it was written', () => {
    const row = fc.record({ place: fc.nat(5), kept: fc.boolean(), delay: fc.integer({ min: 1, max: 900 }) });
    fc.assert(
      fc.property(fc.array(row, { minLength: 1, maxLength: 8 }), (picks) => {
        const all = rowsOf(BLANK, sequences);
        const wanted = picks.map(({ place, kept, delay }) => ({ ...all[place], kept, settings: { delay } }));
        const rows = rowsOf(
          edited(BLANK, sequences, () => wanted),
          sequences,
        ).filter(({ settings }) => settings.delay);
        const facts = (list: Row[]) => list.map(({ track, kept, settings }) => [track.uid, kept, settings.delay]);
        expect(facts(rows)).toEqual(facts(wanted));
      }),
    );
  });

  it('keeps a tick on its track when the file has them in another order', () => {
    const recipe = edited(BLANK, [[film]], untick(1));
    const reordered = { ...film, media: { ...film.media, tracks: film.media.tracks.toReversed() } };
    expect(keptOf(recipe, reordered)).toEqual(['film 1', 'film 3', 'film 4']);
  });

  it("takes in version 1's choices, and the tracks of a file that is added later", () => {
    const recipe = edited({ version: 1, keep: { audio: [1], tags: false } }, [[film]], (rows) => rows);
    expect(recipe.keep).toEqual({ tags: false });
    expect(keptOf(recipe, film, input('late', 'audio'))).toEqual(['film 1', 'film 3', 'film 4', 'late 1']);
  });

  it('has one default of a kind', () => {
    const recipe = edited(BLANK, sequences, (rows) => withChanged(rows, rows[5].key, { default: true }));
    expect(rowsOf(recipe, sequences).map(isDefault)).toEqual([true, true, true, true, false, true]);
  });
});

describe('a preset', () => {
  const presetOf = (made: Input, change: (rows: Row[]) => Row[]) =>
    withoutCuts(edited(BLANK, [[made]], change), [[made]]);
  const keptBy = (preset: Recipe, other: Input) => keptOf(adopted(BLANK, preset, [[other]]), other);
  const two = input('two', 'video', 'audio', 'audio');
  const [one, three] = [input('one', 'video', 'audio'), input('three', 'video', 'audio', 'audio', 'audio')];

  it('with a track unticked works on files with fewer and with more', () => {
    expect(keptBy(presetOf(two, untick(2)), one)).toEqual(['one 1', 'one 2']);
    expect(keptBy(presetOf(two, untick(2)), three)).toEqual(['three 1', 'three 2', 'three 4']);
    expect(keptBy(presetOf(two, untick(1)), one)).toEqual(['one 1', 'one 2']);
    expect(keptBy({ version: 1, keep: { audio: [1] } }, one)).toEqual(['one 1', 'one 2']);
  });

  it('that is ready puts its repairs on the tracks as they are set up', () => {
    const sequences = [[one], [input('dub', 'audio')]];
    const own = { version: 2 as const, tracks: [{ from: { file: 'dub' }, delay: 120 }, { from: { others: true } }] };
    const steps = [{ filter: 'sound.Dehum' }];
    const fitted = { version: 2 as const, tracks: [{ from: { file: 'dub' }, steps }, { from: { others: true } }] };
    const rows = rowsOf(withReadyPreset(own as Recipe, fitted as Recipe, sequences), sequences);
    expect(rows.filter(({ isMain }) => !isMain).map(({ settings }) => settings)).toEqual([{ delay: 120, steps }]);
    expect(rows.filter(({ settings }) => settings.steps)).toHaveLength(1);
  });

  it('knows a track by its language', () => {
    const preset = presetOf(input('made', 'video', 'audio ja', 'audio de'), untick(2));
    expect(keptBy(preset, input('swapped', 'video', 'audio de', 'audio ja'))).toEqual(['swapped 1', 'swapped 3']);
  });

  it('holds nothing of the files that it was made with, and leaves those of the project that takes it', () => {
    const sequences = [[two, input('next', 'video', 'audio')], [input('dub', 'audio')]];
    const own = edited(
      {
        ...{ version: 2, append: ['next'], attachments: [{ file: 'face.ttf' }], trims: [[1, 2]], title: 'Mine' },
        ...{ matroska: { keepUids: true }, split: { times: [5] }, container: 'mp4' },
        steps: [{ filter: 'std.Invert' }, { filter: 'std.Transpose', ranges: [[1, 1]] }],
      },
      sequences,
      (rows) => withChanged(rows, rows[3].key, { delay: 120 }),
    );
    const preset = withoutCuts(own, sequences);
    expect(preset).toEqual({ version: 2, container: 'mp4', steps: [{ filter: 'std.Invert' }] });
    expect(JSON.stringify(withoutFileDetails(own, sequences))).not.toMatch(/next|dub|face|uid/i);
    const taken = adopted(own, presetOf(two, untick(2)), sequences);
    expect(taken).toMatchObject({ append: ['next'], title: 'Mine', attachments: [{ file: 'face.ttf' }] });
    expect(rowsOf(taken, sequences).map(({ kept, settings }) => [kept, settings.delay])).toEqual([
      [true, undefined],
      [true, undefined],
      [false, undefined],
      [true, 120],
    ]);
  });
});

it('saves a recipe that names the added files, and fits the main one under any name', () => {
  const [film, dub] = [input('film', 'video', 'audio', 'audio'), input('dub', 'audio')];
  const recipe = forCommand({ inputs: ['film', 'dub'], recipe: edited(BLANK, [[film]], untick(1)) }, [[film], [dub]]);
  expect(sequenceNames({ inputs: ['/tapes/film'], recipe })).toEqual([['/tapes/film'], ['dub']]);
  expect(keptOf(recipe, { ...film, name: 'other' }, dub)).toEqual(['other 1', 'other 3', 'dub 1']);
});

describe('the list of files', () => {
  const names = ['a', 'b', 'c', 'd'];
  const start: Draft = {
    inputs: names,
    recipe: { version: 2, tracks: names.map((file) => ({ from: { file }, name: file })) },
    files: names.map((name) => new File([name], name)),
  };

  it('has each file once, and names no other, whatever is joined, moved and removed', () => {
    const step = fc.record({ act: fc.nat(3), name: fc.constantFrom(...names), leader: fc.nat(3) });
    fc.assert(
      fc.property(fc.array(step, { maxLength: 8 }), (steps) => {
        let draft = start;
        for (const { act, name, leader } of steps) {
          const to = draft.inputs.filter((each) => each !== name).at(leader);
          if (!neededNames(draft).includes(name)) continue;
          if (act === 0 && draft.files.length > 1) draft = withoutFiles(draft, [name]);
          else draft = act === 1 ? withEarlier(draft, name) : withLeader(draft, name, to);
          expect(neededNames(draft).sort()).toEqual(draft.files.map((file) => file.name).sort());
          expect(sequenceNames(draft).map(([first]) => first)).toEqual(draft.inputs);
          parseRecipe(draft.recipe, 'Recipe');
        }
      }),
    );
  });

  it('follows a main file that has been renamed', () => {
    const draft = withFile(withLeader(start, 'b', 'a'), 'a', new File(['a'], 'new'));
    expect(sequenceNames(draft)).toEqual([['new', 'b'], ['c'], ['d']]);
    expect(draft.recipe.tracks?.[0]).toEqual({ from: { file: 'new' }, name: 'a' });
  });

  it('misses the pictures of a VobSub index, and lets the index go with them', () => {
    const draft = { ...start, inputs: ['a', 'e.idx'], recipe: BLANK, files: [start.files[0], new File([], 'e.idx')] };
    expect(missingNames(draft)).toEqual(['e.sub']);
    expect(withoutFiles(draft, ['e.sub'])).toEqual({ inputs: ['a'], recipe: BLANK, files: [start.files[0]] });
  });

  it('knows a file by its content', async () => {
    const files = [new File(['one'], 'a'), new File(['one'], 'b'), new File(['two'], 'a')];
    const [first, renamed, other] = await Promise.all(files.map(fingerprintOf));
    expect([first === renamed, first === other]).toEqual([true, false]);
  });
});

describe('joined parts', () => {
  const video = (...parts: string[]) => ({
    parts: parts.map((name, index) => ({ name, firstFrame: 10 * index })),
    times: Float64Array.from({ length: 10 * parts.length + 1 }, (_, n) => n),
  });
  const chapter = (second: number, text: string) => ({ start: second * 1e9, names: [{ text }] });
  const recipe: Recipe = {
    version: 2,
    trims: [[8, 13]],
    steps: [{ filter: 'std.Invert', ranges: [[2, 3]] }],
    editions: [{ chapters: [chapter(2, 'In a'), chapter(12, 'In b')] }],
  };

  it('take their ranges and chapters along when they swap places', () => {
    expect(rejoined(recipe, video('a', 'b'), video('b', 'a'), [])).toMatchObject({
      trims: [
        [0, 3],
        [18, 19],
      ],
      steps: [{ ranges: [[12, 13]] }],
      editions: [{ chapters: [chapter(2, 'In b'), chapter(12, 'In a')] }],
    });
  });

  it('are kept whole when they are new, and leave no step applying to everything when they go', () => {
    const moved = rejoined(recipe, video('a', 'b'), video('b', 'c'), [
      { chapters: [chapter(1, 'Own'), chapter(15, 'In c')] },
    ]);
    expect(moved).toMatchObject({
      trims: [
        [0, 3],
        [10, 19],
      ],
      steps: [{ enabled: false }],
      editions: [{ chapters: [chapter(2, 'In b'), chapter(15, 'In c')] }],
    });
  });
});

describe('the export dialog', () => {
  it('goes from any purpose to any other, and leaves the sound as it is set unless the purpose has its own', () => {
    const start: Recipe = { version: 2, trims: [[0, 9]], size: '9MB', video: { crf: 19 }, audio: { codec: 'aac' } };
    const chosen = (recipe: Recipe, purpose: Purpose) => ({
      ...recipe,
      ...settingsFor(purpose, start.audio, { recipe, available: [] }),
    });
    const purposes = Object.keys(PURPOSES) as Purpose[];
    for (const from of purposes) {
      const recipes = purposes.map((to) => chosen(chosen(start, from), to));
      recipes.forEach(checkSettings);
      expect(recipes.map((recipe) => purposeOf(recipe, recipe.container ?? 'mkv'))).toEqual(purposes);
      expect(recipes.map(({ audio }) => audio?.codec)).toEqual(['aac', 'aac', 'flac', 'pcm', 'aac']);
    }
  });

  it('gives a file the name of what it is', () => {
    expect(['film.MP4', 'film.mka', 'Mr. Bean'].map(containerOf)).toEqual(['mp4', 'mkv', undefined]);
    expect(['film.mp4', 'film.mka', 'v1.2'].map((name) => withContainer(name, 'mkv'))).toEqual([
      'film.mkv',
      'film.mka',
      'v1.2.mkv',
    ]);
    expect(outputName.parse('film.avi')).toBeUndefined();
  });

  it("words a recipe's keys as the screen does", () => {
    expect(inScreenWords('Settings: video.crf does not apply when video.codec is ffv1.')).toBe(
      'Quality (CRF) does not apply when the video codec is ffv1.',
    );
    expect(inScreenWords('my video.mkv is empty.')).toBe('my video.mkv is empty.');
  });

  it('reads all of a split, or none of it', () => {
    const read = (label: string, text: string) =>
      SPLIT_MODES.find((mode) => mode.label === label)?.field?.syntax.parse(text);
    expect(read('Before chapters', '2-3')).toBeUndefined();
    expect(read('Before chapters', '5, 2')).toEqual({ chapters: [2, 5] });
    expect(read('At frames', '1,000')).toBeUndefined();
    expect(read('By size', '4,7 GB')).toEqual({ size: 4.7e9 });
    expect(read('Keep parts, by time', '1:00-2:00, +5 min-')).toEqual({
      parts: [
        { start: 60, end: 120 },
        { start: 300, joined: true },
      ],
    });
    expect(read('Keep parts, by frame', '9-5')).toBeUndefined();
    for (const { start, field } of SPLIT_MODES) {
      parseRecipe({ version: 2, split: start }, 'Recipe');
      if (start && field) expect(field.syntax.parse(field.syntax.format(start))).toEqual(start);
    }
  });
});
