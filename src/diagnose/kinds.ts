// Every kind of finding, in the order in which their fixes must run.
import { fields } from './fields.ts';
import type { PictureKind, SoundKind } from './finding.ts';
import { hdr } from './hdr.ts';

export const PICTURE_KINDS: readonly PictureKind[] = [fields, hdr];

export const SOUND_KINDS: readonly SoundKind[] = [];
