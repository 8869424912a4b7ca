import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Edition } from '../../src/matroska/model.ts';
import {
  addChapters,
  chapterAt,
  chapterNamer,
  marksOf,
  moveChapter,
  removeChapter,
  renameChapter,
} from '../../src/studio/state/chapter-marks.ts';

const times = Array.from({ length: 301 }, (_, n) => (n * 1001) / 30_000);
const at = (frame: number, title: string) => chapterAt(times, { frame }, title);
const listed = (editions: Edition[]) => marksOf(editions, times).map(({ frame, title }) => `${frame} ${title}`);

test('an edit on the timeline keeps what the timeline does not show', () => {
  const playlist = { ordered: true, default: true, chapters: [{ ...at(0, 'Played'), end: 1e9 }] };
  const names = [{ text: 'One', languages: ['en'] }, { text: 'Eins' }];
  const chapters = [
    { ...at(0, ''), uid: 7n, names, children: [at(10, 'Inner')] },
    { ...at(50, 'Secret'), hidden: true },
  ];
  const editions: Edition[] = [structuredClone(playlist), { uid: 3n, chapters }];
  renameChapter(editions, marksOf(editions, times)[0], 'First');
  moveChapter(editions, times, marksOf(editions, times)[1], 15);
  expect(listed(editions)).toEqual(['0 First', '15 Inner']);
  expect(editions).toMatchObject([
    playlist,
    {
      uid: 3n,
      chapters: [
        { uid: 7n, names: [{ text: 'First', languages: ['en'] }, { text: 'Eins' }], children: [{ start: 501e6 }] },
        { hidden: true },
      ],
    },
  ]);
});

test('chapters stay on their frames, with names of their own and no gap or overlap', () => {
  const edit = fc.tuple(fc.constantFrom('add', 'move', 'remove'), fc.nat(), fc.nat(299));
  fc.assert(
    fc.property(fc.array(edit), (edits) => {
      const tiled = [0, 100, 200].map((frame, n) => ({
        ...at(frame, `Chapter 0${n + 1}`),
        end: at(frame + 100, '').start,
      }));
      const editions: Edition[] = [{ chapters: tiled }];
      const frames = new Map(marksOf(editions, times).map(({ frame, title }) => [title, frame]));
      for (const [kind, pick, frame] of edits) {
        const marks = marksOf(editions, times);
        const mark = marks[pick % marks.length];
        if (kind === 'add' || !mark) {
          const title = chapterNamer([...frames.keys()])();
          expect([...frames.keys()].map((name) => name.replace(' 0', ' '))).not.toContain(title);
          addChapters(editions, times, [at(frame, title)]);
          frames.set(title, frame);
        } else if (kind === 'move') {
          moveChapter(editions, times, mark, frame);
          frames.set(mark.title, frame);
        } else {
          removeChapter(editions, times, mark);
          frames.delete(mark.title);
        }
      }
      expect(new Map(marksOf(editions, times).map(({ frame, title }) => [title, frame]))).toEqual(frames);
      editions.at(0)?.chapters.forEach(({ end }, index, all) => {
        if (end !== undefined && index + 1 < all.length) expect(end).toBe(all[index + 1].start);
      });
    }),
  );
});
