// Random SVG pictures made of what cartoons, anime and captions are made of.
import type { Random } from '../lib/random.ts';

const FONTS = ['DejaVu Sans', 'DejaVu Serif', 'Liberation Sans', 'Liberation Serif'];
const LETTERS = [...'aaabcdeeeefghiijklmnnoopqrrssttuvwxyzABCDEFGHJKLMNOPQRSTUVWXYZ0123456789?!,    '];

/** What all the figures of one picture share. */
interface Style {
  readonly random: Random;
  readonly lineWidth: number;
  /** The share of shapes that have an outline. */
  readonly outlined: number;
  readonly gradients: string[];
}

/** Draws around the origin, about `size` pixels each way. */
type Figure = (style: Style, size: number) => string;

const repeat = (count: number, item: (index: number) => string): string =>
  Array.from({ length: Math.round(count) }, (_, index) => item(index)).join(' ');

const grey = (level: number): string => `rgb(${repeat(3, () => `${Math.round(level)}`).replaceAll(' ', ',')})`;

function ink({ random }: Style): string {
  return grey(random.chance(0.85) ? random.between(0, 1) ** 2 * 110 : random.between(100, 255));
}

function paint({ random, gradients }: Style): string {
  const level = 255 * random.between(0, 1) ** 0.75;
  if (random.chance(0.55)) return grey(level);
  const kind = random.pick(['linearGradient', 'radialGradient']);
  const stops = `<stop stop-color="${grey(level)}"/><stop offset="1" stop-color="${grey(level + random.between(-90, 90))}"/>`;
  gradients.push(`<${kind} id="g${gradients.length}">${stops}</${kind}>`);
  return `url(#g${gradients.length - 1})`;
}

function pen(style: Style, colour = ink(style)): string {
  const { random, lineWidth } = style;
  const ends = `stroke-linejoin="${random.pick(['round', 'miter'])}" stroke-linecap="${random.pick(['round', 'butt'])}"`;
  return `stroke="${colour}" stroke-width="${lineWidth * random.scale(0.65, 1.5)}" ${ends}`;
}

const filled = (style: Style): string =>
  `fill="${paint(style)}" ${style.random.chance(style.outlined) ? pen(style) : ''}`;

/** A closed outline, smooth except at a few corners. */
function contour(random: Random, size: number): string {
  const count = 3 + random.below(7);
  const points = Array.from({ length: count }, (_, index) => {
    const angle = (2 * Math.PI * (index + random.between(-0.4, 0.4))) / count;
    const radius = size * random.between(0.4, 1.2);
    return [radius * Math.cos(angle), radius * Math.sin(angle) * 0.7];
  });
  const midpoint = (index: number) =>
    points[index % count].map((v, axis) => (v + points[(index + 1) % count][axis]) / 2);
  const segments = repeat(
    count,
    (i) => `${random.chance(0.2) ? 'L' : 'Q'}${points[(i + 1) % count]} ${midpoint(i + 1)}`,
  );
  return `M${midpoint(0)} ${segments}Z`;
}

/** A curved stroke that tapers to both ends, as from a brush. */
function crescent(random: Random, length: number, thickness: number, bend: number): string {
  const belly = length * random.between(-0.4, 0.4);
  return `M${-length},0 Q${belly},${bend} ${length},0 Q${belly},${bend + 2 * thickness} ${-length},0Z`;
}

/** A cel: flat colour, a hard shadow or highlight inside it, and the outline on top. */
const cel: Figure = (style, size) => {
  const { random } = style;
  const outline = contour(random, size);
  const id = `c${random.below(2 ** 30)}`;
  const shade = `fill="${random.pick(['black', 'black', 'white'])}" fill-opacity="${random.between(0.08, 0.35)}"`;
  return `<clipPath id="${id}"><path d="${outline}"/></clipPath><path d="${outline}" fill="${paint(style)}"/>
    <path d="${contour(random, size)}" ${shade} clip-path="url(#${id})"/>
    ${random.chance(style.outlined) ? `<path d="${outline}" fill="none" ${pen(style)}/>` : ''}`;
};

const brushStrokes: Figure = (style, size) => {
  const { random, lineWidth } = style;
  const bend = size * random.between(-0.7, 0.7);
  const gap = lineWidth + random.scale(2, 16);
  const strokes = repeat(random.scale(1, 5), (index) => {
    const path = crescent(random, size * random.between(0.5, 1), lineWidth * random.scale(0.6, 2), bend);
    return `<path transform="translate(0 ${index * gap}) rotate(${random.between(-7, 7)})" d="${path}"/>`;
  });
  return `<g fill="${ink(style)}">${strokes}</g>`;
};

const hair: Figure = (style, size) => {
  const { random } = style;
  const bend = size * random.between(-0.8, 0.8);
  const fan = random.between(2, 12);
  const locks = repeat(random.between(2, 7), (index) => {
    const path = crescent(random, size * random.between(0.7, 1.2), size * random.scale(0.05, 0.3), bend);
    return `<path transform="rotate(${fan * (index + random.between(-0.4, 0.4))} ${-1.5 * size} 0)" d="${path}"/>`;
  });
  return `<g ${filled(style)}>${locks}</g>`;
};

const curve: Figure = (style, size) => {
  const point = () => `${style.random.between(-size, size)},${style.random.between(-size, size)}`;
  return `<path fill="none" ${pen(style)} d="M${-size},0 C${point()} ${point()} ${size},0"/>`;
};

const rings: Figure = (style, size) => {
  const { random } = style;
  const aspect = random.chance(0.3) ? 1 : random.between(0.2, 1);
  const shrink = random.between(0.5, 0.9);
  return repeat(random.scale(1, 4), (index) => {
    const radius = 0.6 * size * shrink ** index;
    return `<ellipse cx="${index * random.between(0, 2)}" rx="${radius}" ry="${radius * aspect}" ${filled(style)}/>`;
  });
};

const box: Figure = (style, size) => {
  const { random } = style;
  const height = size * random.scale(0.05, 1.2);
  const corner = random.chance(0.3) ? random.between(0, height / 2) : 0;
  const skew = random.chance(0.5) ? random.between(-50, 50) : 0;
  return `<g transform="skewY(${skew})"><rect x="${-size}" width="${2 * size}" height="${height}" rx="${corner}" ${filled(style)}/>
    <rect x="${-size}" y="${height}" width="${2 * size}" height="${height * random.scale(0.05, 0.6)}" ${filled(style)}/></g>`;
};

/** Straight lines that run towards a vanishing point: boards, railings, strings. */
const slats: Figure = (style, size) => {
  const { random, lineWidth } = style;
  const gap = lineWidth + random.scale(2, 20);
  const spread = random.between(0.5, 1.3);
  const lines = repeat(random.scale(1, 7), (index) => `M${-size},${index * gap} L${size},${index * gap * spread}`);
  return `<path d="${lines}" ${pen(style, grey(random.between(0, 255)))}/>`;
};

const polygon: Figure = (style, size) => {
  const { random } = style;
  const points = repeat(3 + random.below(3), () => `${random.between(-size, size)},${random.between(-size, size)}`);
  return `<polygon points="${points}" ${filled(style)} fill-opacity="${random.pick([1, 1, 0.5, 0.25])}"/>`;
};

const caption: Figure = (style, size) => {
  const { random } = style;
  const text = Array.from({ length: 2 + random.below(8) }, () => random.pick(LETTERS)).join('');
  const font = `font-family="${random.pick(FONTS)}" font-size="${10 + size * 0.5}" font-weight="${random.pick([400, 700])}"`;
  const slant = random.pick(['normal', 'normal', 'italic']);
  const look = random.chance(0.3) ? `fill="white" paint-order="stroke" ${pen(style)}` : `fill="${ink(style)}"`;
  return `<text ${font} font-style="${slant}" ${look}>${text}</text>`;
};

/** Airbrushed light or shade, which varies the contrast along the lines under it. */
const glow: Figure = ({ random }, size) =>
  `<ellipse rx="${size}" ry="${size * random.scale(0.15, 1)}" fill="url(#${random.pick(['white', 'black'])})"/>`;

const FIGURES = [
  cel,
  cel,
  cel,
  brushStrokes,
  brushStrokes,
  hair,
  hair,
  curve,
  rings,
  box,
  slats,
  polygon,
  caption,
  glow,
];
const UPRIGHT = new Set([box, slats, caption]);

const GLOWS = ['white', 'black'].map(
  (colour) =>
    `<radialGradient id="${colour}"><stop stop-color="${colour}" stop-opacity="0.6"/><stop offset="1" stop-color="${colour}" stop-opacity="0"/></radialGradient>`,
);

/** A square of `side` pixels, to be rendered `zoom` times as large. */
export function drawing(random: Random, side: number, zoom: number): string {
  const style = {
    random,
    lineWidth: random.scale(0.8, 3.6),
    outlined: random.pick([0.2, 0.7, 0.95, 1]),
    gradients: [],
  };
  const typicalSize = random.scale(28, 90);
  const count = random.between(1.5, 4.5) * (side / typicalSize) ** 2;
  const background = `<rect width="${side}" height="${side}" fill="${paint(style)}"/>`;
  const figures = repeat(count, (index) => {
    const figure = random.pick(FIGURES);
    const upright = UPRIGHT.has(figure) && random.chance(0.35);
    const angle = upright
      ? random.pick([0, 90]) + random.pick([0, 3, 10]) * random.between(-1, 1)
      : random.between(0, 360);
    // Large things lie behind small ones.
    const size = typicalSize * random.scale(0.4, 1.6) * (1.8 - (1.3 * index) / count);
    const place = `translate(${random.between(0, side)} ${random.between(0, side)}) rotate(${angle})`;
    return `<g transform="${place}">${figure(style, size)}</g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${side * zoom}" height="${side * zoom}" viewBox="0 0 ${side} ${side}">
    <defs>${[...GLOWS, ...style.gradients].join('')}</defs>${background}${figures}</svg>`;
}
