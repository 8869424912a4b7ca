import type { Packet } from '../../matroska/model.ts';

const STEP = 0.002;

/** Reports how far the packets have got, by time or by bytes: a file may lack a duration, or have most of its bytes dropped. */
export function progressMeter(
  total: { duration?: number; size: number },
  report?: (fraction: number) => void,
): (packet: Packet) => void {
  let bytes = 0;
  let reported = 0;
  return ({ time, data }) => {
    bytes += data.length;
    const fraction = Math.min(Math.max(bytes / total.size, time / (total.duration || Infinity)), 1);
    if (fraction >= reported + STEP) report?.((reported = fraction));
  };
}
