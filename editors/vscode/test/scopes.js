// Prints, for each character on standard input, its scope as VS Code would find it.
const fs = require("fs");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

async function main() {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => require("../syntaxes/ptg.tmLanguage.json"),
  });
  const grammar = await registry.loadGrammar("source.ptg");
  let state = textmate.INITIAL;
  const lines = fs.readFileSync(0, "utf8").split("\n").map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.flatMap((token) => [...line.slice(token.startIndex, token.endIndex)].map(() => token.scopes[1] ?? ""));
  });
  console.log(JSON.stringify(lines));
}

main();
