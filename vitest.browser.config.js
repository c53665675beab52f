import { defineConfig } from 'vitest/config';
import { SETTINGS } from './vitest.config.js';

// These tests need Chromium, so `npm test` leaves them out.
export default defineConfig({
  test: {
    ...SETTINGS,
    include: ['test/browser/*.browser.ts'],
    expect: { poll: { timeout: 90_000 } },
    // Each test goes on from the one before, so after a failure the rest would only wait in vain.
    bail: 1,
  },
});
