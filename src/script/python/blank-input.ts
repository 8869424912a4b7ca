const SIDE = 16;
const [BLACK, GREY] = [16, 128];

/** The main input of a project whose script has no video, or none yet: one black frame, under the script's name. */
export function blankInput(name: string): File {
  const header = `YUV4MPEG2 W${SIDE} H${SIDE} F25:1 Ip A1:1 C420mpeg2\nFRAME\n`;
  const samples = new Uint8Array(1.5 * SIDE ** 2).fill(GREY).fill(BLACK, 0, SIDE ** 2);
  return new File([header, samples], name, { lastModified: 0 });
}
