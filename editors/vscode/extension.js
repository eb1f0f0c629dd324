// Starts `ulpc lsp` for .ul files.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const settings = workspace.getConfiguration("ulp");
  const includes = settings.get("includeFolders").flatMap((folder) => ["-I", folder]);
  const server = { command: settings.get("compilerPath"), args: ["lsp", ...includes] };
  // Other documents, such as the old side of a diff, are no part of the project.
  const documentSelector = ["file", "untitled"].map((scheme) => ({ language: "ulp", scheme }));
  client = new LanguageClient("ulp", server, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
