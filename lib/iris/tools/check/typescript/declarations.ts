// A TypeScript module of types only, for a plugin's exports and the host functions that it declares.
import type { SourceFile } from "../../../../sandbox/source.ts";
import type { Binding } from "../../../graph/binding.ts";
import { type LinkedModule, modulesOf } from "../../../lower/linked-module.ts";
import { asFunction, MOST_PARAMETERS } from "../../../syntax/functions.ts";
import type { Definition, Edition, Span } from "../../../syntax/tree.ts";
import { forEachNode } from "../../../syntax/walk.ts";
import { Analysis } from "../analysis.ts";
import { ANY, isBasic, shapeOf, splitFunction, type Type } from "../types.ts";
import { Identifiers, propertyName, TypeScriptTypes } from "./types.ts";

export interface DeclarationOptions {
  /** The specifier that the host imports this package by. */
  readonly from: string;
  /** Declares Ints as `number`, for a plugin whose Ints stay within 2^53. */
  readonly safeInts: boolean;
}

const TYPED_PLUGIN =
  `type Arguments<Name extends keyof Exports> = Readonly<Parameters<Exports[Name]>> extends infer Args
  ? readonly [] extends Args ? [args?: Args, options?: CallOptions] : [args: Args, options?: CallOptions]
  : never;

/** Use it as \`await runtime.loadFile(path) as TypedPlugin\`. */
export interface TypedPlugin extends Omit<Plugin, "call" | "callSync" | "run"> {
  call<Name extends keyof Exports>(name: Name, ...rest: Arguments<Name>): Promise<ReturnType<Exports[Name]>>;
  callSync<Name extends keyof Exports>(name: Name, ...rest: Arguments<Name>): ReturnType<Exports[Name]>;
  run(): Promise<RunResult>;
  run<Name extends keyof Exports>(
    name: Name,
    ...rest: Arguments<Name>
  ): Promise<RunResult & { readonly value: ReturnType<Exports[Name]> }>;
}`;

const block = (members: readonly string[]): string =>
  members.length > 0 ? `{\n${members.join("\n")}\n}` : "Record<never, never>";

export function declarationsFor(root: LinkedModule, { from, safeInts }: DeclarationOptions): string {
  const analysis = new Analysis();
  analysis.module(root);
  const writer = new Writer(analysis, modulesOf(root).some(mayMakeDecimals));
  const bindings = modulesOf(root)
    .filter(({ origin }) => !origin.isLibrary)
    .flatMap((module) => module.bindings);
  const isVisible = (binding: Binding): boolean => {
    const entity = root.namespace.values.get(binding.name);
    return entity?.kind === "binding" && entity.binding === binding;
  };
  const isHostFunction = ({ declaration }: Binding): boolean => declaration !== undefined && !("body" in declaration);
  const exports = bindings.filter((each) => isVisible(each) && !isHostFunction(each)).map((each) =>
    writer.export(each)
  );
  const hostFunctions = new Map(bindings.filter(isHostFunction).map((each) => [each.name, writer.hostFunction(each)]));
  return [
    `// Written by \`iris types\`. Run it again when the plugin changes.\n` +
    `import type { CallOptions, ${hostFunctions.size > 0 ? "HostContext, " : ""}Plugin, RunResult } from ${
      JSON.stringify(from)
    };`,
    safeInts ? "export type Int = number;" : "/** A bigint only beyond 2^53. */\nexport type Int = number | bigint;",
    ...writer.declarations(),
    `export type Exports = ${block(exports)};`,
    `/** What the runtime's \`functions\` must offer. */\nexport type HostFunctions = ${
      block([...hostFunctions.values()])
    };`,
    `${TYPED_PLUGIN}\n`,
  ].join("\n\n");
}

/** Whether it has a Decimal literal, names the type or its namespace, or parses JSON, whose long numbers are Decimals. */
function mayMakeDecimals({ syntax }: LinkedModule): boolean {
  if (syntax?.edition !== 2) return false;
  let found = ["Decimal", "Json", "Http"].some((name) => syntax.qualifiers.has(name));
  forEachNode(
    syntax.items,
    (node) => found ||= node.kind === "decimal" || (node.kind === "named" && node.name === "Decimal"),
  );
  return found;
}

class Writer {
  /** A function's values cross as the edition that it is written in has it. */
  readonly #types: Readonly<Record<Edition, TypeScriptTypes>>;

  constructor(private readonly analysis: Analysis, hasDecimals: boolean) {
    const names = new Identifiers();
    this.#types = { 1: new TypeScriptTypes(names, 1, false), 2: new TypeScriptTypes(names, 2, hasDecimals) };
  }

  declarations(): string[] {
    return Object.values(this.#types).flatMap((types) => types.declarations());
  }

  export(binding: Binding): string {
    const { analysis } = this;
    const types = this.#types[binding.origin.primitives.edition];
    const definition = binding.declaration as Definition | undefined;
    const annotation = analysis.annotations.ofBinding(binding);
    const written = splitFunction(annotation ?? ANY, MOST_PARAMETERS);
    const used = splitFunction(definition && analysis.declared.globals.types.get(definition) || ANY, MOST_PARAMETERS);
    const made = splitFunction(definition && analysis.actual.globals.types.get(definition) || ANY, MOST_PARAMETERS);
    const count = Math.max(binding.arity, written.params.length || made.params.length);

    const patterns = definition ? asFunction(definition)?.params ?? [] : [];
    const names = new Identifiers();
    const params = Array.from({ length: count }, (_, index) => {
      const pattern = patterns.at(index);
      const name = names.for(pattern?.kind === "variable" ? pattern.name : `arg${index + 1}`);
      const type = written.params.at(index);
      return `${name}: ${
        type ? types.annotated(type, "toGuest") : types.inferred(used.params[index] ?? ANY, "toGuest")
      }`;
    });
    const isResultWritten = annotation !== undefined && [0, count].includes(written.params.length);
    const result = isResultWritten
      ? types.annotated(written.rest, "toHost")
      : types.inferred(made.params.length === count ? made.rest : ANY, "toHost");
    return `${commentOf(binding)}  ${propertyName(binding.name)}: (${params.join(", ")}) => ${result};`;
  }

  hostFunction(binding: Binding): string {
    const annotation = this.analysis.annotations.ofBinding(binding) ?? ANY;
    const types = this.#types[binding.origin.primitives.edition];
    const { params, rest } = splitFunction(annotation, binding.arity);
    const list = params.map((param, index) => `arg${index + 1}: ${types.annotated(param, "toHost")}`);
    const result = resultOfHost(types, rest);
    const signature = `(${["this: HostContext", ...list].join(", ")}) => ${result} | Promise<${result}>`;
    return `${commentOf(binding)}  ${propertyName(binding.name)}: ${signature};`;
  }
}

const resultOfHost = (types: TypeScriptTypes, type: Type): string =>
  isBasic(shapeOf(type), "Unit") ? "void | null" : types.annotated(type, "toGuest");

const MOST_COMMENT_LINES = 20;

/** The comment lines right above a definition, and its contract. */
function commentOf({ declaration, origin: { source } }: Binding): string {
  if (declaration === undefined || source === undefined) return "";
  const lines: string[] = [];
  for (let line = source.position(declaration.start).line - 1; line > 0 && lines.length < MOST_COMMENT_LINES; line--) {
    const comment = /^\s*-- ?(.*)$/.exec(source.lineText(line));
    if (comment === null) break;
    lines.unshift(comment[1]);
  }
  if ("body" in declaration) {
    for (const keyword of ["requires", "ensures"] as const) {
      lines.push(...declaration[keyword].map((clause) => `\`${keyword} ${textOf(source, clause)}\``));
    }
  }
  // The plugin's text must not end the comment, or carry a directive to the compiler.
  const safe = lines.map((line) =>
    line.replaceAll("*/", "*\\/").replaceAll("@", "\\@").replace(/[\p{Cc}\u2028\u2029]/gu, " ").trimEnd()
  );
  if (safe.length <= 1) return safe.map((line) => `  /** ${line} */\n`).join("");
  return `  /**\n${safe.map((line) => `   * ${line}`.trimEnd() + "\n").join("")}   */\n`;
}

const textOf = (source: SourceFile, { start, end }: Span): string => source.text.slice(start, end).replace(/\s+/g, " ");
