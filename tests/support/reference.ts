import { readFileSync } from 'node:fs';
import { hasShared, shared } from './shared.ts';

export interface ReferenceCase {
  name: string;
  filter: string;
  params: Record<string, unknown>;
  inputs: string[];
  inputRoles?: string[];
  output: string;
  [key: string]: unknown;
}

export const referencePath = (path: string) => shared('reference', path);

/** The cases of the reference manifest whose filter matches. There are none without the shared folder. */
export function referenceCases(filter: RegExp): ReferenceCase[] {
  if (!hasShared) return [];
  const cases: ReferenceCase[] = JSON.parse(readFileSync(referencePath('manifest.json'), 'utf8'));
  return cases.filter((each) => filter.test(each.filter));
}
