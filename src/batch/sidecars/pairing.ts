// Finds the video that a sidecar belongs to.
import { nameOf, parentOf, stemOf } from '../../platform/folders.ts';
import { episodeIn, seasonIn } from '../episodes.ts';
import { groupBy } from '../../platform/group.ts';
import { folded } from '../../platform/paths.ts';

export interface Pairing {
  /** One video, or none, or several that fit equally well. */
  readonly videos: readonly string[];
  /** What follows the video's name in the sidecar's, if it starts with that. */
  readonly suffix?: string;
  /** Where none fits, those that were tried. */
  readonly nearby?: readonly string[];
}

/** A path's folders, the nearest first, ending with ''. */
function foldersOf(path: string): string[] {
  const parent = parentOf(path);
  return parent ? [parent, ...foldersOf(parent)] : [''];
}

function numberOf(path: string): { episode: number; season?: number } | undefined {
  const found = episodeIn(stemOf(path));
  return found && { episode: found.episode, season: found.season ?? seasonIn(path) };
}

/** The videos that sidecars in one place can belong to. */
class Pool {
  private readonly byName: Map<string, string[]>;
  private readonly byNumber: Map<string, string[]>;

  constructor(readonly videos: readonly string[]) {
    this.byName = groupBy(videos, (path) => [folded(stemOf(path)), folded(nameOf(path))]);
    this.byNumber = groupBy(videos, (path) => {
      const found = numberOf(path);
      return found ? [`${found.episode}`, `${found.season ?? ''}x${found.episode}`] : [];
    });
  }

  /** The longest start of the name that is a video's name, or else a folder that is named after one. */
  named(path: string): Pairing | undefined {
    const stem = stemOf(path).normalize();
    const cuts = [...stem.matchAll(/[\s._([-]|$/g)].map(({ index }) => index).reverse();
    for (const cut of cuts) {
      const videos = this.byName.get(folded(stem.slice(0, cut)));
      // "Film 2.srt" is no sidecar of "Film.mkv".
      const isSequel = this.videos.length > 1 && /^[\s_-]+\d/.test(stem.slice(cut));
      if (videos && !isSequel) return { videos, suffix: stem.slice(cut) };
    }
    const videos = this.byName.get(folded(nameOf(parentOf(path))));
    return videos && { videos };
  }

  /** `below` is the part of the sidecar's folder that lies below the videos. A number there counts for more than one in its name. */
  numbered(path: string, below: string): Pairing | undefined {
    const inFolder = episodeIn(nameOf(below).replace(/(?<![a-z])s\d+(?![\de])/gi, ''));
    const own = numberOf(path);
    const tries = inFolder && episodeIn(stemOf(path))?.season === undefined ? [inFolder, own] : [own];
    for (const found of tries) {
      const season = found?.season ?? seasonIn(path);
      const keys = season === undefined ? [''] : [`${season}x`, 'x'];
      const videos = found && keys.map((key) => this.byNumber.get(key + found.episode)).find(Boolean);
      if (videos) return { videos };
    }
    return undefined;
  }
}

/** Whether a name is that of another episode of the same series. */
function isOtherEpisode(path: string, video: string): boolean {
  const [ours, theirs] = [path, video].map((each) => {
    const stem = stemOf(each);
    const found = episodeIn(stem);
    return found && { ...found, series: folded(stem.slice(0, found.start)) };
  });
  if (!ours || !theirs) return false;
  if (ours.season === undefined || theirs.season === undefined) {
    return ours.series !== '' && ours.series === theirs.series && ours.episode !== theirs.episode;
  }
  return ours.season !== theirs.season || ours.episode !== theirs.episode;
}

export interface Pairer {
  pair(path: string): Pairing;
  /** The one video of the title's folder that a file lies in or below. */
  titleOf(path: string): string | undefined;
}

/** A sidecar is matched among the videos of the nearest folder above it that has any, in it or else below it. */
export function pairerFor(videos: readonly string[]): Pairer {
  const beside = groupBy(videos, (path) => [parentOf(path)]);
  const below = groupBy(videos, foldersOf);
  const pools = new Map<string, Pool>();
  const homeOf = (path: string) => foldersOf(path).find((folder) => below.has(folder)) ?? '';

  function titleOf(path: string): string | undefined {
    const own = beside.get(homeOf(path));
    return own?.length === 1 ? own[0] : undefined;
  }

  function pair(path: string): Pairing {
    const home = homeOf(path);
    const pool = pools.get(home) ?? new Pool(beside.get(home) ?? below.get(home) ?? []);
    pools.set(home, pool);
    const title = titleOf(path);
    const named = pool.named(path);
    if (named) return named;
    if (title) return { videos: isOtherEpisode(path, title) ? [] : [title] };
    return pool.numbered(path, parentOf(path).slice(home.length)) ?? { videos: [], nearby: pool.videos };
  }

  return { pair, titleOf };
}
