import type { Syntax } from './syntax.ts';

/** One of mkvmerge's options. The first name is the one that is written. Without a syntax it is a switch. */
export interface Option<T> {
  readonly names: readonly string[];
  readonly syntax?: Syntax<T>;
}

export const option = <T>(names: string, syntax: Syntax<T>): Option<T> => ({ names: names.split(' '), syntax });

export const toggle = (names: string): Option<boolean> => ({ names: names.split(' ') });

/** The plain data that a table of options describes. */
export type Values<Table> = { -readonly [Key in keyof Table]?: Table[Key] extends Option<infer T> ? T : never };
