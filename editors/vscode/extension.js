// Starts `ulpc lsp` for .ul files.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const settings = workspace.getConfiguration("ulp");
  const includes = settings.get("includeFolders").flatMap((folder) => ["-I", folder]);
  const server = { command: settings.get("compilerPath"), args: ["lsp", ...includes] };
  client = new LanguageClient("ulp", server, {
    documentSelector: [{ language: "ulp" }],
    synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.ul") },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
