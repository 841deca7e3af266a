import { closest } from "../../../sandbox/suggest.ts";
import type { Span } from "../../syntax/tree.ts";
import { type Edit, spanOfWord } from "./document.ts";
import type { Fault } from "./faults.ts";
import type { Unit } from "./project.ts";
import type { Typing } from "./typing.ts";

export interface Fix extends Edit {
  readonly title: string;
}

export interface Diagnostic extends Fault {
  readonly fix?: Fix;
  /** Where the message offers two remedies. */
  readonly otherFix?: Fix;
}

const SUGGESTION = /did you mean `([^`]+)`\?/;
const MISSING_IMPORT = /add `(import "[^`]+)`/;
/** A call is blamed for what goes wrong in the function, and the misspelling is there. */
const ELSEWHERE = /.*\bat line (\d+)([:,]| of )/;

const holds = ({ start, end }: Span, offset: number): boolean => start <= offset && offset < end;

function misspelling({ syntax: { source, items, capabilities } }: Unit, fault: Fault, meant: string): Span | undefined {
  const [, line, ending] = ELSEWHERE.exec(fault.message) ?? [];
  if (line !== undefined && ending !== ":") return undefined;
  const rule = capabilities.flatMap(({ entries }) => entries).find(({ start }) => start === fault.start);
  if (rule) return meant.includes('"') ? rule : rule.name;
  const start = line === undefined ? fault.start : source.offset(Number(line), 1);
  const text = line === undefined ? source.text.slice(start, fault.end) : source.lineText(Number(line));
  if (items.some((item) => item.kind === "import" && item.start === start)) {
    return { start: start + text.indexOf('"') + 1, end: start + text.lastIndexOf('"') };
  }
  const near = [...text.matchAll(/(?<=")[^"]+(?=")|\w+/g)].filter(([word]) => word !== meant && closest(word, [meant]));
  const word = near.find(([word]) => fault.message.includes(`\`${word}\``)) ?? near[0];
  return word && spanOfWord(start + word.index, word[0]);
}

function fixesFor(unit: Unit, fault: Fault): Fix[] {
  const { document, syntax: { source, header, capabilities, items } } = unit;
  const fixes: Fix[] = [];
  const meant = SUGGESTION.exec(fault.message)?.[1];
  const wrong = meant === undefined ? undefined : misspelling(unit, fault, meant);
  if (wrong) fixes.push({ title: `Change to \`${meant}\``, ...document.outward(wrong), text: meant! });
  const declaration = MISSING_IMPORT.exec(fault.message)?.[1];
  if (declaration !== undefined && !ELSEWHERE.test(fault.message)) {
    const imports = items.filter(({ kind, end }) => kind === "import" && end < fault.start);
    const before = imports.at(-1) ?? capabilities.at(-1) ?? header;
    const line = before ? source.position(before.end).line + 1 : /^\uFEFF*#!/.test(document.text) ? 2 : 1;
    const start = Math.min(source.offset(line, 1), items.find((item) => holds(item, fault.start))?.start ?? Infinity);
    const text = declaration + document.lineEnd;
    fixes.push({ title: `Add \`${declaration}\``, ...document.outward({ start, end: start }), text });
  }
  return fixes;
}

/** The declarations that use one whose tree is partly guessed. Their types are not to be trusted either. */
function dependentsOfDamage({ syntax, module, damaged }: Unit): Span[] {
  if (damaged.length === 0) return [];
  const uses = [...module.resolution.meanings].filter(([, meaning]) =>
    meaning.kind === "binding" && meaning.binding.origin.source === syntax.source &&
    damaged.some((span) => holds(span, meaning.definedAt!.start))
  );
  return syntax.items.filter((item) => uses.some(([{ start }]) => holds(item, start)));
}

/** An editor cannot know which file is the plugin, whose folder no import may leave. A test may. */
function importsFromAbove({ document, syntax, module, isTested }: Unit): Fault[] {
  const folder = document.name.replace(/[^\\/]*$/, "");
  return syntax.items.filter((item) => item.kind === "import").flatMap(({ from, start, end }, index): Fault[] => {
    const { source, isLibrary } = module.imports[index].origin;
    if (isTested || from.kind === "hash" || isLibrary || !source || source.name.startsWith(folder)) return [];
    const message = `"${from.text}" is outside this file's folder, so this loads only as part of a plugin further up`;
    return [{ severity: "warning", code: "PermissionDenied", message, start, end }];
  });
}

export function diagnosticsOf(unit: Unit, typing: Typing): Diagnostic[] {
  const doubtful = dependentsOfDamage(unit);
  const findings = typing.findings.flatMap(({ severity, code, message, line, column, length }): Fault[] => {
    const start = unit.syntax.source.offset(line, column);
    const isGuess = [...unit.damaged, ...code === "NameError" ? [] : doubtful].some((span) => holds(span, start));
    return isGuess ? [] : [{ severity, code, message, start, end: start + length }];
  });
  // The checker's account of a fault has the better span, but what stops a load is always an error.
  const byStart = new Map([...importsFromAbove(unit), ...findings].map((finding) => [finding.start, finding]));
  for (const fault of unit.faults) if (byStart.get(fault.start)?.severity !== "error") byStart.set(fault.start, fault);
  return [...byStart.values()].sort((a, b) => a.start - b.start).map((fault) => {
    const [fix, otherFix] = fixesFor(unit, fault);
    return { ...fault, ...unit.document.outward(fault), ...fix && { fix }, ...otherFix && { otherFix } };
  });
}
