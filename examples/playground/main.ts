// The page. Examples and links are never written to: the first edit of one saves it as a new program of the visitor's.
import { highlightActiveLine, lineNumbers, placeholder } from "@codemirror/view";
import { messageOf } from "../../lib/sandbox/errors.ts";
import { assistance } from "./assistance.ts";
import { setUpCard } from "./card.ts";
import { byId } from "./dom.ts";
import { Editor } from "./editor.ts";
import { carriesProgram, linkTo, programIn } from "./link.ts";
import { INPUT_FILE, LANGUAGES, type Program, sourceFileOf } from "./program.ts";
import { runAfter } from "./results.ts";
import { FIRST_SAMPLE, SAMPLES } from "./samples.ts";
import { isSavedId, lastOpen, newId, rememberOpen, remove, save, savedPrograms, unusedTitle } from "./saved.ts";

const TYPING_DELAY_MS = 250;
const LINK_ID = "link";

const menu = byId<HTMLSelectElement>("menu");
const entry = byId<HTMLInputElement>("entry");
const reverse = byId<HTMLInputElement>("reverse");
const linkDialog = byId<HTMLDialogElement>("link-dialog");
const source = new Editor(byId("source"), "Source", edited);
const input = new Editor(byId("input"), "Input, as JSON", edited);

let openId = FIRST_SAMPLE;
let program = SAMPLES.get(openId)!;

function notify(message: string): void {
  Object.assign(byId("notice"), { textContent: message, hidden: message === "" });
}

function run(delayMs = 0): void {
  runAfter(delayMs, program, new Map([[sourceFileOf(program.language), source], [INPUT_FILE, input]]));
}

function fillMenu(): void {
  const own = savedPrograms();
  if (isSavedId(openId)) own.set(openId, program);
  const groups: [string, [string, Program][]][] = [
    ["From a link", openId === LINK_ID ? [[LINK_ID, program]] : []],
    ["Your programs", [...own]],
  ];
  for (const [language, { title }] of Object.entries(LANGUAGES)) {
    groups.push([title, [...SAMPLES].filter(([, sample]) => sample.language === language)]);
  }
  menu.replaceChildren();
  for (const [label, programs] of groups.filter(([, programs]) => programs.length > 0)) {
    const group = menu.appendChild(Object.assign(document.createElement("optgroup"), { label }));
    group.append(...programs.map(([id, { title }]) => new Option(title, id)));
  }
  menu.value = openId;
  byId("delete").hidden = !isSavedId(openId);
}

function setOpen(id: string, opened: Program): void {
  [openId, program] = [id, opened];
  fillMenu();
  if (id === LINK_ID) return;
  rememberOpen(id);
  history.replaceState(null, "", location.pathname + location.search);
}

function open(id: string, opened: Program): void {
  setOpen(id, opened);
  const { language } = opened;
  source.open(opened.source, language, [lineNumbers(), highlightActiveLine(), assistance(source, language)]);
  input.open(opened.input, "json", placeholder("A JSON value for each argument"));
  Object.assign(entry, { value: opened.entry, placeholder: LANGUAGES[language].entry });
  reverse.checked = opened.reverse;
  byId("reverse-label").hidden = language !== "rev";
  byId("language").textContent = LANGUAGES[language].title;
  byId("problems").replaceChildren();
  notify("");
  run();
}

function openById(id = FIRST_SAMPLE): void {
  const found = SAMPLES.get(id) ?? savedPrograms().get(id);
  if (found) open(id, found);
  else openById();
}

async function openAddress(): Promise<void> {
  const { hash } = location;
  if (!carriesProgram(hash)) return openById(lastOpen());
  try {
    open(LINK_ID, await programIn(hash));
  } catch {
    openById(lastOpen());
    notify("That link holds no program that can be read. It may have been cut short.");
  }
}

function edited(): void {
  program = { ...program, source: source.text, input: input.text, entry: entry.value, reverse: reverse.checked };
  if (!isSavedId(openId)) {
    setOpen(newId(), { ...program, title: unusedTitle(program.title.replace(/( \(edited\).*)?$/, " (edited)")) });
  }
  notify(save(openId, program) ? "" : "This browser's storage is full or switched off. Use Share to keep your work.");
  run(TYPING_DELAY_MS);
}

async function share(): Promise<void> {
  const field = byId<HTMLInputElement>("link");
  field.value = await linkTo(program);
  linkDialog.showModal();
  field.select();
  field.scrollLeft = 0;
  const isCopied = await navigator.clipboard?.writeText(field.value).then(() => true, () => false);
  byId("copied").textContent = isCopied ? "Copied to the clipboard." : "Copy it from the field above.";
}

menu.onchange = () => openById(menu.value);
entry.oninput = reverse.onchange = edited;
byId("run").onclick = () => run();
byId("share").onclick = () => share().catch((error) => notify(`No link could be made: ${messageOf(error)}.`));
byId("close-link").onclick = () => linkDialog.close();
byId("delete").onclick = () => {
  if (!confirm(`Delete “${program.title}” from this browser?`)) return;
  remove(openId);
  openById();
  menu.focus();
};
addEventListener("keydown", ({ key, ctrlKey, metaKey }) => key === "Enter" && (ctrlKey || metaKey) && run());
addEventListener("hashchange", openAddress);
// A tab that kept its older text would save that over what another tab has written.
addEventListener("storage", ({ key, newValue }) => key === openId && newValue !== null ? openById(key) : fillMenu());
setUpCard();
await openAddress();
