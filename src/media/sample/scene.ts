// The picture of the sample clip: a view from a train, whose upright edges move fast enough to comb.

export const SCENE = { width: 854, height: 480 };

type Context = OffscreenCanvasRenderingContext2D;

function sky(context: Context): void {
  const gradient = context.createLinearGradient(0, 0, 0, 340);
  ['#1d2b5a', '#7a4a86', '#f08a6c', '#ffd08a'].forEach((colour, index) => gradient.addColorStop(index / 3, colour));
  context.fillStyle = gradient;
  context.fillRect(0, -2, SCENE.width, SCENE.height + 4);
  context.fillStyle = '#fff1c9';
  context.beginPath();
  context.arc(600, 235, 52, 0, 2 * Math.PI);
  context.fill();
}

function ridge(context: Context, colour: string, level: number, size: number, offset: number): void {
  context.fillStyle = colour;
  context.beginPath();
  context.moveTo(0, SCENE.height + 2);
  for (let x = 0; x <= SCENE.width + 4; x += 4) {
    const along = (x + offset) / size;
    context.lineTo(
      x,
      level - size * (0.3 * Math.sin(along) + 0.12 * Math.sin(2.7 * along + 1) + 0.03 * Math.sin(7.1 * along)),
    );
  }
  context.lineTo(SCENE.width + 4, SCENE.height + 2);
  context.fill();
}

/** Calls `draw` for each of a row of things, `gap` apart, that has moved left by `offset`. */
function row(gap: number, offset: number, draw: (x: number, index: number) => void): void {
  for (let index = Math.floor(offset / gap) - 1; index * gap - offset < SCENE.width + gap; index++) {
    draw(index * gap - offset, index);
  }
}

function pine(context: Context, x: number, index: number): void {
  const height = 95 + 35 * Math.sin(index * 2.4);
  for (let tier = 0; tier < 3; tier++) {
    const top = 430 - height * (1 - 0.25 * tier);
    context.beginPath();
    context.moveTo(x, top);
    context.lineTo(x + height * (0.16 + 0.05 * tier), top + height / 2);
    context.lineTo(x - height * (0.16 + 0.05 * tier), top + height / 2);
    context.fill();
  }
}

function telegraphPole(context: Context, x: number, gap: number): void {
  context.fillRect(x - 6, 110, 12, SCENE.height);
  for (const y of [135, 165]) {
    context.fillRect(x - 38, y, 76, 7);
    context.beginPath();
    context.moveTo(x, y);
    context.quadraticCurveTo(x + gap / 2, y + 60, x + gap, y);
    context.stroke();
  }
}

export function drawScene(context: Context, seconds: number): void {
  sky(context);
  ridge(context, '#8a5484', 300, 110, 20 * seconds);
  ridge(context, '#553a72', 355, 80, 200 + 70 * seconds);
  context.fillStyle = '#2b2550';
  row(74, 240 * seconds, (x, index) => pine(context, x, index));
  context.fillRect(0, 425, SCENE.width, 60);
  context.fillStyle = context.strokeStyle = '#120f26';
  context.lineWidth = 2;
  row(330, 150 + 540 * seconds, (x) => telegraphPole(context, x, 330));
  context.fillStyle = '#f6e3d0';
  row(46, 660 * seconds, (x) => context.fillRect(x, 428, 11, 60));
  context.fillRect(0, 444, SCENE.width, 6);
  context.font = '600 22px monospace';
  context.fillText(`PLAY  0:00:0${Math.floor(seconds)}`, 44, 58);
}
