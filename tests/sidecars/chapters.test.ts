import { readdirSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import type { Chapter, Edition, SimpleTag } from '../../src/matroska/model.ts';
import { chapterMarks, chaptersToXml, parseChapters, writeChapters } from '../../src/sidecars/chapters.ts';
import { parseSegmentInfo } from '../../src/sidecars/segment-info.ts';
import { parseTags, tagsToXml } from '../../src/sidecars/tags.ts';
import { hasShared } from '../support/shared.ts';
import { run, scratchFolder } from '../support/tools.ts';
import { EXAMPLES, sample, textAt } from './support.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const text = fc.stringMatching(/^[\w <>&"';#\]é日\n\r]{0,12}$/);
const uid = fc.bigInt({ min: 1n, max: 2n ** 64n - 1n });
const time = fc.integer({ min: 0, max: 1e14 });
const language = fc.constantFrom('en', 'de', 'pt-BR', 'und');
const some = <T>(item: fc.Arbitrary<T>) => fc.array(item, { minLength: 1, maxLength: 2 });
const flag = fc.boolean();

function chapter(depth: number): fc.Arbitrary<Chapter> {
  const name = fc.record(
    { text, languages: some(language), countries: fc.constant(['us']) },
    { requiredKeys: ['text'] },
  );
  const segmentUid = fc.uint8Array({ minLength: 16, maxLength: 16 });
  const children = depth > 0 ? some(chapter(depth - 1)) : fc.constant(undefined);
  const fields = { uid, stringUid: text, end: time, hidden: flag, enabled: flag, segmentUid, trackUids: some(uid) };
  return fc.record({ ...fields, start: time, names: some(name), children }, { requiredKeys: ['start', 'names'] });
}

const atom = (inner: string) => `<Chapters><EditionEntry><ChapterAtom>${inner}</ChapterAtom></EditionEntry></Chapters>`;
const START = '<ChapterTimeStart>0:01</ChapterTimeStart>';
const named = (name: string) => atom(`${START}<ChapterDisplay><ChapterString>${name}</ChapterString></ChapterDisplay>`);

describe('chapters', () => {
  it('survive XML', () => {
    const fields = { uid, hidden: flag, default: flag, ordered: flag, names: some(fc.record({ text })) };
    const edition = fc.record({ ...fields, chapters: some(chapter(2)) }, { requiredKeys: ['chapters'] });
    fc.assert(
      fc.property(some(edition), (editions) => {
        expect(parseChapters('a.xml', chaptersToXml(editions))).toEqual(editions);
      }),
      { seed: 4 },
    );
  });

  it.each(['ogm', 'x264'] as const)('survive %s', (format) => {
    const mark = fc.tuple(fc.nat(1e8), fc.stringMatching(/^[\w#é][\w =:é]{0,9}\w$/));
    fc.assert(
      fc.property(fc.array(mark, { minLength: 1 }), (marks) => {
        const chapters = marks
          .sort((a, b) => a[0] - b[0])
          .map(([ms, name]) => ({ start: ms * 1e6, names: [{ text: name }] }));
        expect(parseChapters('a.txt', writeChapters([{ chapters }], format))).toEqual([{ chapters }]);
      }),
      { seed: 5 },
    );
  });

  it('keep an OGM chapter that has no name, and take commas in times', () => {
    expect(chapterMarks(parseChapters('a', `${EXAMPLES.chapters} chapter3 = 0:02:00,5`))).toEqual([
      { start: 0, title: 'Intro' },
      { start: 90.5e9, title: 'A=B' },
      { start: 120.5e9, title: 'Chapter 03' },
    ]);
  });

  it('read character references and CDATA once', () => {
    const [edition] = parseChapters('a', named('&#233;&#x65E5;&amp;lt;<![CDATA[&amp;<]]>'));
    expect(edition.chapters[0].names[0].text).toBe('é日&lt;&amp;<');
  });

  it.each([
    [`<!DOCTYPE a [<!ENTITY x "xx"><!ENTITY y "&x;&x;">]>${named('&y;')}`, /declares XML entities/],
    [named('&nbsp;'), /&nbsp;/],
    [named('a <i>b</i>'), /holds markup/],
    [atom('<ChapterAtom>'.repeat(5000) + '</ChapterAtom>'.repeat(5000)), /nested more than 64/],
    [atom('<ChapterTimeStrat>0:01</ChapterTimeStrat>'), /did you mean "ChapterTimeStart"/],
    [atom(''), /has no <ChapterTimeStart>/],
    [atom(START + START), /more than one/],
    [atom(`${START}<ChapterSegmentUID format="hex">00</ChapterSegmentUID>`), /16 bytes/],
    [named('a').slice(0, -11), /not well-formed/],
    [EXAMPLES.tags, /root element must be <Chapters>/],
    [named('a'.repeat(2 ** 24)), /too large/],
    ['CHAPTER01=soon', /line 1/],
  ])('refuse bad file %#', (xml, message) => {
    expect(() => parseChapters('a.xml', xml)).toThrow(message);
  });
});

describe('tags', () => {
  it('survive XML', () => {
    const simple = (depth: number): fc.Arbitrary<SimpleTag> => {
      const children = depth > 0 ? some(simple(depth - 1)) : fc.constant(undefined);
      const fields = { value: fc.oneof(text, fc.uint8Array()), language, default: flag, children };
      return fc.record({ name: fc.stringMatching(/^\w+$/), ...fields }, { requiredKeys: ['name'] });
    };
    const targets = fc.record(
      { typeValue: fc.nat(70), trackUids: some(uid), editionUids: some(uid) },
      { requiredKeys: [] },
    );
    fc.assert(
      fc.property(some(fc.record({ targets, simple: some(simple(2)) })), (tags) => {
        expect(parseTags('a.xml', tagsToXml(tags))).toEqual(tags);
      }),
      { seed: 6 },
    );
  });
});

describe.skipIf(!hasShared)('real files', () => {
  function throughMkvmerge(path: string): Edition[] {
    writeFileSync(folder.path('a.srt'), EXAMPLES.srt);
    expect(run('mkvmerge', ['-o', folder.path('a.mkv'), '--chapters', path, folder.path('a.srt')]).status).toBe(0);
    run('mkvextract', [folder.path('a.mkv'), 'chapters', folder.path('back.xml')]);
    return parseChapters('back.xml', textAt(folder.path('back.xml')));
  }

  const names = hasShared ? readdirSync(sample('chapters')).filter((name) => name.endsWith('.xml')) : ['none'];
  it.each(names)('%s means to us, and our copy means to mkvmerge, what it means to mkvmerge', (name) => {
    const editions = parseChapters(name, textAt(sample(`chapters/${name}`)));
    writeFileSync(folder.path('ours.xml'), chaptersToXml(editions));
    expect(throughMkvmerge(sample(`chapters/${name}`))).toMatchObject(editions);
    expect(throughMkvmerge(folder.path('ours.xml'))).toMatchObject(editions);
  });

  it('reads untidy OGM chapters', () => {
    const marks = chapterMarks(parseChapters('a', textAt(sample('chapters/ogm_untidy.txt'))));
    expect(marks.map(({ start }) => start / 1e6)).toEqual([0, 41041, 132799, 216258, 277944, 344928, 539247]);
  });

  it('reads tags and segment information', () => {
    const [nested] = parseTags('a', textAt(sample('tags/nested_tags.xml')));
    expect(nested.targets.chapterUids).toEqual([2n, 4n, 6n, 8n]);
    expect(nested.simple[1].children).toEqual([{ name: 'TITLE', value: 'Cornflake Girl' }]);
    expect(parseTags('a', textAt(sample('tags/test1-tag.xml')))[0].simple).toHaveLength(3);
    expect(parseTags('a', textAt(sample('trims/amkvtags.xml')))).toHaveLength(2);
    expect(parseSegmentInfo('a', textAt(sample('tags/segmentinfo.xml'))).uid).toEqual(
      Uint8Array.from(Array(16).keys()),
    );
  });
});
