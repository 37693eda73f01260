import { defineConfig } from "vitest/config";

// The limits only catch a hang: no test asserts on time.
const common = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  expect: { poll: { timeout: 30_000, interval: 50 } },
};

export default defineConfig({
  test: {
    globalSetup: "test/rig/fixtures.js",
    maxWorkers: 2,
    projects: [
      { test: { ...common, name: "linux", include: ["test/**/*.test.js"], exclude: ["test/windows/**"] } },
      { test: { ...common, name: "windows", include: ["test/windows/*.test.js"] } },
    ],
  },
});
