/// <reference lib="dom" />
// Everything reaches the page through these, as text nodes. Nothing is ever parsed as HTML.
import { marksOf, type Syntax } from "./highlight.ts";

export const byId = <Found extends HTMLElement>(id: string): Found => document.getElementById(id) as Found;

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

export function button(className: string, action: () => void, ...children: (Node | string)[]): HTMLElement {
  return Object.assign(element("button", className, ...children), { onclick: action });
}

export function coloured(text: string, syntax: Syntax): DocumentFragment {
  const fragment = new DocumentFragment();
  let at = 0;
  for (const { start, end, style = "" } of marksOf(text, syntax)) {
    fragment.append(text.slice(at, start), element("span", style, text.slice(start, at = end)));
  }
  fragment.append(text.slice(at));
  return fragment;
}

/** Messages and documentation put code between backticks. */
export const prose = (text: string): (Node | string)[] =>
  text.split(/`([^`]+)`/).map((part, index) => index % 2 === 0 ? part : element("code", "", part));
