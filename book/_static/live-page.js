// The controls of the live lattices. The first page has only the lattices and one button.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const element = (name) => document.getElementById(`live-${name}`);
  const isExplorer = Boolean(element("history"));
  const prefersStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const FIELDS = isExplorer ? ["K", "r", "L", "seed", "start"] : [];
  const STILL_AT = 800; // the step that is shown in place of the motion
  const BUDGET = 10; // milliseconds of a frame for the steps
  const COPIED_FOR = 2000; // milliseconds
  const atlas = isExplorer && new Atlas(RULES.map((rule) => element(`atlas-${rule}`)), element("readout"), change);

  let settings = DEFAULTS, run, cursor, frame = null, isInView = true, addressTimer, copyTimer;
  let stream; // the promise of the latest run's random numbers
  let target = null; // a step to hurry to and stop at

  // Every change of the settings begins anew, so that the run stays one that Python can repeat.
  async function begin(wanted, shouldPlay, { steps = null, drawing = null, notes = [] } = {}) {
    settings = wanted;
    element("message").textContent = notes.join(" ");
    stream = Stream.of(wanted.seed);
    const numbers = await stream;
    if (settings !== wanted) return;
    run = new Run(wanted, numbers, drawing);
    cursor = run.middle;
    target = steps ?? (prefersStill && shouldPlay ? STILL_AT : null);
    element("caption").textContent = `${captionOf(wanted)} ${atlas ? atlas.describe(wanted) : ""}`;
    if (atlas) {
      atlas.draw(wanted);
      element("lingering").hidden = !atlas.hasLingeringDefectors(wanted);
    }
    play(shouldPlay);
  }

  // An empty lattice waits to be drawn on.
  function change(changes, shouldPlay = changes.start !== "empty", options = {}) {
    const wanted = { ...settings, ...changes };
    for (const name of FIELDS) {
      element(name).value = wanted[name];
      showFault(name, "");
    }
    begin(wanted, shouldPlay, options);
  }

  // A refused value stays in its field, with its fault, while the run goes on without it.
  function readField(name) {
    let wanted;
    try {
      wanted = { ...settings, [name]: readSetting(name, element(name).value) };
    } catch (fault) {
      return showFault(name, `${fault.message} The run keeps ${name} = ${settings[name]}.`);
    }
    showFault(name, "");
    if (wanted[name] === settings[name]) return; // a mended slip costs no run
    const drawing = ["L", "start"].includes(name) ? null : run.drawing;
    begin(wanted, frame !== null && (drawing || wanted.start !== "empty"), { drawing });
  }

  function stepField(name, event) {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    const value = readNumber(element(name).value) + direction * element(name).dataset.step;
    if (Number.isNaN(value)) return; // another key, or a field that holds no number
    event.preventDefault();
    element(name).value = Number(value.toFixed(12));
    readField(name);
  }

  // A field is read when it loses the focus, and its fault could move a button from under the
  // pointer. So a button takes the focus only once it is clicked, and then waits for the new run.
  function onClick(button, action) {
    button.addEventListener("mousedown", (event) => event.preventDefault());
    button.addEventListener("click", async () => {
      button.focus({ preventScroll: true });
      await stream;
      action();
    });
  }

  function showFault(name, text) {
    element(`${name}-fault`).textContent = text;
    element(name).setAttribute("aria-invalid", Boolean(text));
  }

  function play(isOn) {
    cancelAnimationFrame(frame);
    const hasArrived = run.time === target;
    if (hasArrived) target = null;
    frame = isOn && !hasArrived ? requestAnimationFrame(advance) : null;
    element("play").textContent = frame === null ? "Play" : "Pause";
    keepAddress();
    draw();
  }

  function advance() {
    const speed = isInView ? Number(element("speed")?.value ?? 1) : 0;
    const end = target ?? run.time + speed;
    const deadline = performance.now() + BUDGET;
    while (run.time < end && performance.now() < deadline) run.step();
    if (run.time === target) return play(false);
    if (prefersStill && target !== null) element("time").textContent = run.time;
    else if (isInView) draw();
    frame = requestAnimationFrame(advance);
  }

  // The address follows from the run on the screen, and from nothing else.
  function keepAddress() {
    if (!isExplorer || !run) return;
    clearTimeout(addressTimer);
    const address = addressOf(run, frame === null ? run.time : target);
    if (address === location.search) return;
    addressTimer = setTimeout(keepAddress, 1000); // browsers limit how often an address may change
    try {
      history.replaceState(null, "", address + location.hash);
    } catch {
      // The timer tries again.
    }
  }

  function draw() {
    for (const lattice of run.lattices) {
      drawLattice(element(lattice.rule), lattice, cursor);
      element(`${lattice.rule}-density`).textContent = lattice.density.toFixed(3);
    }
    element("time").textContent = run.time;
    element("target").textContent = target === null ? "" : `, on the way to ${target}`;
    if (!isExplorer) return;
    drawHistory(element("history"), run.history, atlas.levels(run.settings));
    element("drawn").hidden = !run.drawing;
    element("python").parentElement.hidden = Boolean(run.drawing);
    element("python").textContent = pythonOf(run.settings, run.time);
  }

  // Drawing pauses the run, or a shape would decay before it is finished.
  function paint(players, strategy) {
    run.paint(players, strategy);
    target = null;
    play(false);
  }

  function move(side) {
    cursor = run.lattices[0].links[4 * cursor + side];
    draw();
  }

  async function copyPython() {
    const code = element("python");
    try {
      await navigator.clipboard.writeText(code.textContent);
      element("copy").textContent = "Copied";
      clearTimeout(copyTimer);
      copyTimer = setTimeout(() => (element("copy").textContent = "Copy"), COPIED_FOR);
    } catch {
      play(false); // the next step would undo the selection
      getSelection().selectAllChildren(code); // the browser forbids it, so leave it to the reader
    }
  }

  if (!crypto.subtle) {
    element("message").textContent = "The live lattices need a page from https, from localhost or from a file.";
    return;
  }
  onClick(element("play"), () => play(frame === null));
  onClick(element("reset"), () => change({}, !isExplorer));
  new IntersectionObserver((seen) => (isInView = seen.at(-1).isIntersecting)).observe(document.getElementById("live"));
  if (!isExplorer) return change({});

  RULES.forEach((rule, n) => {
    const fingerDraws = () => element("finger").checked;
    new Brush(element(rule), { lattice: () => run.lattices[n], cursor: () => cursor, fingerDraws, paint, move });
    for (const type of ["focus", "blur"]) element(rule).addEventListener(type, draw);
  });
  for (const name of FIELDS) {
    const fault = Object.assign(document.createElement("div"), { id: `live-${name}-fault`, className: "fault", role: "alert" });
    element(name).parentElement.after(fault);
    element(name).setAttribute("aria-describedby", fault.id);
    element(name).setAttribute("autocomplete", "off"); // or a browser would restore a value that does not run
    element(name).addEventListener("change", () => readField(name));
    element(name).addEventListener("keydown", (event) => stepField(name, event));
  }
  for (const button of document.querySelectorAll("#live [data-preset]")) {
    onClick(button, () => change(JSON.parse(button.dataset.preset)));
  }
  onClick(element("copy"), copyPython);
  onClick(element("step"), () => {
    run.step();
    play(false);
  });
  addEventListener("popstate", keepAddress); // Back within the page keeps the run, and brings an old address
  function redraw() {
    if (!run) return;
    atlas.draw(settings);
    draw();
  }
  new ResizeObserver(redraw).observe(element("history"));
  new MutationObserver(redraw).observe(document.documentElement, { attributeFilter: ["data-theme"] });
  element("scale").style.background = `linear-gradient(to right, ${ATLAS.colours})`;

  const { settings: named, ...options } = readAddress(location.search);
  change(named, true, options);
});
