import fc from 'fast-check';
import { expect, test } from 'vitest';
import { setPattern } from '../../src/sidecars/ivtc/edit.ts';
import { FLAG_PATTERN, MATCH_PATTERN, parseTfmOverrides } from '../../src/sidecars/ivtc/tfm-overrides.ts';

const context = { name: 'a.txt', numFrames: 40 };

test('a new pattern splits the old one, and leaves comments and other lines alone', () => {
  const text = '# Episode 1\n0,0 ccppc # opening\n3 Q 2\n10,20 +\n';
  expect(setPattern(text, context, MATCH_PATTERN, { first: 6, last: 7 }, 'u')).toBe(
    '# Episode 1\n0,5 ccppc # opening\n6,7 u\n8,39 pcccp # opening\n3 Q 2\n10,20 +\n',
  );
});

test('any run of edits gives a file that reads back as those edits', () => {
  const edit = fc.tuple(fc.nat(39), fc.nat(39), fc.boolean(), fc.nat(6));
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 12 }), (edits) => {
      const expected = [0, 1].map(() => Array<string | undefined>(context.numFrames).fill(undefined));
      let text = '';
      for (const [one, other, signs, length] of edits) {
        const [first, last] = [Math.min(one, other), Math.max(one, other)];
        const pattern = (signs ? '+--+-+' : 'pcnbuc').slice(0, length) || undefined;
        text = setPattern(text, context, signs ? FLAG_PATTERN : MATCH_PATTERN, { first, last }, pattern);
        for (let n = first; n <= last; n++) expected[Number(signs)][n] = pattern?.[(n - first) % length];
      }
      const { letters, combed } = parseTfmOverrides(text, context);
      expect(expected[0].map((_, n) => letters[n])).toEqual(expected[0]);
      expect(expected[1].map((_, n) => combed[n])).toEqual(expected[1].map((sign) => sign && sign === '+'));
    }),
  );
});
