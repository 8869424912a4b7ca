/** A view of the table that src/filters/fields/eedi3.ts fills. Lengths and costs are in steps, not pixels. */
@unmanaged
export class Settings {
  alpha!: f32;
  beta!: f32;
  gamma!: f32;
  /** The weight of the difference from the pixels straight above and below. */
  remainder!: f32;
  vthresh0!: f32;
  vthresh1!: f32;
  vthresh2!: f32;
  peak!: f32;
  /** Directions go in steps of a whole pixel (0) or of half of one (1). */
  halves!: i32;
  nrad!: i32;
  mdis!: i32;
  cost3!: i32;
  ucubic!: i32;
  vcheck!: i32;
}
