import { kernels } from '#kernels/spots';
import type { Size } from '../../engine/format.ts';
import { bool } from '../../engine/params.ts';
import { sum } from '../../engine/statistics.ts';
import { defineRepair } from '../repair/repair.ts';
import { markAsRepaired } from '../repair/scenes.ts';
import { removeScratches } from './scratches.ts';
import { gapBetween, removeSpots, type Spot, type SpotKind, standingOut } from './spots.ts';

/** A spot that covers more of the picture than this is a light, or something close to the lens. */
const LARGEST = 1 / 120;
/** Rain is in at least so many of the picture's 16 parts, and its directions agree this well. */
const RAIN = { parts: 5, agreement: 0.8 };

/** Twice the angle of a spot's long axis, as a vector whose length goes from 0 for a disc to 1 for a line. */
function leanOf({ xx, xy, yy }: Spot): [number, number] {
  // A pixel has some width of its own.
  const size = xx + yy + 1 / 6;
  return [(xx - yy) / size, (2 * xy) / size];
}

/** Each drop is seen in one frame only, like dirt. But there are many, and they all fall the same way. */
function rainAmong(spots: readonly Spot[], { width, height }: Size): (spot: Spot) => boolean {
  const showers = [-1, 1].flatMap((sign) => {
    const kin = spots.filter(({ contrast, area }) => sign * contrast > 0 && area >= 4);
    const drops = kin.filter((spot) => Math.hypot(...leanOf(spot)) > 0.7);
    const leans = drops.map(leanOf);
    const parts = new Set(
      drops.map(({ left, top }) => 4 * Math.floor((4 * left) / width) + Math.floor((4 * top) / height)),
    );
    const [x, y] = [0, 1].map((axis) => sum(leans.map((lean) => lean[axis] / Math.hypot(...lean))) / leans.length);
    // Lines that lie flat are a tape's.
    if (parts.size < RAIN.parts || Math.hypot(x, y) < RAIN.agreement || x > 0.6) return [];
    return [{ sign, x, y, heavy: 2 * leans.length > kin.length }];
  });
  return (spot) => {
    const [across, down] = leanOf(spot);
    // Drops that cross, and the bits of those that are partly hidden, have any shape.
    return showers.some(({ sign, x, y, heavy }) => sign * spot.contrast > 0 && (heavy || across * x + down * y > 0.5));
  };
}

/** Where digits or a pattern change, bright and dark spots of one contrast lie side by side. */
function isInPattern(spot: Spot, all: readonly Spot[], plane: Size): boolean {
  const opposites = all.filter(({ contrast }) => contrast / spot.contrast < -0.7);
  const touching = opposites.filter(
    (other) => 8 * other.area > spot.area && gapBetween(spot, other) < Math.max(4, Math.sqrt(spot.area)),
  );
  const reach = Math.max(48, plane.height / 6);
  const covered = sum(opposites.map((other) => (gapBetween(spot, other) < reach ? other.area : 0))) / (2 * reach) ** 2;
  return touching.length >= 2 || covered > 0.04;
}

export const SPECKS: SpotKind = {
  gather: kernels.gatherSpecks,
  inColour: false,
  rim: [2, 2],
  clarity(speck, { width, height }) {
    const { area, contrast, step, closed } = speck;
    // A glow has no edge, and a limb has one on some sides only.
    if (area > Math.max(LARGEST * width * height, 200) || step < 0.3 * Math.abs(contrast) || closed < 0.5) return 0;
    return standingOut(speck);
  },
  explainedBy(all, plane) {
    const isRain = rainAmong(all, plane);
    return (spot) => isRain(spot) || isInPattern(spot, all, plane);
  },
};

export const removeDirt = defineRepair({
  id: 'reweave.RemoveDirt',
  title: 'Remove dirt and scratches',
  summary: 'Fills the specks and hairs that flash up on film, and the scratches that run down it.',
  group: 'Tape and film damage',
  keywords: ['film', 'dust', 'specks', 'spots', 'hair', 'despot', 'descratch', 'super 8', '8mm', 'cine'],
  params: {
    scratches: bool({
      default: true,
      advanced: true,
      label: 'Lasting scratches',
      doc: 'Also fills thin lines that run from top to bottom for many frames. Turn it off if a still, upright wire goes too.',
    }),
  },
  repair: ({ clip, order, amount, scratches }) =>
    removeSpots(scratches ? markAsRepaired(removeScratches(clip, amount), clip) : clip, order, SPECKS, amount),
});
