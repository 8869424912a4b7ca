import type { PacketSource } from '../matroska/model.ts';
import type { Source } from '../media/source.ts';
import type { InputFile } from '../platform/files.ts';
import type { Graph } from '../project/graph.ts';
import type { Recipe } from '../project/schema.ts';

export const CONTAINERS = ['mkv', 'mp4', 'y4m'] as const;
export type Container = (typeof CONTAINERS)[number];

/** Audio, subtitles, chapters, tags or a font to add. It is timed like the source, and is cut along with it. */
export interface Extra {
  readonly file: InputFile;
  readonly contents: PacketSource & { readonly warnings?: readonly string[] };
}

export interface ExportJob {
  readonly recipe: Recipe;
  readonly source: Source;
  /** Built from this recipe and source. */
  readonly graph: Graph;
  readonly container: Container;
  readonly extras?: readonly Extra[];
  /** Further files that the pictures come from. An export resumes only if they are unchanged. */
  readonly inputs?: readonly InputFile[];
}

/** Takes a sentence for the user about something that the output lacks or does differently. */
export type Warn = (message: string) => void;
