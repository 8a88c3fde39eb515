// What the address says after its `#`, which no server sees. One of these names the text:
//
//   example=fat_tree.ptg    draft=ID (kept in this browser)    program=PACKED (a shared link)
//
// and any of `D=k=8`, `q=mincut()` and `flags=--undirected` follow, as on the command line. PACKED is
// JSON with the `name`, the `text` and the `imports`, deflated and in Base64. manual.py writes it too.

const LONGEST_UNPACKED = 16 * 2 ** 20;

export function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const kind = ["example", "draft", "program"].find((key) => fields.has(key));
  const settings = fields.getAll("D").map((entry) => entry.split(/=(.*)/s, 2));
  return {
    origin: kind ? { kind, key: fields.get(kind) } : null,
    settings: new Map(settings.filter((pair) => pair.length === 2)),
    queries: fields.getAll("q"),
    flags: fields.get("flags") ?? "",
  };
}

export function addressOf({ origin, settings, queries, flags }) {
  const fields = new URLSearchParams({ [origin.kind]: origin.key });
  for (const [name, value] of settings) fields.append("D", `${name}=${value}`);
  for (const query of queries) fields.append("q", query);
  if (flags) fields.set("flags", flags);
  return new URL(`#${fields}`, location.href).href;
}

export async function pack(file) {
  const stream = new Blob([JSON.stringify(file)]).stream();
  const deflated = await new Response(stream.pipeThrough(new CompressionStream("deflate"))).blob();
  return (await base64(deflated)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Throws if the link is cut short or is none of ours. */
export async function unpack(packed) {
  const binary = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
  const stream = new Blob([Uint8Array.from(binary, (char) => char.charCodeAt(0))]).stream();
  const inflated = stream.pipeThrough(new DecompressionStream("deflate"));
  const { name, text, imports = {} } = await new Response(inflated.pipeThrough(capped())).json();
  if (![name, text, ...Object.values(imports)].every((field) => typeof field === "string")) {
    throw new TypeError("not a program");
  }
  return { name, text, imports };
}

export function base64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.replace(/^data:[^,]*,?/, ""));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

/** A short link can inflate to gigabytes. */
function capped() {
  let size = 0;
  return new TransformStream({
    transform(chunk, output) {
      size += chunk.length;
      if (size > LONGEST_UNPACKED) throw new RangeError("too long");
      output.enqueue(chunk);
    },
  });
}
