// To learn what could stand at the cursor, a name that means nothing is put there, and the text is linked again.
import type { Local } from "../../resolve/meaning.ts";
import { Namespace } from "../../resolve/namespace.ts";
import type { Span } from "../../syntax/tree.ts";
import { Document, edited } from "./document.ts";
import type { Project, Unit } from "./project.ts";

/** Longer than any name for which a near one is sought. */
export const PLACEHOLDER = "here".padEnd(65, "_");

export interface Draft {
  readonly unit: Unit;
  /** What is in scope at the placeholder, if that is an expression or a qualified constructor. */
  readonly scope?: { readonly locals: readonly Local[]; readonly namespace: Namespace; readonly alias?: string };
}

export async function draftOf(project: Project, { document }: Unit, replaced: Span): Promise<Draft> {
  const text = edited(document.source.text, [{ ...replaced, text: PLACEHOLDER }]);
  let scope: Draft["scope"];
  const unit = await project.link(new Document(document.name, text, document.isFile), {
    onUnknown(name, alias, locals, current) {
      if (name !== PLACEHOLDER) return;
      const namespace = new Namespace();
      namespace.continueFrom(current);
      scope ??= { locals: locals.visible(), namespace, alias };
    },
  });
  return { unit, scope };
}
