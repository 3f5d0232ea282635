// Run from the top of the repository, so that it covers the tests and the benchmarks too.
import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['**/target/'] },
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'no-var': 'error', 'prefer-const': 'error' } },
  { files: ['src/main/js/src/**'], languageOptions: { globals: globals['shared-node-browser'] } },
  { files: ['src/main/resources/**', 'src/main/js/src/overlay.js'], languageOptions: { globals: globals.browser } },
  {
    ignores: ['src/main/js/src/**', 'src/main/resources/**'],
    languageOptions: { globals: { ...globals.nodeBuiltin, ...globals.browser } },
  },
];
