import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  test: {
    include: ["test/**/*.test.ts"],
    // The compiler keeps no state between programs, so test files can share one loaded and warmed copy of it.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // For `npm run record`: shells agree on no way to set a variable.
    env: mode === "record" ? { UPDATE_ERR: "1" } : {},
  },
}));
