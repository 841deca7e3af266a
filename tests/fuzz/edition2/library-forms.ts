// A form for each function of the namespaces, made from its type, so that a new one is covered as it is added.
import { loadPrimitives } from "../../../lib/iris/guest/primitives.ts";

const TYPES = [
  [/^Int\?$/, "maybe"],
  [/\?$/, "any"],
  [/^(Int|a)$/, "int"],
  [/^(Number|Float64|Decimal)$/, "number"],
  [/^Bool$/, "bool"],
  [/^String$/, "string"],
  [/^Bytes$/, "bytes"],
  [/^List<String>$/, "strings"],
  [/^List<(Record|\{)/, "records"],
  [/^List<\w+>$/, "list"],
  [/^(Record|\{)/, "record"],
  [/^Result/, "result"],
];

const typeFor = (type) => TYPES.find(([pattern]) => pattern.test(type))?.[1] ?? "any";

/** Cuts text wherever `separator` stands outside brackets and strings. */
function splitOutside(text, separator) {
  const parts = [""];
  let depth = 0;
  for (const token of text.match(/r"[^"]*"|"(?:\\.|[^"\\])*"| -> |./gs)) {
    if (depth === 0 && token === separator) parts.push("");
    else parts[parts.length - 1] += token;
    if ("([{".includes(token)) depth++;
    else if (")]}".includes(token)) depth--;
  }
  return parts;
}

function holeFor(type) {
  const parts = splitOutside(type.replace(/^\((.*)\)$/, "$1"), " -> ");
  if (parts.length === 1) return /^List<List/.test(type) ? "[$list, $list]" : `$${typeFor(type)}`;
  const names = parts.slice(0, -1).map((_, index) => `p${index}`);
  const bound = names.map((name, index) => `#${name}:${typeFor(parts[index])} `).join("");
  return `(\\${names.join(" ")} -> ${bound}${holeFor(parts.at(-1))})`;
}

/** Some arguments come from the function's example, since no random String is a zone or a pattern. */
function formOf({ name, type, arity, example: [example] }) {
  const types = splitOutside(type, " -> ");
  const [head, ...samples] = splitOutside(example, " ");
  const hasSamples = head === name && samples.length === arity;
  const argument = (random, index) => {
    if (random.chance(0.05)) return "$any";
    return hasSamples && !/[$@#]/.test(samples[index]) && random.chance(0.4) ? samples[index] : holeFor(types[index]);
  };
  return {
    result: typeFor(types.at(-1)),
    write: (random) => [name, ...Array.from({ length: arity }, (_, index) => argument(random, index))].join(" "),
  };
}

const table = await loadPrimitives(2);

/** Those that need no grant. */
export const LIBRARY_FORMS = table.namespaceNames().flatMap((name) => table.namespace(name))
  .filter(({ capability }) => capability === undefined).map(formOf);
