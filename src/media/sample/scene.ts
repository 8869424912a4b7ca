// The picture of the sample clip: a view from a train on a summer's day, whose upright edges move fast enough to comb.

export const SCENE = { width: 640, height: 480 };

export type Context = OffscreenCanvasRenderingContext2D;

/** From 0 up to 1, and always the same for the same numbers. */
export const chance = (a: number, b = 0): number => Math.abs(Math.sin(a * 12.9898 + b * 78.233) * 43_758.5453) % 1;

function disc(context: Context, x: number, y: number, radius: number): void {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
}

/** Calls `draw` for each of a row of things, `gap` apart, that has moved left by `offset`. */
function row(gap: number, offset: number, draw: (x: number, index: number) => void): void {
  for (let index = Math.floor(offset / gap) - 1; index * gap - offset < SCENE.width + gap; index++) {
    draw(index * gap - offset, index);
  }
}

function sky(context: Context, seconds: number): void {
  const gradient = context.createLinearGradient(0, 0, 0, 260);
  ['#5f93cf', '#dbe6ef'].forEach((colour, index) => gradient.addColorStop(index, colour));
  context.fillStyle = gradient;
  context.fillRect(0, -2, SCENE.width, SCENE.height + 4);
  context.fillStyle = '#f7f7f7';
  row(230, 6 * seconds, (x, index) => {
    for (let puff = 0; puff < 6; puff++) {
      disc(context, x + 22 * puff, 60 + 50 * chance(index) + 14 * chance(index, puff), 16 + 14 * Math.sin(puff * 0.6));
    }
  });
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

function tree(context: Context, x: number, index: number): void {
  context.fillStyle = '#2a211b';
  context.fillRect(x - 4, 270, 8, 90);
  for (let leaf = 0; leaf < 36; leaf++) {
    const [angle, reach] = [7 * chance(index, leaf), 44 * Math.sqrt(chance(leaf, index))];
    context.fillStyle = ['#1f3a1e', '#35602b', '#5c8a3c'][leaf % 3];
    disc(context, x + 0.8 * reach * Math.cos(angle), 250 + reach * Math.sin(angle), 9);
  }
}

function house(context: Context, x: number, index: number): void {
  context.fillStyle = ['#f2f2f0', '#b5372c', '#d9d9d6', '#e2b53e'][index & 3];
  context.fillRect(x - 58, 270, 116, 90);
  context.fillStyle = '#45454a';
  context.fill(new Path2D(`M${x - 68} 271l26 -52h84l26 52z`));
  context.fillRect(x + 18, 203, 12, 20);
  for (const left of [-44, -10, 24]) {
    context.fillStyle = '#fafafa';
    context.fillRect(x + left - 2, 286, 24, 34);
    context.fillStyle = '#0c0d10';
    for (let pane = 0; pane < 4; pane++) context.fillRect(x + left + 11 * (pane & 1), 288 + 16 * (pane >> 1), 9, 14);
  }
}

function meadow(context: Context, offset: number): void {
  context.fillStyle = '#6f9147';
  context.fillRect(0, 356, SCENE.width, 130);
  row(7, offset, (x, index) => {
    for (let tuft = 0; tuft < 4; tuft++) {
      const isFlower = chance(tuft, index) > 0.93;
      context.fillStyle = isFlower ? '#d8342c' : tuft % 2 ? '#4c6d32' : '#94ae62';
      context.fillRect(x + tuft, 358 + 110 * chance(index, tuft), isFlower ? 7 : 3, isFlower ? 7 : 12);
    }
  });
}

export function drawScene(context: Context, seconds: number): void {
  sky(context, seconds);
  ridge(context, '#8d96a0', 215, 110, 15 * seconds);
  ridge(context, '#667a68', 275, 80, 200 + 40 * seconds);
  meadow(context, 110 * seconds);
  row(205, 110 * seconds, (x, index) => {
    tree(context, x + 104, index);
    house(context, x, index);
  });
  context.fillStyle = '#f0f0f0';
  row(46, 260 * seconds, (x) => context.fillRect(x, 408, 12, 80));
  context.fillRect(0, 426, SCENE.width, 8);
  context.font = '600 24px monospace';
  context.fillText('JUL  4 1998', 44, 388);
}
