// Starts `ptgl lsp` for .ptg files. All features are the server's.
const { window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = async () => {
  const command = workspace.getConfiguration("ptgl").get("path");
  const options = {
    documentSelector: [{ language: "ptg" }],
    // An imported file may change on disk while it is not open.
    synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.ptg") },
  };
  client = new LanguageClient("ptgl", "ptgl", { command, args: ["lsp"] }, options);
  try {
    await client.start();
  } catch {
    window.showErrorMessage(`Cannot start "${command} lsp". Install ptgl with its lsp extra, or set ptgl.path.`);
  }
};

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined);
