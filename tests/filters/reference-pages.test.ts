import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REFERENCE_FOLDER, referencePages } from '../../scripts/filter-reference.ts';
import { FILTERS } from '../../src/filters/registry.ts';

test('the filter reference is up to date (if not, run `npm run docs:filters`)', () => {
  const written = readdirSync(REFERENCE_FOLDER).map(
    (name) => [name, readFileSync(join(REFERENCE_FOLDER, name), 'utf8')] as const,
  );
  expect(new Map(written)).toEqual(referencePages());
});

test('it has a section for every filter, with its credit', () => {
  const sections = [...referencePages().values()].join('').split('\n## ');
  for (const { description } of FILTERS) {
    expect(sections.find((section) => section.startsWith(`${description.id}\n`))).toContain(description.credit ?? '');
  }
});
