import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const JOINING_LAYERS = ['gateway', 'admin', 'cli'];
const IO_MODULES = '^(node:(fs|net|tls|http|https|child_process)|undici|ioredis|bullmq)(/|$)';

/** Forbids a folder of `src` to import the named ones, so that imports point one way. */
function layer(name, forbidden, ...otherPatterns) {
  const pattern = {
    regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
    message: `src/${name} may not import this; see docs/architecture.md.`,
  };
  return {
    files: [`src/${name}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [pattern, ...otherPatterns] }] },
  };
}

export default defineConfig(
  { ignores: ['dist/', '**/target/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    // Node's globals are checked by the runtime and, in the source, by tsc.
    rules: {
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    // chai's `expect(x).to.be.true` is an expression, and tests need no annotations.
    files: ['test/**', 'bench/**'],
    rules: {
      '@typescript-eslint/no-unused-expressions': 'off',
      '@typescript-eslint/no-explicit-any': 'off',
    },
  },
  layer('v2', ['mapping', 'fhir', 'queue', 'config', 'sandbox', ...JOINING_LAYERS]),
  layer('queue', ['v2', 'mapping', 'fhir', 'config', 'sandbox', ...JOINING_LAYERS]),
  layer('fhir', ['v2', 'mapping', 'queue', 'config', 'sandbox', ...JOINING_LAYERS]),
  layer('mapping', ['queue', 'config', 'sandbox', 'fhir(?!/model/)', ...JOINING_LAYERS], {
    regex: IO_MODULES,
    message: 'Mapping does no I/O.',
  }),
  layer('config', ['queue', 'sandbox', ...JOINING_LAYERS]),
  layer('sandbox', ['v2', 'mapping', 'queue', 'config', ...JOINING_LAYERS]),
  layer('gateway', ['sandbox', 'admin', 'cli']),
);
