// Reads a JSON list of texts, and prints the scope that VS Code would find for each character.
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
  const scopesOf = (text) => {
    let state = textmate.INITIAL;
    return text.split("\n").map((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      return tokens.flatMap((token) => [...line.slice(token.startIndex, token.endIndex)].map(() => token.scopes[1] ?? ""));
    });
  };
  console.log(JSON.stringify(JSON.parse(fs.readFileSync(0, "utf8")).map(scopesOf)));
}

main();
