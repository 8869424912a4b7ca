import { afterAll, describe, expect, test } from 'vitest';
import { recipeFromFragment } from '../../src/project/share-link.ts';
import { ffprobe, reweave, scratchFolder } from '../support/tools.ts';
import { makeOldVideo, readStored, RELEASES, storedPath } from './releases.ts';

const folder = scratchFolder();
afterAll(folder.remove);

describe.each(RELEASES)('release %s', (release) => {
  test('its recipe still renders', () => {
    const output = folder.path(`${release}.mkv`);
    const video = makeOldVideo(folder.path('old.y4m'));
    expect(reweave(['render', video, '-r', storedPath(release, 'recipe.json'), '-o', output]).status).toBe(0);
    expect(ffprobe(output, '-count_frames', '-show_streams', '-show_chapters', '-show_format')).toMatchObject({
      streams: [{ codec_name: 'h264', width: 48, nb_read_frames: '16', r_frame_rate: '50/1' }],
      chapters: [{ tags: { title: 'Opening' } }, { start_time: '0.160000', tags: { title: 'Part B' } }],
      format: { tags: { title: 'Füße & <more>' } },
    });
  });

  test('its share link still gives that recipe', () => {
    expect(recipeFromFragment(readStored(release, 'share-link.txt').trim())).toEqual(
      JSON.parse(readStored(release, 'recipe.json')),
    );
  });
});
