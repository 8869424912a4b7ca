import type { InputFile } from '../../platform/files.ts';

const BOX_HEADER_BYTES = 16;
/** A fragmented MP4 has a box for every second or so, and is not worth walking. */
const MOST_BOXES = 4096;

/** The whole length of the top-level box that starts here, or 0 if it does not say. */
type BoxLength = (header: DataView) => number;

function movBox(header: DataView): number {
  const length = header.getUint32(0);
  const isNamed = [4, 5, 6, 7].every((at) => /[a-z]/.test(String.fromCharCode(header.getUint8(at))));
  return !isNamed ? 0 : length === 1 ? Number(header.getBigUint64(8)) : length;
}

const RIFF = 0x52494646;
const aviBox: BoxLength = (header) => (header.getUint32(0) === RIFF ? 8 + header.getUint32(4, true) : 0);

async function lastBoxOverruns(file: InputFile, lengthOf: BoxLength): Promise<boolean> {
  let at = 0;
  for (let count = 0; count < MOST_BOXES && at + BOX_HEADER_BYTES <= file.size; count++) {
    const header = await file.read(at, BOX_HEADER_BYTES);
    const length = lengthOf(new DataView(header.buffer, header.byteOffset));
    if (length === 0) break;
    at += length;
  }
  return at > file.size;
}

/** Whether a file is shorter than its structure says. `lastEnd` is where its last whole video packet ends. */
export async function endsEarly(file: InputFile, container: string, lastEnd: number): Promise<boolean> {
  if (container === 'mov') return lastBoxOverruns(file, movBox);
  if (container === 'avi') return lastBoxOverruns(file, aviBox);
  return (container === 'dv' || container === 'yuv4mpegpipe') && lastEnd !== file.size;
}
