import { run } from './tools.ts';

/** The luma PSNR of a file, after the filters `ours`, against a lavfi source. Frames are paired by their numbers. */
export function lumaPsnr(path: string, truth: string, ours = 'null'): number {
  const graph = `[0:v]${ours},settb=1,setpts=N[ours];[1:v]settb=1,setpts=N[truth];[ours][truth]psnr`;
  const { stderr } = run('ffmpeg', ['-i', path, '-f', 'lavfi', '-i', truth, '-lavfi', graph, '-an', '-f', 'null', '-']);
  return Number(/PSNR y:([\d.]+)/.exec(stderr)?.[1]);
}
