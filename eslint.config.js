import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const JOINING_LAYERS = ['gateway', 'admin', 'cli'];
const IO_MODULES = '^(node:(fs|net|tls|http|https|child_process)|undici|ioredis|bullmq)(/|$)';

/** The files that decide. They get loaded data and return a plan, so tables can test them. */
const PURE = [
  'src/fhir/adt/rules/**',
  'src/fhir/model/**',
  'src/fhir/orders/{context,errors,preview}.ts',
  'src/fhir/orders/{match,state,write}/**',
  'src/fhir/{patients,reports,resources}/**',
  'src/gateway/export/rules/**',
  'src/gateway/inbound/{acks,kinds,ordering-keys}.ts',
  'src/gateway/responses/correlate.ts',
];
/** The files among those that load or commit. In a pure folder, only these names may do I/O. */
const LOADS_OR_COMMITS =
  'apply attempt batch-reader cache create id-cache index load target transaction'.split(' ');

const purity = {
  files: PURE,
  ignores: [`src/fhir/{patients,reports,resources}/**/{${LOADS_OR_COMMITS}}.ts`],
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: [
          IO_MODULES,
          '/(queue|runtime|watch|rest(?!/query))/',
          `(?<!/(orders|to-fhir))/(${LOADS_OR_COMMITS.join('|')})\\.js$`,
        ].map((regex) => ({ regex, allowTypeImports: true, message: 'Rules do no I/O.' })),
      },
    ],
    'no-restricted-globals': ['error', 'fetch', 'process', 'setTimeout', 'setInterval'],
    'no-restricted-syntax': [
      'error',
      {
        selector: ':function[async=true], AwaitExpression, TSTypeReference[typeName.name=Promise]',
        message: 'Rules do no I/O. Load what they need first; see docs/architecture.md.',
      },
    ],
  },
};

const ORDERS_DOOR = {
  regex: '(^|/)orders/(?!index\\.js$)',
  message: 'Import from src/fhir/orders/index.ts.',
};

/** Forbids a folder of `src` to import the named ones, so that imports point one way. */
function layer(name, forbidden, ...otherPatterns) {
  const pattern = {
    regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
    message: `src/${name} may not import this; see docs/architecture.md.`,
  };
  return {
    files: [`src/${name}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [pattern, ORDERS_DOOR, ...otherPatterns] }],
    },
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
  purity,
  { files: ['src/**'], rules: { 'no-restricted-imports': ['error', { patterns: [ORDERS_DOOR] }] } },
  layer('v2', ['mapping', 'fhir', 'queue', 'config', 'sandbox', ...JOINING_LAYERS]),
  layer('queue', ['v2', 'mapping', 'fhir', 'config', 'sandbox', ...JOINING_LAYERS]),
  layer('fhir', ['v2', 'mapping', 'queue', 'config', 'sandbox', ...JOINING_LAYERS]),
  layer('fhir/{patients,resources,model}', [
    ...['orders', 'v2', 'mapping', 'queue', 'config', 'sandbox'],
    ...JOINING_LAYERS,
  ]),
  layer('mapping', ['queue', 'config', 'sandbox', 'fhir(?!/model/)', ...JOINING_LAYERS], {
    regex: IO_MODULES,
    message: 'Mapping does no I/O.',
  }),
  layer('config', ['queue', 'sandbox', ...JOINING_LAYERS]),
  layer('sandbox', ['v2', 'mapping', 'queue', 'config', ...JOINING_LAYERS]),
  layer('gateway', ['sandbox', 'admin', 'cli']),
);
