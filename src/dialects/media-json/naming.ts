// Where a title goes, in the layout that Jellyfin, Plex and Kodi read.
import { safeName } from '../../platform/file-names.ts';
import { padded } from '../../sidecars/clock.ts';
import { partsOf, safePath } from '../../platform/paths.ts';
import type { Naming } from './choice.ts';

type Named = Naming & { readonly name: string };

const episodeOf = ({ name, season = 1, episode }: Named) =>
  episode === undefined ? undefined : `${name.trim()} S${padded(season)}E${padded(episode)}`;

/** Made safe before it gets its extension, as nothing may be left of it. */
const fileName = (stem: string) => `${safeName(stem)}.mkv`;

export function outputOf(naming: Named): string {
  const {
    path = '',
    name,
    year,
    version,
    episode,
    season = episode === undefined ? undefined : 1,
    extra,
    type,
  } = naming;
  const film = year === undefined ? name : `${name.trim()} (${year})`;
  const folders = [...partsOf(path), film, season === undefined ? '' : `Season ${padded(season)}`];
  if (extra) return safePath(...folders, type || 'extras', fileName(extra));
  return safePath(...folders, fileName(`${episodeOf(naming) ?? film}${version ? ` - ${version}` : ''}`));
}

/** The title that players show. */
export const shownTitle = (naming: Named): string => naming.extra || naming.title || (episodeOf(naming) ?? naming.name);
