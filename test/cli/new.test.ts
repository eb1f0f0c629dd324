/** `ulpc new`, and its projects on their way through npm. Nothing here needs a network. */

import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { sampleTests } from "../support/depth.js";
import { testWith } from "../support/tools.js";
import { complaint, GREETED, HELLO, project, QUIET } from "./support.js";

sampleTests(4);

test.each([[["My App"]], [["@me/tool-box", "--lib"]], [["--lib", "deep/er"]]])(
  "%j runs, passes its test and is formatted",
  (words) => {
    const here = project({});
    expect(here.ulpc("new", ...words)).toMatchObject({ status: 0, stderr: "" });
    const folder = String(words.find((word) => word !== "--lib")).replace("@me/", "");
    const inside = (...args: string[]) => here.ulpcWith({ cwd: here.path(folder) }, ...args);
    expect(inside("run", "-Werror")).toEqual({ ...QUIET, stdout: "Hello, world!\n" });
    expect(inside("test")).toMatchObject({ status: 0, stderr: "" });
    expect(inside("fmt", "--check")).toEqual(QUIET);
    expect(["README.md", ".gitignore"].map((name) => existsSync(here.path(`${folder}/${name}`)))).toEqual([true, true]);
  },
);

test("it overwrites nothing", () => {
  const here = project({ "app/README.md": "mine", "other/notes.txt": "mine" });
  expect(here.ulpc("new", "app")).toEqual(complaint("app/README.md exists already, so nothing was written"));
  expect([here.read("app/README.md"), existsSync(here.path("app/package.json"))]).toEqual(["mine", false]);
  expect(here.ulpc("new", "other").status).toBe(0);
  expect(here.ulpc("new", "other/notes.txt").stderr).toMatch(/^ulpc: error: cannot make other\/notes.txt: /);
});

test.each([
  ["match", "is a keyword"],
  ["3d", "starts with a digit"],
  ["json", "is the name of a standard module"],
])("a library cannot be called %s", (name, reason) => {
  expect(project({}).ulpc("new", "--lib", name)).toEqual(
    complaint(`a library is imported by its name, and \`${name}\` ${reason}`, 2),
  );
});

test.each(["new", "bind"])("the command %s hides no folder of its name", (name) => {
  const here = project({ [`${name}/main.ul`]: HELLO });
  for (const words of [
    [name, "-o", "x.wasm"],
    ["-o", "x.wasm", name],
  ]) {
    expect(here.ulpc(...words)).toEqual(QUIET);
    expect(here.ulpc("run", "x.wasm")).toEqual(GREETED);
  }
  expect(here.ulpc("new", "app").status).toBe(0);
});

for (const [route, publish] of [
  ["a tarball", "npm pack --silent >/dev/null && spec=../tool-box/tool-box-0.1.0.tgz"],
  [
    "a git URL",
    "git init -q && git add . && git -c user.name=a -c user.email=a@example.com commit -qm one && spec=git+file://$PWD",
  ],
  ["a folder", "spec=../tool-box"],
]) {
  testWith(["npm", "git"], `an application uses a library that npm installs from ${route}`, () => {
    const here = project({});
    const outcome = here.shell(`set -e
      export npm_config_cache=$PWD/cache npm_config_offline=true npm_config_audit=false npm_config_update_notifier=false
      ulpc new tool-box --lib >/dev/null; ulpc new app >/dev/null
      cd tool-box; echo 'pub fn twice string text -> string => return text + text;' > src/extra.ul
      ulpc test | tail -1; ${publish}
      cd ../app; npm install --silent "$spec"
      echo 'import tool_box; import tool_box.extra; println extra.twice(tool_box.greet("npm"));' > src/main.ul
      echo 'import tool_box.{greet}; fn test_installed => assert greet("x") == "Hello, x!";' > src/installed_test.ul
      ulpc run; ulpc test | tail -1; ulpc . -o app.wasm; ulpc run app.wasm`);
    const greeted = "Hello, npm!Hello, npm!\n";
    expect(outcome).toEqual({ ...QUIET, stdout: `1 passed, 0 failed\n${greeted}2 passed, 0 failed\n${greeted}` });
  });
}
