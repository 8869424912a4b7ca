import { afterAll } from 'vitest';
import { translateScript } from '../../src/dialects/avisynth/to-project.ts';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { type Media, plainMedia } from '../../src/media/media.ts';
import type { Source } from '../../src/media/source.ts';
import { baseName } from '../../src/platform/file-names.ts';
import { openWebFile } from '../../src/platform/web-file.ts';
import { buildGraph, checkGraph } from '../../src/project/graph.ts';

/** Reads scripts whose videos are clips in memory, and whose other files are texts. */
export function scriptsOver(videos: Record<string, Clip>, texts: Record<string, string> = {}) {
  const engine = new Engine({ threads: 1 });
  afterAll(() => engine[Symbol.dispose]());
  const open = async (name: string) => openWebFile(new File([texts[name] ?? ''], name));
  async function media(name: string): Promise<Media> {
    const empty = plainMedia(await open(name), { format: 'test' });
    if (!(name in videos)) return empty;
    const source = { clip: videos[name], hasPulldown: name.endsWith('.vob') } as Source;
    return { ...empty, tracks: [{ type: 'video' }] as Media['tracks'], source: async () => source };
  }
  const locate = (path: string) => Object.keys({ ...videos, ...texts }).find((name) => name === baseName(path));
  const translate = (script: BlobPart, video?: string) =>
    translateScript(openWebFile(new File([script], 'a.avs')), { locate, open, media }, { engine, video });

  /** What the script's recipe gives, for a script of one video. */
  async function clipOf(script: string, video?: string): Promise<Clip> {
    const { inputs, recipe } = (await translate(script, video)).project;
    const readFile = async (name: string) => ({ name, bytes: new TextEncoder().encode(texts[name]) });
    const graph = await buildGraph(recipe, { engine, source: videos[inputs[0]], readFile });
    checkGraph(graph);
    return graph.output;
  }
  return { engine, translate, clipOf };
}
