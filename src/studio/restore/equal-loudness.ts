type Channels = readonly Float32Array[];

const powerOf = (channels: Channels): number =>
  channels.reduce(
    (sum, samples) => sum + samples.reduce((energy, each) => energy + each * each, 0) / samples.length,
    0,
  ) / channels.length;

const peakOf = (channels: Channels): number =>
  Math.max(...channels.map((samples) => samples.reduce((peak, each) => Math.max(peak, Math.abs(each)), 0)));

/** A gain for each sound that gives it the level of the first, since the louder of two always seems better. None clips. */
export function equalGains(sounds: readonly Channels[]): number[] {
  const powers = sounds.map(powerOf);
  const gains = powers.map((power) => (power > 0 ? Math.sqrt(powers[0] / power) : 1));
  const highest = Math.max(1, ...sounds.map((sound, index) => gains[index] * peakOf(sound)));
  return gains.map((gain) => gain / highest);
}
