/** A project that changes under the server: files on disk, folders, links, and documents that are no files. */

import { realpathSync, renameSync, rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fileHost } from "../../src/toolchain/host.js";
import { renameAt } from "../../src/tools/lsp/rename/index.js";
import { Workspace } from "../../src/tools/lsp/workspace.js";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { startEditor } from "./client.js";

sampleTests(3);

const UTIL = "pub fn old => {}\n";
const USER = "import util;\nutil.old();\n";
const renamed = (text: string) => text.replaceAll("old", "fresh");

type Editor = Awaited<ReturnType<typeof startEditor>>;

const renameFrom = (editor: Editor, name: string, text = USER) =>
  editor.ask("rename", name, text.replace("old", "‸old"), { newName: "fresh" });
const filesRenamed = async (editor: Editor, name: string, text = USER) =>
  Object.keys(editor.edited(await renameFrom(editor, name, text))).sort();

describe("with no file events", () => {
  test("a rename sees files that were changed, created and deleted", async () => {
    const editor = await startEditor({ "util.ul": UTIL, "main.ul": USER, "gone.ul": USER });
    expect(await filesRenamed(editor, "main.ul")).toEqual(["gone.ul", "main.ul", "util.ul"]);
    const longer = `pub fn first => {}\n${UTIL}`;
    editor.writeToDisk("util.ul", longer);
    editor.writeToDisk("tools/new.ul", USER);
    rmSync(join(editor.folder, "gone.ul"));
    const edit = await editor.askAt("rename", "main.ul", USER.indexOf("old"), { newName: "fresh" });
    expect(editor.edited(edit)).toEqual({
      "main.ul": renamed(USER),
      "tools/new.ul": renamed(USER),
      "util.ul": renamed(longer),
    });
  });

  test("any request sees a change that keeps the size and the time, and prompts new diagnostics", async () => {
    const editor = await startEditor({ "util.ul": `${UTIL}fn a => {}\n`, "main.ul": USER });
    const definition = async () => (await editor.askAt("definition", "main.ul", USER.indexOf("old"))).map(editor.show);
    editor.write("main.ul", USER);
    expect(await editor.diagnostics("main.ul")).toEqual([]);
    const { atime, mtime } = statSync(join(editor.folder, "util.ul"));
    editor.writeToDisk("util.ul", `fn a => {}\n${UTIL}`);
    utimesSync(join(editor.folder, "util.ul"), atime, mtime);
    const next = editor.diagnostics("main.ul");
    expect(await definition()).toEqual(["util.ul:2:old"]);
    expect(await next).toEqual([]);
  });

  test("the open text counts until the file is closed", async () => {
    const editor = await startEditor({ "util.ul": UTIL, "main.ul": USER, "other.ul": USER });
    await editor.write("other.ul", "");
    expect(await filesRenamed(editor, "main.ul")).toEqual(["main.ul", "util.ul"]);
    await editor.close("other.ul");
    expect(await filesRenamed(editor, "main.ul")).toEqual(["main.ul", "other.ul", "util.ul"]);
  });
});

describe("watching", () => {
  const watching = (didChangeWatchedFiles: object) => ({ capabilities: { workspace: { didChangeWatchedFiles } } });
  const patternsOf = async (editor: Editor) => {
    await editor.ask("hover", "a.ul", "");
    return editor.registrations.map(({ method, registerOptions }) => [
      method,
      ...registerOptions.watchers.map(({ globPattern }) => globPattern),
    ]);
  };

  test("is asked only of a client that allows it, and covers -I if it can", async () => {
    expect(await patternsOf(await startEditor())).toEqual([]);
    const args = ["-I", "lib"];
    const plain = await startEditor({}, { ...watching({ dynamicRegistration: true }), args });
    expect(await patternsOf(plain)).toEqual([
      ["workspace/didChangeWatchedFiles", "**/*.ul", "**/package.json", "**/*"],
    ]);
    const able = await startEditor(
      {},
      { ...watching({ dynamicRegistration: true, relativePatternSupport: true }), args },
    );
    expect((await patternsOf(able))[0]).toContainEqual({ baseUri: able.uriOf("lib"), pattern: "**/*.ul" });
  });

  test("brings new diagnostics when a module comes or goes", async () => {
    const editor = await startEditor();
    editor.write("main.ul", USER);
    expect(await editor.diagnostics("main.ul")).toHaveLength(1);
    editor.writeToDisk("util/a.ul", UTIL);
    editor.reportFileEvent("util/a.ul", 1);
    expect(await editor.diagnostics("main.ul")).toEqual([]);
    renameSync(join(editor.folder, "util"), join(editor.folder, "moved"));
    editor.reportFileEvent("util", 3);
    expect(await editor.diagnostics("main.ul")).toHaveLength(1);
  });
});

describe("the search for uses", () => {
  test("follows the editor's folders as they change, and -I", async () => {
    const editor = await startEditor(
      { "lib/util.ul": UTIL, "lib/more.ul": USER, "a/main.ul": USER, "b/main.ul": USER, "c/main.ul": USER },
      {
        folders: ["a", "b/", "git://host/c"],
        args: ["-I", "lib"],
        capabilities: { workspace: { workspaceFolders: true } },
      },
    );
    expect(editor.capabilities.workspace.workspaceFolders).toEqual({ supported: true, changeNotifications: true });
    expect(await filesRenamed(editor, "a/main.ul")).toEqual(["a/main.ul", "b/main.ul", "lib/more.ul", "lib/util.ul"]);
    await editor.changeFolders(["c"], ["b"]);
    expect(await filesRenamed(editor, "a/main.ul")).toEqual(["a/main.ul", "c/main.ul", "lib/more.ul", "lib/util.ul"]);
  });

  test.each([[[]], [["app"]]])("goes out to the root of the imports, from the folders %j", async (folders) => {
    const editor = await startEditor({ "util.ul": UTIL, "app/main.ul": USER, "tool/main.ul": USER }, { folders });
    expect(await filesRenamed(editor, "app/main.ul")).toEqual(["app/main.ul", "tool/main.ul", "util.ul"]);
  });

  test("follows links, round a cycle too, and edits each file once under the editor's name for it", async () => {
    const links = {
      project: "real",
      "real/tools.ul": "util.ul",
      "real/loop": ".",
      "real/dangling.ul": "nowhere.ul",
      "real/far": "../outside",
    };
    const editor = await startEditor(
      {
        "real/util.ul": UTIL,
        "real/main.ul": "import tools;\ntools.old();\n",
        "outside/user.ul": USER,
      },
      {
        folders: ["project"],
        prepare(folder) {
          for (const [link, target] of Object.entries(links)) symlinkSync(target, join(folder, link));
          symlinkSync("../real/util.ul", join(folder, "outside/util.ul"));
        },
      },
    );
    const all = ["outside/user.ul", "project/main.ul", "project/util.ul"];
    expect(await filesRenamed(editor, "project/util.ul", UTIL)).toEqual(all);
    await editor.write("project/tools.ul", `\n${UTIL}`);
    await expect(renameFrom(editor, "project/util.ul", UTIL)).rejects.toThrow("open under two names");
  });

  test("reads UTF-16, and does not pass over a file in an encoding that is refused", async () => {
    const editor = await startEditor({ "util.ul": UTIL, "wide.ul": Buffer.from(`\ufeff${USER}`, "utf16le") });
    const { changes } = await renameFrom(editor, "util.ul", UTIL);
    expect(changes[editor.uriOf("wide.ul")]).toMatchObject([{ range: { start: { line: 1, character: 5 } } }]);
    const other = await startEditor({ "util.ul": UTIL, "latin.ul": Buffer.from(`${USER}// é\n`, "latin1") });
    await expect(renameFrom(other, "util.ul", UTIL)).rejects.toThrow("not valid UTF-8");
  });

  test("counts a byte-order mark as the editor does", async () => {
    const editor = await startEditor();
    const text = `\ufeff${UTIL}`;
    expect(editor.edited(await renameFrom(editor, "util.ul", text))).toEqual({ "util.ul": renamed(text) });
  });

  test("gives up on too many folders, where only a local can be renamed", () => {
    const text = "pub fn f int n => { int _own = n; }\n";
    const folder = realpathSync(scratch({ "util.ul": text, "a/b/main.ul": "import util;\nutil.f(1);\n" }));
    const workspace = new Workspace({ host: fileHost }, [folder], new Map());
    const analysis = workspace.analysis(join(folder, "util.ul"));
    const countFiles = (at: string, maxFolders: number) =>
      renameAt(workspace, analysis, text.indexOf(at), "fresh", maxFolders).size;
    expect(countFiles("f int", 3)).toBe(2);
    expect(() => countFiles("f int", 2)).toThrow("more than 2 folders to search for uses");
    expect(() => countFiles("n =>", 2)).toThrow("more than 2 folders to search for uses");
    expect(countFiles("_own", 2)).toBe(1);
  });
});

describe("a document that is no file", () => {
  test.each(["untitled:Untitled-1", "untitled:FOLDER/new.ul"])("is part of the project as %s", async (pattern) => {
    const editor = await startEditor({ "util.ul": UTIL });
    const uri = pattern.replace("FOLDER", editor.folder);
    editor.write(uri, USER);
    expect(await editor.diagnostics(uri)).toEqual([]);
    expect(await filesRenamed(editor, "util.ul", UTIL)).toEqual([uri, "util.ul"]);
  });

  test.each(["git:FOLDER/main.ul?%7B%7D", "file://elsewhere/main.ul"])("stands apart as %s", async (pattern) => {
    const editor = await startEditor({ "util.ul": UTIL, "main.ul": USER });
    const uri = pattern.replace("FOLDER", editor.folder);
    editor.write(uri, USER);
    expect(await editor.diagnostics(uri)).toEqual([]);
    editor.write(uri, `${USER}util.old( * ;\n`);
    expect(await editor.diagnostics(uri)).toMatchObject([{ range: { start: { line: 2 } } }]);
    expect(await filesRenamed(editor, "util.ul", UTIL)).toEqual(["main.ul", "util.ul"]);
    expect(await editor.ask("definition", uri, "int n = 1;\nprintln ‸n;")).toMatchObject([{ uri }]);
    await expect(renameFrom(editor, uri, UTIL)).rejects.toThrow("not a file of the project");
  });
});
