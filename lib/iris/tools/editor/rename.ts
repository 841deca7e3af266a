// References and renaming. A rename is tried out first: if any name would come to mean something else, it is refused.
import { clip, IrisError } from "../../../sandbox/errors.ts";
import { isCapitalized } from "../../syntax/cursor.ts";
import { isKeyword } from "../../syntax/token.ts";
import type { Span } from "../../syntax/tree.ts";
import { forEachNode } from "../../syntax/walk.ts";
import { Document, type Edit, edited, touches } from "./document.ts";
import { identityOf, isDefinition, type Occurrence, occurrenceAt, occurrencesOf } from "./occurrences.ts";
import { Project, type Unit } from "./project.ts";

/** A span of a document's `text`. */
export interface Location extends Span {
  readonly document: Document;
}

const refusal = (message: string): IrisError => new IrisError("NameError", message);

const isLocal = ({ named }: Occurrence): boolean =>
  named.kind === "local" || (named.kind === "type" && !!named.isVariable);

const usesOf = (target: Occurrence, unit: Unit): Occurrence[] =>
  occurrencesOf(unit).filter((each) => each.text === target.text && identityOf(each) === identityOf(target));

/** The files that could name `target`, or that have one of `words` for it to clash with. */
async function unitsAround(
  project: Project,
  own: Unit,
  target: Occurrence,
  paths: readonly string[],
  words: readonly string[],
): Promise<Unit[]> {
  const units = new Set([own]);
  if (isLocal(target)) return [own];
  const home = target.definition && project.unitNamed(target.definition.source.name);
  if (home) units.add(home);
  for (const path of paths) {
    try {
      const document = await project.sources.read(path);
      if (words.some((word) => document.text.includes(word))) units.add(await project.unitOf(document));
    } catch (error) {
      // A file that cannot be read cannot be loaded either.
      if (!(error instanceof IrisError)) throw error;
    }
  }
  return [...units];
}

export async function referencesAt(
  project: Project,
  own: Unit,
  offset: number,
  paths: readonly string[],
): Promise<(Location & { isDefinition: boolean })[]> {
  const target = occurrenceAt(own, offset);
  if (target === undefined || target.named.kind === "unknown") return [];
  return (await unitsAround(project, own, target, paths, [target.text])).flatMap((unit) =>
    usesOf(target, unit).map((use) => {
      const { document } = unit;
      return { document, ...document.outward(use), isDefinition: isDefinition(use, document.source) };
    })
  );
}

export function renamableAt(project: Project, own: Unit, offset: number): Occurrence {
  const target = occurrenceAt(own, offset);
  if (target === undefined) {
    throw refusal("only a variable, a function, a type, a constructor or an alias can be renamed");
  }
  const { text, named, definition } = target;
  if (named.kind === "unknown") throw refusal(named.message);
  const home = definition && project.unitNamed(definition.source.name);
  if (!home || home.syntax.source.text.slice(definition.start, definition.end) !== text) {
    throw refusal(`\`${clip(text)}\` is not defined in a file of yours, so it cannot be renamed`);
  }
  if (named.kind === "binding" && named.binding.declaration && !("body" in named.binding.declaration)) {
    throw refusal(`\`${clip(text)}\` is the host's name for this function, so it cannot be renamed here`);
  }
  return target;
}

function checkName({ text, named }: Occurrence, name: string): void {
  if (!/^[A-Za-z_]\w*$/.test(name) || name === "_") {
    throw refusal(`\`${clip(name)}\` is not a name; use ASCII letters, digits and _, and start with no digit`);
  }
  if (isKeyword(name)) throw refusal(`\`${name}\` is a keyword, so it cannot be a name`);
  const needsCapital = named.kind === "constructor" || named.kind === "module" || named.kind === "type";
  if (isCapitalized(name) === isCapitalized(text) || isCapitalized(name) === needsCapital) return;
  throw refusal(`the new name of \`${clip(text)}\` must start with a ${needsCapital ? "capital" : "small"} letter`);
}

/** Text that recovery has dropped or misread may hold a use that would be left behind. */
function checkReadable(unit: Unit, { text }: Occurrence, local: boolean): void {
  const { source } = unit.syntax;
  const known = new Set(occurrencesOf(unit).filter(({ named }) => named.kind !== "unknown").map(({ start }) => start));
  for (const { index } of source.text.matchAll(new RegExp(`\\b${text}\\b`, "g"))) {
    if (known.has(index) || !unit.damaged.some((span) => touches(span, index))) continue;
    const where = `line ${source.position(index).line}${local ? "" : ` of ${source.name}`}`;
    throw refusal(`\`${clip(text)}\` occurs at ${where}, in text that does not parse; mend that first`);
  }
}

/** The same for two versions of some files exactly if their names pair up in the same way. */
function patternOf(units: readonly Unit[]): string[] {
  const numbers = new Map<string, number>();
  return units.map((unit) => {
    const { syntax, module, faults } = unit;
    const pattern: (number | string)[] = [faults.length];
    for (const occurrence of occurrencesOf(unit)) {
      const identity = identityOf(occurrence);
      if (!numbers.has(identity)) numbers.set(identity, numbers.size);
      pattern.push(occurrence.named.kind, numbers.get(identity)!);
    }
    // In edition 1, the names of structs decide which of them a field belongs to.
    forEachNode(syntax.edition === 1 ? syntax.items : [], (node) => {
      if (node.kind === "access") pattern.push(module.namespace.types.indexOfField(String(node.key)));
    });
    return pattern.join();
  });
}

/** Hiding a top-level name changes what the host can call, even if nothing in the files uses it. */
function isTaken({ module: { namespace }, syntax }: Unit, target: Occurrence, name: string): boolean {
  if (isLocal(target) || target.definition?.source.name !== syntax.source.name) return false;
  if (target.named.kind === "module") return namespace.ownAliases.has(name);
  return (target.named.kind === "type" ? namespace.types.declarations : namespace.values).has(name);
}

export async function renameAt(
  project: Project,
  own: Unit,
  offset: number,
  name: string,
  paths: readonly string[],
): Promise<(Location & Edit)[]> {
  const target = renamableAt(project, own, offset);
  if (name === target.text) return [];
  checkName(target, name);
  const units = await unitsAround(project, own, target, paths, [target.text, name]);
  const edits = units.map((unit) => {
    const { document } = unit;
    const uses = usesOf(target, unit);
    if (uses.length > 0) checkReadable(unit, target, unit === own);
    if (isTaken(unit, target, name)) throw refusal(`\`${name}\` is already defined in ${document.name}`);
    return uses.map((use) => ({
      document,
      ...document.outward(use),
      text: use.isShorthand ? `${use.text} = ${name}` : name,
    }));
  });

  const renamed = units.map(({ document: { name, text, isFile } }, index) =>
    new Document(name, edited(text, edits[index]), isFile)
  );
  const trial = new Project(project.sources, new Map(renamed.map((document) => [document.name, document])));
  const unitsAfter: Unit[] = [];
  for (const document of renamed) unitsAfter.push(await trial.unitOf(document));
  const after = patternOf(unitsAfter);
  const changed = patternOf(units).findIndex((pattern, index) => pattern !== after[index]);
  if (changed >= 0) {
    const file = units[changed] === own ? "" : ` in ${units[changed].document.name}`;
    throw refusal(
      `renaming \`${clip(target.text)}\` to \`${name}\` would change what a name means${file}; choose another`,
    );
  }
  return edits.flat();
}
