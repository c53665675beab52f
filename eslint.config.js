import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** From the top down: a folder imports only from those after it. */
const LAYERS = [
  'cli',
  'studio',
  'experiments',
  'pipeline',
  'formats',
  'vision',
  'fields',
  'fem',
  'geometry',
  'numerics',
];
const NODE_LAYERS = ['cli', 'studio', 'experiments', 'pipeline', 'formats'];

const NO_NODE = { group: ['node:*', 'sharp'], message: 'This folder also runs in a browser.' };
const NO_TRAINING = { group: ['**/training/*'], message: 'Evaluating a model must not need the code that trains one.' };

function importRule(files, layer, { training, node = NODE_LAYERS.includes(layer) }) {
  const above = LAYERS.slice(0, LAYERS.indexOf(layer));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${[...above.map((name) => `${name}/`), 'index\\.js'].join('|')})`,
      message: `Imports point down: ${LAYERS.join(' > ')}.`,
    },
    ...(node ? [] : [NO_NODE]),
    ...(training ? [] : [NO_TRAINING]),
  ];
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist', 'runs', '**/*.generated.ts'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ['src/**/*.ts', 'scripts/**/*.ts'],
    ignores: ['src/numerics/assembly/**'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['test/**/*.ts'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  LAYERS.map((layer) =>
    importRule(`src/${layer}/**/*.ts`, layer, { training: ['experiments', 'pipeline'].includes(layer) }),
  ),
  importRule('src/fields/training/**/*.ts', 'fields', { training: true }),
  importRule('src/studio/page/**/*.ts', 'studio', { training: false, node: false }),
);
