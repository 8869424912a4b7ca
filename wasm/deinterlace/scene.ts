// The pictures and the motion around one field, as the other kernels find them in scratch memory.

const MOST_TAPS = 64;
/** The start of the scratch memory. The taps' addresses follow, and then the sums. */
@unmanaged
export class Scene {
  /** The picture so far; the neighbours moved onto it, less that picture; and the neighbours as they are. */
  own: usize;
  movedBack: usize;
  movedOn: usize;
  back: usize;
  on: usize;
  stride: i32;
  width: i32;
  height: i32;
  vectorsBack: usize;
  vectorsOn: usize;
  columns: i32;
  rows: i32;
  subW: i32;
  subH: i32;
  taps: i32;
  /** The row of cells whose motion has been described. */
  cellRow: i32;
}

export const TAP_LIST = 128;
export const SUM_LINES = TAP_LIST + 8 * MOST_TAPS + 64;

/** `taps` lists a picture (in the order of `Scene`), a column and a row for each, as bytes. */
export function describeScene(
  scratch: usize,
  own: usize,
  movedBack: usize,
  movedOn: usize,
  back: usize,
  on: usize,
  stride: i32,
  width: i32,
  height: i32,
  vectorsBack: usize,
  vectorsOn: usize,
  columns: i32,
  rows: i32,
  subW: i32,
  subH: i32,
  taps: usize,
  count: i32,
): void {
  const scene = changetype<Scene>(scratch);
  scene.own = own;
  scene.movedBack = movedBack;
  scene.movedOn = movedOn;
  scene.back = back;
  scene.on = on;
  scene.stride = stride;
  scene.width = width;
  scene.height = height;
  scene.vectorsBack = vectorsBack;
  scene.vectorsOn = vectorsOn;
  scene.columns = columns;
  scene.rows = rows;
  scene.subW = subW;
  scene.subH = subH;
  scene.taps = count;
  scene.cellRow = -1;
  for (let entry = scratch + TAP_LIST; count--; taps += 3, entry += 8) {
    const picture = <i32>load<i8>(taps);
    store<u32>(entry, load<u32>(scratch + 4 * picture) + 2 * <i32>load<i8>(taps, 1) + stride * <i32>load<i8>(taps, 2));
    // The pixel's own value is taken off all that are not differences already. The taps of a pair are of one kind.
    store<bool>(entry, picture !== 1 && picture !== 2, 4);
  }
}
