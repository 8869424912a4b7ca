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

export const ORDER_NAMES: Record<Order, string> = { tff: 'top field first', bff: 'bottom field first' };

export const describeScan = (verdict: Diagnosis['verdict'], order: Order | null): string =>
  VERDICT_NAMES[verdict] + (order ? `, ${ORDER_NAMES[order]}` : '');
