import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const otherHost = process.env.ULPC_TEST_HOST;
if (otherHost && !/^darwin-(arm64|x64)$/.test(otherHost)) {
  throw new Error("ULPC_TEST_HOST must be darwin-arm64 or darwin-x64");
}
if (otherHost) {
  const preload = fileURLToPath(new URL("test/support/other-host.cjs", import.meta.url));
  process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ""} --require ${JSON.stringify(preload)}`;
}

export default defineConfig(({ mode }) => ({
  test: {
    include: ["test/**/*.test.ts"],
    // The compiler keeps no state between programs, so test files can share one loaded and warmed copy of it.
    isolate: false,
    // The default leaves a core idle, which on a small machine doubles the time.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    env: {
      // Tests leave the user's cache alone.
      ULPC_CACHE: "off",
      // For `npm run record`: shells agree on no way to set a variable.
      ...(mode === "record" && { UPDATE_ERR: "1", ULPC_TEST_DEPTH: "long" }),
    },
  },
}));
