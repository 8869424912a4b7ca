const WATCH_MS = 10_000;
/** Five minutes. Counting watches, not the clock, forgives a computer that slept. */
const SILENT_WATCHES = 30;

/**
 * Calls `onHang` if `isAlive`, which tells whether anything has happened since it was last asked, stays false.
 * Gives the function that stops it.
 */
export function watchdog(isAlive: () => boolean, onHang: () => void): () => void {
  let silence = 0;
  const timer = setInterval(() => {
    silence = isAlive() ? 0 : silence + 1;
    if (silence === SILENT_WATCHES) onHang();
  }, WATCH_MS);
  return () => clearInterval(timer);
}
