/** Reading every frame would take as long as the scan, so changes are looked for between this many. */
const MOST_SAMPLES = 1000;

/** Each frame from which `valueAt` gives something new. A frame that does not say is like the one before. */
export async function findRuns<T>(
  length: number,
  valueAt: (n: number) => Promise<T | undefined>,
  samples = MOST_SAMPLES,
): Promise<{ frame: number; value: T }[]> {
  const runs: { frame: number; value: T }[] = [];
  const step = Math.ceil(length / samples);
  const first = await valueAt(0);
  if (first !== undefined) runs.push({ frame: 0, value: first });
  for (let known = 0; known < length - 1;) {
    let next = Math.min(known + step, length - 1);
    const differs = async (n: number) => ![undefined, runs.at(-1)?.value].includes(await valueAt(n));
    if (await differs(next)) {
      while (next - known > 1) {
        const middle = (known + next) >> 1;
        if (await differs(middle)) next = middle;
        else known = middle;
      }
      runs.push({ frame: runs.length > 0 ? next : 0, value: (await valueAt(next)) as T });
    }
    known = next;
  }
  return runs;
}
