import type { Order } from './cadences.ts';
import type { Diagnosis } from './diagnose.ts';

export const VERDICT_NAMES: Record<Diagnosis['verdict'], string> = {
  progressive: 'Progressive',
  interlaced: 'Interlaced',
  telecined: 'Telecined film',
  soft: 'Soft-telecined film',
  shifted: 'Field-shifted',
  mixed: 'Mixed',
};

/** What each verdict means to someone who has never met the word. */
export const VERDICT_MEANINGS: Record<Diagnosis['verdict'], string> = {
  progressive: 'Each frame is one whole picture, so there are no comb lines to fix.',
  soft: "The film's own frames are stored whole, and open at its own rate. There is nothing to fix.",
  interlaced: 'Each frame weaves two moments together, so moving things show comb lines.',
  telecined: 'Film was stretched to the rate of TV, so two frames in five show comb lines.',
  shifted: 'Each picture is split across two frames, so moving things show comb lines.',
  mixed: 'Parts of this video were made in different ways, and some show comb lines.',
};

export const ORDER_NAMES: Record<Order, string> = { tff: 'top field first', bff: 'bottom field first' };

export const describeScan = (verdict: Diagnosis['verdict'], order: Order | null): string =>
  VERDICT_NAMES[verdict] + (order ? `, ${ORDER_NAMES[order]}` : '');
