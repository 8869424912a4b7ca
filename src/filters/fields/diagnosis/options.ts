import type { Order } from './cadences.ts';

export interface DiagnosisOptions {
  /** How many frames to look at. The default depends on the frame size. */
  readonly sample?: number;
  /** The share of the moving frames that one kind needs, or else the verdict is mixed. */
  readonly threshold?: number;
  /** The field order to take where the pixels leave it open. The default is the file's, or else top first. */
  readonly parity?: Order;
}

export const DEFAULT_THRESHOLD = 0.9;
export const SAMPLE_LIMITS = { min: 12, max: 100_000 };
export const THRESHOLD_LIMITS = { min: 0.5, max: 1 };

/** Whether the user has set any of them. */
export const isTuned = ({ sample, threshold, parity }: DiagnosisOptions = {}): boolean =>
  (sample ?? threshold ?? parity) !== undefined;
