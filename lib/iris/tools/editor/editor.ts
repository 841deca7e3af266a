// The language service. It knows no protocol and no host, runs no guest code, and counts in UTF-16 units of the text
// that it was given, whether or not that parses.
import { unlessRefused } from "../../../sandbox/errors.ts";
import type { Span } from "../../syntax/tree.ts";
import { formatSaved } from "../format/format.ts";
import { completeAt, type Completion } from "./completion.ts";
import { type Description, hoverAt } from "./describe.ts";
import { type Diagnostic, diagnosticsOf } from "./diagnostics.ts";
import { Document, type Edit, touches } from "./document.ts";
import { occurrenceAt } from "./occurrences.ts";
import { type OutlineEntry, outlineOf } from "./outline.ts";
import { Project, type Sources, type Unit } from "./project.ts";
import { type Location, referencesAt, renamableAt, renameAt } from "./rename.ts";
import { signatureAt, type SignatureHelp } from "./signature.ts";
import { Typing } from "./typing.ts";

export type { CompletionItem } from "./completion.ts";
export type { Completion, Description, Diagnostic, Location, OutlineEntry, SignatureHelp, Sources };
export { Document };

/** One version of one text. */
export class Analysis {
  readonly #project: Project;
  readonly #unit: Unit;
  #typing: Typing | undefined;
  #diagnostics: readonly Diagnostic[] | undefined;

  private constructor(project: Project, unit: Unit) {
    this.#project = project;
    this.#unit = unit;
  }

  static async of(document: Document, sources: Sources): Promise<Analysis> {
    const project = new Project(sources);
    return new Analysis(project, await project.unitOf(document));
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.#diagnostics ??= diagnosticsOf(this.#unit, this.#types());
  }

  hover(offset: number): Promise<(Span & Description) | undefined> {
    return Promise.resolve(hoverAt(this.#unit, this.#types(), this.#inward(offset)));
  }

  complete(offset: number): Promise<Completion> {
    return completeAt(this.#project, this.#unit, this.#inward(offset));
  }

  signature(offset: number): Promise<SignatureHelp | undefined> {
    return signatureAt(this.#project, this.#unit, this.#inward(offset));
  }

  /** An import leads to its file. The built-in library has no place to go to. */
  definition(offset: number): Location | undefined {
    const { syntax, module } = this.#unit;
    const at = this.#inward(offset);
    const imports = syntax.items.filter(({ kind }) => kind === "import");
    const source = module.imports[imports.findIndex((item) => touches(item, at))]?.syntax?.source;
    const place = source ? { source, start: 0, end: 0 } : occurrenceAt(this.#unit, at)?.definition;
    const document = place && this.#project.unitNamed(place.source.name)?.document;
    return document && { document, ...document.outward(place) };
  }

  /** `paths` are the other files to look in. */
  references(offset: number, paths: readonly string[] = []): Promise<(Location & { isDefinition: boolean })[]> {
    return referencesAt(this.#project, this.#unit, this.#inward(offset), paths);
  }

  /** The name that a rename would change. Throws an IrisError that says why there is none. */
  renamable(offset: number): Span {
    return this.#unit.document.outward(renamableAt(this.#project, this.#unit, this.#inward(offset)));
  }

  /** Rejects with an IrisError if `name` is no name, or if it would change what any name means. */
  rename(offset: number, name: string, paths: readonly string[] = []): Promise<(Location & Edit)[]> {
    return renameAt(this.#project, this.#unit, this.#inward(offset), name, paths);
  }

  outline(): OutlineEntry[] {
    return outlineOf(this.#unit);
  }

  /** As `iris fmt` would leave it. Undefined if it does not parse. */
  formatted(): string | undefined {
    const { name, text } = this.#unit.document;
    const saved = unlessRefused(() => formatSaved(name, new TextEncoder().encode(text), this.#project.sources.edition));
    return saved && new TextDecoder("utf-8", { ignoreBOM: true }).decode(saved.content);
  }

  #inward(offset: number): number {
    return this.#unit.document.inward(offset);
  }

  #types(): Typing {
    return this.#typing ??= new Typing(this.#unit, "findings");
  }
}
