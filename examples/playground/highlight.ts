// Colours, from the lexers that the runtime itself reads with.
import { editionOf } from "../../lib/iris/syntax/parser.ts";
import { tokenize } from "../../lib/iris/syntax/lexer.ts";
import { isKeyword, type Token } from "../../lib/iris/syntax/token.ts";
import { Lexer as IvyLexer } from "../../lib/ivy/syntax/lexer.ts";
import { Lexer as ReversibleLexer } from "../../lib/reversible/lexer.ts";
import { MNEMONICS } from "../../lib/reversible/words.ts";
import { caught, IrisError, unlessRefused } from "../../lib/sandbox/errors.ts";
import { SourceFile } from "../../lib/sandbox/source.ts";
import type { Language } from "./program.ts";

type Style = "keyword" | "string" | "number" | "type" | "comment";
export type Syntax = Language | "json";

export interface Mark {
  readonly start: number;
  readonly end: number;
  readonly style?: Style;
}

const LONGEST_COLOURED = 200_000;
const IRIS_STYLES: Partial<Record<Token["kind"], Style>> = {
  int: "number",
  float: "number",
  decimal: "number",
  hash: "number",
  string: "string",
  templateHead: "string",
  templateMiddle: "string",
  templateTail: "string",
};
const IVY_STYLES: Partial<Record<IvyLexer["kind"], Style>> = {
  global: "type",
  natural: "number",
  float: "number",
  "@": "keyword",
  "?": "keyword",
};

function irisStyle({ kind, text, start }: Token, source: string): Style | undefined {
  if (kind !== "name") return isKeyword(kind) ? "keyword" : IRIS_STYLES[kind];
  const startsLine = start === 0 || source[start - 1] === "\n";
  if (startsLine && ["edition", "val", "and"].includes(text)) return "keyword";
  return /^[A-Z]/.test(text) ? "type" : undefined;
}

function irisMarks(source: SourceFile): Mark[] {
  const { tokens } = tokenize(source, unlessRefused(() => editionOf(source)) ?? 2);
  return tokens.slice(0, -1).map((token) => ({
    start: token.start,
    end: token.end,
    style: irisStyle(token, source.text),
  }));
}

function ivyMarks(source: SourceFile): Mark[] {
  const marks: Mark[] = [];
  for (const lexer = new IvyLexer(source); lexer.kind !== "end"; lexer.advance()) {
    const { start, text, kind } = lexer;
    marks.push({
      start,
      end: start + text.length,
      style: source.text[start - 1] === "@" ? "keyword" : IVY_STYLES[kind],
    });
  }
  return marks;
}

function reversibleMarks(source: SourceFile): Mark[] {
  const marks: Mark[] = [];
  for (const lexer = new ReversibleLexer(source); lexer.token.kind !== "end"; lexer.next()) {
    const { kind, key, offset: start } = lexer.token;
    let style: Style | undefined;
    if (kind === "digits") style = "number";
    else if (kind === "name" && MNEMONICS.includes(key)) style = "keyword";
    else if (kind === "name" && (start === 0 || source.text[start - 1] === "\n")) style = "type";
    marks.push({ start, end: start + key.length, style });
  }
  return marks;
}

/** These lexers skip comments, so whatever lies between their tokens is one. */
const withComments = (lex: (source: SourceFile) => Mark[]) => (source: SourceFile): Mark[] => {
  const { text } = source;
  let at = 0;
  return [...lex(source), { start: text.length, end: text.length }].flatMap((mark): Mark[] => {
    const gap: Mark = { start: at, end: mark.start, style: "comment" };
    at = mark.end;
    return text.slice(gap.start, gap.end).trim() === "" ? [mark] : [gap, mark];
  });
};

/** For graphcode and JSON, whose readers make no tokens. Each group is named for its style. */
const byPattern = (pattern: RegExp) => ({ text }: SourceFile): Mark[] =>
  [...text.matchAll(pattern)].map(({ 0: found, index, groups = {} }) => {
    const style = Object.keys(groups).find((name) => groups[name] !== undefined) as Style | undefined;
    return { start: index, end: index + found.length, style };
  });

const LEXERS: Record<Syntax, (source: SourceFile) => Mark[]> = {
  iris: withComments(irisMarks),
  iv: withComments(ivyMarks),
  rev: withComments(reversibleMarks),
  aga: byPattern(
    /(?<string>"(?:[^"\\\n]|\\.)*"?)|(?<comment>#\d+|^Alan .*)|(?<keyword>globalMem|customEvents|(?:handler|closure) for|with size)|(?<number>@?-?\d[\w.]*)|(?<type>\w+(?=\())|\w+/g,
  ),
  json: byPattern(
    /(?<type>"(?:[^"\\\n]|\\.)*"(?=:))|(?<string>"(?:[^"\\\n]|\\.)*"?)|(?<number>-?\d[\d.eE+-]*)|(?<keyword>true|false|null)/g,
  ),
};

/** Text that is being typed often does not lex. Then each line is coloured alone, as far as its fault. */
function marksByLine(text: string, syntax: Syntax): Mark[] {
  const lex = (part: string) => caught(() => LEXERS[syntax](new SourceFile("", part)));
  return [...text.matchAll(/.+/g)].flatMap(({ 0: line, index }) => {
    let marks = lex(line);
    if (marks instanceof IrisError) marks = lex(line.slice(0, (marks.trace.at(0)?.column ?? 1) - 1));
    if (marks instanceof IrisError) return [];
    return marks.map(({ start, end, style }) => ({ start: index + start, end: index + end, style }));
  });
}

/** In order, and none empty. */
export function marksOf(text: string, syntax: Syntax): Mark[] {
  if (text.length > LONGEST_COLOURED) return [];
  const marks = unlessRefused(() => LEXERS[syntax](new SourceFile("", text))) ?? marksByLine(text, syntax);
  return marks.filter(({ start, end, style }) => style !== undefined && end > start);
}
