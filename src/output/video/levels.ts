// The levels of H.264 and HEVC: how large, fast and dense a stream a decoder of each must play.
import type { Clip } from '../../engine/clip.ts';
import { toNumber } from '../../engine/rational.ts';
import { nominalRate } from './encoding.ts';

/** A level's most for a picture and for a second, in macroblocks (H.264) or samples (HEVC), and in kbit/s. */
type Limits = readonly [level: number, picture: number, second: number, bitrate: number];

const LEVELS: Record<'x264' | 'x265', readonly Limits[]> = {
  x264: [
    [1, 99, 1485, 64],
    [1.1, 396, 3000, 192],
    [1.2, 396, 6000, 384],
    [1.3, 396, 11_880, 768],
    [2, 396, 11_880, 2000],
    [2.1, 792, 19_800, 4000],
    [2.2, 1620, 20_250, 4000],
    [3, 1620, 40_500, 10_000],
    [3.1, 3600, 108_000, 14_000],
    [3.2, 5120, 216_000, 20_000],
    [4, 8192, 245_760, 20_000],
    [4.1, 8192, 245_760, 50_000],
    [4.2, 8704, 522_240, 50_000],
    [5, 22_080, 589_824, 135_000],
    [5.1, 36_864, 983_040, 240_000],
    [5.2, 36_864, 2_073_600, 240_000],
    [6, 139_264, 4_177_920, 240_000],
    [6.1, 139_264, 8_355_840, 480_000],
    [6.2, 139_264, 16_711_680, 800_000],
  ],
  x265: [
    [1, 36_864, 552_960, 128],
    [2, 122_880, 3_686_400, 1500],
    [2.1, 245_760, 7_372_800, 3000],
    [3, 552_960, 16_588_800, 6000],
    [3.1, 983_040, 33_177_600, 10_000],
    [4, 2_228_224, 66_846_720, 12_000],
    [4.1, 2_228_224, 133_693_440, 20_000],
    [5, 8_912_896, 267_386_880, 25_000],
    [5.1, 8_912_896, 534_773_760, 40_000],
    [5.2, 8_912_896, 1_069_547_520, 60_000],
    [6, 35_651_584, 1_069_547_520, 60_000],
    [6.1, 35_651_584, 2_139_095_040, 120_000],
    [6.2, 35_651_584, 4_278_190_080, 240_000],
  ],
};

type Pictures = Pick<Clip, 'width' | 'height' | 'timeline'>;

/** The levels that hold these pictures, lowest first. */
export function levelsFor(codec: 'x264' | 'x265', pictures: Pictures): number[] {
  const [across, down] = [pictures.width, pictures.height].map((side) => Math.ceil(side / (codec === 'x264' ? 16 : 1)));
  const rate = toNumber(nominalRate(pictures));
  const fits = ([, picture, second]: Limits) =>
    across * down <= picture && Math.max(across, down) ** 2 <= 8 * picture && across * down * rate <= second;
  return LEVELS[codec].filter(fits).map(([level]) => level);
}

/** In kbit/s, in any profile. */
export const mostBitrateAt = (codec: 'x264' | 'x265', level: number): number | undefined =>
  LEVELS[codec].find(([each]) => each === level)?.[3];
