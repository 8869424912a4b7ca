// What years on a shelf and a tired player do to the sample's picture and sound.
import { chance, type Context } from './scene.ts';

/** In pixels, and in rows of a field. */
const BLACK_SIDE = 8;
const TORN_ROWS = 4;
const DROPOUTS_A_FIELD = 2;

/** A wrong white balance, with grey blacks. */
function fade(context: Context): void {
  const { width, height } = context.canvas;
  context.globalCompositeOperation = 'multiply';
  context.fillStyle = '#e6d2b0';
  context.fillRect(0, 0, width, height);
  context.globalCompositeOperation = 'lighter';
  context.fillStyle = '#141414';
  context.fillRect(0, 0, width, height);
  context.globalCompositeOperation = 'source-over';
}

function dropOut(context: Context, field: number): void {
  const { width, height } = context.canvas;
  for (let n = 0; n < DROPOUTS_A_FIELD; n++) {
    const [x, y] = [width * chance(field, n), Math.floor(height * chance(field, n + 0.3))];
    const length = 30 + 150 * chance(field, n + 0.6);
    const streak = context.createLinearGradient(x, 0, x + length, 0);
    streak.addColorStop(0.6, '#fff');
    streak.addColorStop(1, '#fff0');
    context.fillStyle = streak;
    context.fillRect(x, y, length, 1);
  }
}

/** Draws the field that is on `clean` onto `worn`, each row a little early or late. */
export function wear(clean: Context, worn: Context, field: number): void {
  const { width, height } = clean.canvas;
  clean.resetTransform();
  fade(clean);
  clean.fillStyle = worn.fillStyle = '#000';
  for (const left of [0, width - BLACK_SIDE]) clean.fillRect(left, 0, BLACK_SIDE, height);
  dropOut(clean, field);
  worn.fillRect(0, 0, width, height);
  const picture = clean.canvas.transferToImageBitmap();
  for (let y = 0, late = 0; y < height; y++) {
    late = 0.9 * late + 2 * (chance(field, y) - 0.5);
    const torn = y >= height - TORN_ROWS ? 24 + 10 * chance(y, field) : 0;
    worn.drawImage(picture, 0, y, width, 1, late + torn, y, width, 1);
  }
  picture.close();
}

/** FFmpeg's filters for a field in 4:2:0: late colour, and noise. */
export const TAPE_FILTERS = 'chromashift=cbh=2:crh=2,noise=c0s=11:c1s=7:c2s=7:allf=t:all_seed=1';

/** A musical box, with mains hum and hiss, on the left channel alone. */
export function tapeSound(seconds: number): string {
  const pitch = '523.25*pow(2,floor(mod(0xC7979740/pow(16,floor(t*2)),16))/12)';
  const note = `0.25*exp(-9*mod(t,0.5))*min(1,200*mod(t,0.5))*(sin(2*PI*${pitch}*t)+0.3*sin(4*PI*${pitch}*t))`;
  const hum = '0.03*sin(2*PI*60*t)+0.015*sin(2*PI*180*t)+0.008*sin(2*PI*300*t)';
  return `aevalsrc='${note}+${hum}+0.025*(random(0)-0.5)|0':s=48000:d=${seconds}`;
}
