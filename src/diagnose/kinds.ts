// Every kind of finding, in the order in which their fixes must run.
import { blank } from './blank.ts';
import { blocks } from './blocks.ts';
import { borders } from './borders.ts';
import { cast } from './cast.ts';
import { oneSided, phase } from './channels.ts';
import { chromaShift } from './chroma-shift.ts';
import { clicks } from './clicks.ts';
import { clipping } from './clipping.ts';
import { composite } from './composite.ts';
import { blended, duplicates } from './converted.ts';
import { damage } from './damage.ts';
import { fields } from './fields.ts';
import type { PictureKind, SoundKind } from './finding.ts';
import { flicker } from './flicker.ts';
import { hdr } from './hdr.ts';
import { hiss } from './hiss.ts';
import { hum } from './hum.ts';
import { jitter } from './jitter.ts';
import { noise } from './noise.ts';
import { quiet } from './quiet.ts';
import { shake } from './shake.ts';
import { shape } from './shape.ts';
import { dirt, dropouts } from './spots.ts';

export const PICTURE_KINDS: readonly PictureKind[] = [
  blank,
  damage,
  blocks,
  composite,
  dropouts,
  jitter,
  fields,
  blended,
  duplicates,
  chromaShift,
  dirt,
  flicker,
  noise,
  borders,
  shake,
  hdr,
  cast,
  shape,
];

export const SOUND_KINDS: readonly SoundKind[] = [oneSided, phase, clipping, clicks, hum, hiss, quiet];
