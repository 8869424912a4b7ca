import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import svelte from 'eslint-plugin-svelte';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Folders of src/, highest first. A folder imports only from the rows below its own. */
const LAYERS = [
  ['studio', 'cli', 'api'],
  ['batch'],
  ['dialects'],
  ['output'],
  ['project'],
  ['diagnose'],
  ['script'],
  ['filters', 'media'],
  ['gpu', 'sidecars'],
  ['matroska'],
  ['engine'],
  ['platform'],
];

const zones = LAYERS.flatMap((row, depth) =>
  row.flatMap((folder) =>
    LAYERS.slice(0, depth + 1)
      .flat()
      .filter((other) => other !== folder)
      .map((other) => ({ target: `./src/${folder}`, from: `./src/${other}` })),
  ),
);

export default defineConfig(
  { ignores: ['build', 'dist', 'test-results', 'playwright-report'] },
  js.configs.recommended,
  ts.configs.strict,
  svelte.configs.recommended,
  svelte.configs.prettier,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: {
      eqeqeq: 'error',
      'max-depth': ['error', 4],
      'max-lines': ['error', { max: 350, skipBlankLines: true, skipComments: true }],
    },
  },
  {
    files: ['**/*.svelte', '**/*.svelte.ts'],
    languageOptions: { parserOptions: { parser: ts.parser } },
    // The type checker knows the DOM's type names; this rule does not.
    rules: { 'no-undef': 'off' },
  },
  {
    files: ['src/**', 'workers/**'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/resolver-next': [createNodeResolver()],
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { zones }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  {
    files: ['src/**'],
    ignores: ['src/cli/**', 'src/platform/node/**'],
    rules: { 'import-x/no-nodejs-modules': 'error' },
  },
  {
    // AssemblyScript puts decorators on functions, which TypeScript's own grammar forbids.
    files: ['wasm/**'],
    languageOptions: { parserOptions: { allowInvalidAST: true } },
  },
  { files: ['tests/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
);
