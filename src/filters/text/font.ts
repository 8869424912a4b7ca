// A font of five dots by seven for printable ASCII, with two more rows below the line.
import type { Rect } from '../../engine/format.ts';

/** The dots that each letter and each line take up, with the gaps between them. */
export const CELL = { width: 6, height: 10 };

const DOTS_ACROSS = 5;
const FIRST_CODE = 32;

/** From the space to the tilde. Each row, from the top, is a digit in base 32 whose highest bit is on the left. */
const GLYPHS = `
  0 4444404 aa aavavaa 4fke5u4 pp248jj cik8lid 44 2488842 8422248 04lel4 044v44 00000448 000v 0000004 11248gg
  ehjlphe 4c4444e eh168gv eh161he 26aiv22 vgu11he egguhhe v122444 ehhehhe ehhf11e 004004 00400448 248g842 00v0v
  8421248 eh12404 ehnlngf ehhvhhh uhhuhhu ehggghe uhhhhhu vgguggv vgguggg ehgjhhf hhhvhhh e44444e 11111he hikokih
  ggggggv hrllhhh hpljhhh ehhhhhe uhhuggg ehhhlid uhhuihh ehge1he v444444 hhhhhhe hhhhaa4 hhhllrh hha4ahh hha4444
  v1248gv e88888e gg84211 e22222e 4ah 0000000v 84 00e1fhf gguhhhu 00fgggf 11fhhhf 00ehvgf 78u8888 00fhhhf1e
  gguhhhh 40c444e 2062222ic ggiksih c44444e 00ullll 00uhhhh 00ehhhe 00uhhhugg 00fhhhf11 00noggg 00fge1u 88u8887
  00hhhhf 00hhha4 00hhlla 00ha4ah 00hhhhf1e 00v248v 3448443 4444444 o44244o 008l2
`
  .trim()
  .split(/\s+/);

/** What stands for a letter that the font lacks. */
const BOX = 'vhhhhhv';

/** A letter's runs of dots, measured in dots from the corner of its cell. */
export function strokesOf(letter: string): Rect[] {
  const glyph = GLYPHS[letter.charCodeAt(0) - FIRST_CODE] ?? BOX;
  return [...glyph].flatMap((digit, row) => {
    const dots = parseInt(digit, 32).toString(2).padStart(DOTS_ACROSS, '0');
    return [...dots.matchAll(/1+/g)].map((run) => ({
      left: run.index + 1,
      top: row + 1,
      width: run[0].length,
      height: 1,
    }));
  });
}
