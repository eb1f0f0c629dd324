// Starts `ulpc lsp` for .ul files.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

/** On Windows, npm installs `ulpc.cmd`, which only cmd.exe can find and run. */
function throughCmd({ command, args }) {
  // A backslash just before the closing quote would escape it.
  const quote = (word) => (/^[\w.:\\/-]+$/.test(word) ? word : `"${word.replace(/\\+$/, "$&$&")}"`);
  const line = [command.replaceAll("/", "\\"), ...args].map(quote).join(" ");
  // Or cmd.exe would prefer a `ulpc.cmd` in the project that was opened.
  const env = { ...process.env, NoDefaultCurrentDirectoryInExePath: "1" };
  return { command: line, args: [], options: { shell: true, env } };
}

exports.activate = () => {
  const settings = workspace.getConfiguration("ulp");
  const includes = settings.get("includeFolders").flatMap((folder) => ["-I", folder]);
  const server = { command: settings.get("compilerPath"), args: ["lsp", ...includes] };
  // Other documents, such as the old side of a diff, are no part of the project.
  const documentSelector = ["file", "untitled"].map((scheme) => ({ language: "ulp", scheme }));
  client = new LanguageClient("ulp", process.platform === "win32" ? throughCmd(server) : server, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
