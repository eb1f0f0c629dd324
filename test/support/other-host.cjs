// With ULPC_TEST_HOST set, each Node process of the suite loads this first, and takes the machine for that host.
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");

const [platform, arch] = process.env.ULPC_TEST_HOST?.split("-") ?? [];

if (platform && (process.platform !== platform || process.arch !== arch)) {
  // esbuild would seek the other host's binary.
  process.env.ESBUILD_BINARY_PATH ??= require.resolve(`@esbuild/${process.platform}-${process.arch}/bin/esbuild`);
  Object.defineProperties(process, { platform: { value: platform }, arch: { value: arch } });

  // No Linux program that is written may run, so a test that still needs one fails.
  const { writeFileSync, chmodSync } = fs;
  const isElf = (content) =>
    content instanceof Uint8Array && Buffer.from(content.subarray(0, 4)).toString() === "\x7fELF";
  fs.writeFileSync = (path, content, options) => {
    writeFileSync(path, content, options);
    if (isElf(content) && fs.statSync(path).isFile()) chmodSync(path, 0o644);
  };
  syncBuiltinESMExports();
}
