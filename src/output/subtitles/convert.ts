// Text subtitles for a container that has one format of its own: WebVTT in WebM, and timed text in MP4, which FFmpeg
// makes from SRT or ASS but not from WebVTT.
import type { Packet, Track } from '../../matroska/model.ts';
import { isStyled } from '../../sidecars/subtitles/ass-styles.ts';
import type { Container } from '../model.ts';

/** The fields before the text of a stored ASS event. */
const ASS_FIELDS = 8;
const ENTITIES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>', '&nbsp;': '\u00a0' };

/** Only bold, italics and underlining mean the same in all. */
const withPlainTags = (text: string): string => text.replace(/<(?!\/?[biu]>)\/?[a-z\d][^<>]*>/gi, '');

function fromAss(event: string): string {
  const text = event.split(',').slice(ASS_FIELDS).join(',');
  return /\{[^}]*\\p[1-9]/.test(text)
    ? ''
    : text.replace(/\{[^}]*\}/g, '').replace(/\\[Nnh]/g, (code) => (code === '\\N' ? '\n' : ' '));
}

function toWebm({ codecId }: Track, text: string, { additions }: Packet): string {
  if (codecId === 'S_TEXT/WEBVTT') {
    const [settings = '', id = ''] = new TextDecoder().decode(additions?.at(0)?.data).split('\n');
    return `${id}\n${settings}\n${text}`;
  }
  const plain = isStyled({ codecId }) ? fromAss(text) : withPlainTags(text.replace(/\{\\[^}]*\}/g, ''));
  return `\n\n${plain
    .replaceAll('&', '&amp;')
    .replace(/<(?!\/?[biu]>)/g, '&lt;')
    .replaceAll('-->', '--&gt;')}`;
}

const toSrt = ({ codecId }: Track, text: string): string =>
  withPlainTags(codecId.startsWith('D_') ? text.split('\n').slice(2).join('\n') : text).replace(
    /&\w+;/g,
    (entity) => ENTITIES[entity] ?? entity,
  );

/** The tracks as a container stores them, and the function that makes their packets so. */
export function storedIn(container: Container, given: Track[]): { tracks: Track[]; convert(packet: Packet): Packet } {
  const [changes, codecId, rewrite] =
    container === 'webm' ? [/^S_TEXT\//, 'D_WEBVTT/SUBTITLES', toWebm] : [/WEBVTT/, 'S_TEXT/UTF8', toSrt];
  const isChanged = given.map((track) => container !== 'mkv' && changes.test(track.codecId));
  return {
    tracks: given.map((track, index) =>
      isChanged[index] ? { ...track, codecId, codecPrivate: undefined, maxBlockAdditionId: undefined } : track,
    ),
    convert(packet) {
      if (!isChanged[packet.track - 1]) return packet;
      const text = rewrite(given[packet.track - 1], new TextDecoder().decode(packet.data), packet);
      return { ...packet, data: new TextEncoder().encode(text), additions: undefined };
    },
  };
}
