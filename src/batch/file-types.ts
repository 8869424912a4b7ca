// Planning goes by a file's extension wherever it can, as opening thousands of files is slow.
import { extensionOf } from '../platform/folders.ts';

function hasOneOf(extensions: string): (path: string) => boolean {
  const known = new Set(extensions.split(' '));
  return (path) => known.has(extensionOf(path));
}

export const isVideo = hasOneOf(
  'mkv mk3d webm mp4 m4v mov 3gp avi divx dv m2ts mts m2t ts tod mod mpg mpeg m2v vob wmv asf flv ogv ogm rm rmvb mxf y4m',
);
export const isSubtitles = hasOneOf('srt ass ssa vtt sup pgs idx');
export const isStyledSubtitles = hasOneOf('ass ssa');
export const isFont = hasOneOf('ttf otf ttc otc woff woff2');
/** These may hold chapters, tags or anything else, so their content decides. */
export const isText = hasOneOf('xml txt chapters chap chp tags');
