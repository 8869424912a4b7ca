import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fileFromBytes } from '../../src/platform/files.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { decodeText, readText } from '../../src/sidecars/text.ts';
import { hasShared, shared } from '../support/shared.ts';
import { run } from '../support/tools.ts';

const encode = (text: string, encoding: string) =>
  run('iconv', ['-f', 'UTF-8', '-t', encoding], { input: Buffer.from(text) }).bytes;
const cue = (text: string) => `1\n00:00:01,000 --> 00:00:02,000\n${text}\n`;

describe('the text reader', () => {
  it('reads any text in every Unicode form, with any line ends', () => {
    const line = fc.string({ unit: 'grapheme', maxLength: 12 }).filter((text) => !/[\p{Cc}\ufeff]/u.test(text));
    const ends = fc.constantFrom('\n', '\r\n', '\r');
    fc.assert(
      fc.property(fc.array(line, { maxLength: 4 }), ends, fc.constantFrom('', '\ufeff'), (lines, end, mark) => {
        const text = cue(lines.join('\n'));
        const saved = mark + text.replaceAll('\n', end);
        const wide = Buffer.from(saved, 'utf16le');
        for (const bytes of [Buffer.from(saved), wide, Buffer.from(wide).swap16()]) {
          expect(decodeText('a.srt', bytes)).toMatchObject({ text, guessed: false });
        }
      }),
      { seed: 1 },
    );
    expect(decodeText('a', encode('é😀', 'UTF-32')).text).toBe('é😀');
  });

  it.each([
    ['CP1252', 'Café'],
    ['CP1252', '“It’s 5 €…”'],
    ['CP1252', 'Introdução\nAntevisão'],
    ['CP1252', 'Ouvertüre, größer'],
    ['CP1250', 'Dziękuję, że przyszłaś. Nie wiedziałem, co się stało z twoją książką.'],
    ['CP1251', 'Вступление'],
    ['KOI8-R', 'Мы не знаем, что он сказал на это, но она была очень рада.'],
    ['CP1253', 'Δεν ξέρω τι να κάνω με αυτό το πρόβλημα και την απάντηση.'],
    ['CP932', 'これは日本語の字幕です。①'],
    ['GBK', '我们不知道他在这个时候说了什么，但是大家都很高兴。'],
    ['CP949', '우리는 그가 무슨 말을 했는지 모르지만 모두 기뻐하고 있습니다.'],
  ])('detects %s from "%s"', (encoding, words) => {
    expect(decodeText('a.srt', encode(cue(words), encoding))).toMatchObject({ text: cue(words), guessed: true });
  });

  it('takes an override, except against a byte-order mark', () => {
    expect(decodeText('a', encode('똠', 'CP949'), { encoding: 'cp949' }).text).toBe('똠');
    expect(decodeText('a', Buffer.from('\ufeffé'), { encoding: 'cp1251' }).text).toBe('é');
    expect(() => decodeText('a.srt', Buffer.from('x'), { encoding: 'klingon' })).toThrow(/a\.srt.*klingon/);
  });

  it('believes an XML declaration only where the bytes are not UTF-8', () => {
    const xml = '<?xml version="1.0" encoding="ISO-8859-2"?><a>č</a>';
    expect(decodeText('a', encode(xml, 'ISO-8859-2'))).toEqual({ text: xml, encoding: 'iso-8859-2', guessed: false });
    expect(decodeText('a', Buffer.from(xml)).text).toBe(xml);
  });

  it('keeps UTF-8 that has one damaged byte', () => {
    const bytes = Buffer.concat([Buffer.from('Вступление'), Buffer.from([0xd0])]);
    expect(decodeText('a', bytes).text).toBe('Вступление\ufffd');
  });

  it('drops a stray NUL in a line', () => {
    const cues = '1\n00:00:00,200 --> 00:00:00,900\nGood\0\n\n2\n';
    expect(decodeText('a.srt', Buffer.from(cues)).text).toBe(cues.replace('\0', ''));
  });

  it('refuses binary and oversized files by name', async () => {
    expect(() => decodeText('a.bin', Uint8Array.of(1, 2, 0, 0, 3, 4))).toThrow('a.bin is not a text file.');
    await expect(readText(fileFromBytes('big.txt', new Uint8Array(11)), { maxBytes: 10 })).rejects.toThrow(/big\.txt/);
  });
});

describe.skipIf(!hasShared)('real subtitle files', () => {
  it.each([
    ['czech_cp1250', 'windows-1250'],
    ['western_cp1252', 'windows-1252'],
    ['russian_cp1251', 'windows-1251'],
    ['chinese_gb18030', 'gb18030'],
    ['russian_utf16le', 'utf-16le'],
  ])('detects %s', async (name, encoding) => {
    const file = await openPath(shared('samples/sidecars/subtitles', `${name}.srt`));
    expect((await readText(file)).encoding).toBe(encoding);
  });
});
