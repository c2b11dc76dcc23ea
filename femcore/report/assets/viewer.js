// The controls of the 3D view. scene.py writes the data: arrays are compressed by zlib, in base 64.

const CYCLE = 2000; // One swing of a mode, in ms
const SLOW = 45; // A frame that takes more ms than this has only the shells' outlines while things move

const byId = (id) => document.getElementById(id);
const canvas = byId("canvas");
const legends = [...document.querySelectorAll(".legend:not(#damage)")];
const camera = new Camera();
const view = { choice: null, step: null, screen: null };
const clock = { started: null, slow: false, moving: false, waiting: false, rest: 0 };

async function unpack(text, Type) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Type(await new Response(stream).arrayBuffer());
}

async function readMesh(scene) {
  const xyz = await unpack(scene.xyz, Float32Array);
  const [frames, members, shells, outlines, links] = await Promise.all(
    [scene.frames, scene.members, scene.shells, scene.outlines, scene.links].map((text) => unpack(text, Int32Array)),
  );
  const [x, y, z] = [0, 1, 2].map((axis) => xyz.subarray((axis * xyz.length) / 3, ((axis + 1) * xyz.length) / 3));
  const upright = every(shells, 4).map((element) => {
    const [a, b, c] = shells.subarray(4 * element);
    const [u, v] = [b, c].map((node) => [x[node] - x[a], y[node] - y[a], z[node] - z[a]]);
    return Math.abs(u[0] * v[1] - u[1] * v[0]) < Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2]);
  });
  const half = [x, y, z].map((along) => along.reduce((most, value) => Math.max(most, value), 0));
  return { ...scene, xyz, frames, members, shells, outlines, links, upright, half };
}

// Each axis holds the differences from one node to the next, which compress better than the values.
async function readStep(step, levels) {
  const differences = await unpack(step.moves, Int16Array);
  const moves = new Float32Array(differences.length);
  for (let n = 0, sum = 0; n < moves.length; n++) {
    sum = differences[n] + (n % (moves.length / 3) ? sum : 0);
    moves[n] = (sum * step.largest) / levels;
  }
  const [grades, absent] = await Promise.all([step.grades, step.absent].map((own) => own && unpack(own, Uint8Array)));
  return { ...step, moves, grades, absent };
}

function largestStep(steps) {
  const sizes = steps.map((step) => step.largest);
  return sizes.lastIndexOf(Math.max(...sizes));
}

// Each mode has its own scale. The steps of any other case share one, so that they can be compared.
function magnification() {
  const { shapes, steps } = view.choice;
  const fitting = (shapes ? view.step : steps[largestStep(steps)]).scale;
  return Number((fitting * 10 ** Number(byId("scale").value)).toPrecision(2));
}

function hingeGrades() {
  const scheme = byId("hinges").value;
  if (!view.step?.grades || !scheme) return null;
  const colours = [...legends[scheme].querySelectorAll("i")].map((dot) => dot.style.backgroundColor);
  const grade = (_, hinge) => view.step.grades[2 * hinge + Number(scheme)];
  return { scheme: Number(scheme), colours, grades: view.choice.hinges.map(grade) };
}

function describe() {
  const { title, remark, shapes, mesh } = view.choice;
  const shown = byId("shown");
  const parts = [title, view.step?.label];
  if (view.step && !shapes) {
    parts.push(`${shown.dataset.largest} ${Number(view.step.largest.toPrecision(4))} ${mesh.unit}`);
    parts.push(`${shown.dataset.scale} ×${magnification()}`);
  }
  shown.textContent = parts.filter(Boolean).join(" · ") + (remark ? `. ${remark}` : "");
  const hinges = hingeGrades();
  legends.forEach((legend, scheme) => {
    legend.hidden = scheme !== hinges?.scheme;
    if (legend.hidden) return;
    [...legend.children].forEach((item, grade) => {
      item.lastElementChild.textContent = hinges.grades.filter((own) => own === grade).length;
    });
  });
}

function paint(swing = 1, draft = false, density = window.devicePixelRatio) {
  const { mesh } = view.choice;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  if (!width || !height) return;
  const size = { width: Math.round(width * density), height: Math.round(height * density) };
  if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
  const pen = canvas.getContext("2d");
  pen.setTransform(density, 0, 0, density, 0, 0);
  pen.clearRect(0, 0, width + 1, height + 1);
  const project = (points) => camera.project(points, mesh.half, width, height);
  const factor = view.step ? swing * magnification() : 0;
  if (view.step && byId("ghost").checked) {
    const still = project(mesh.xyz);
    for (const lines of [mesh.frames, mesh.outlines]) strokeLines(pen, lines, every(lines, 2), still, "#dde1e6", 1);
  }
  view.screen = project(view.step ? mesh.xyz.map((value, n) => value + factor * view.step.moves[n]) : mesh.xyz);
  paintSupports(pen, mesh.supports, view.screen);
  pen.globalAlpha = view.choice.damage ? 0.2 : 1;
  paintStructure(pen, mesh, view.screen, { surfaces: byId("surfaces").checked, absent: view.step?.absent, draft });
  pen.globalAlpha = 1;
  for (const { points, colour } of view.choice.damage ?? []) {
    const ends = Array.from({ length: points.length / 3 }, (_, end) => end);
    strokeLines(pen, ends, every(ends, 2), project(points), colour, 2.2);
  }
  const hinges = hingeGrades();
  if (hinges) paintHinges(pen, mesh, view.choice.hinges, hinges, view.step.absent, view.screen);
  paintAxes(pen, camera.axes(), height);
}

function takeStep(index) {
  byId("step").selectedIndex = index;
  view.step = view.choice.read[index] ?? null;
  describe();
}

// While it plays, a case with steps runs through them, and any other swings.
function advance(now) {
  const { runs, shapes, steps } = view.choice;
  const elapsed = Math.max(0, now - clock.started);
  if (!runs) {
    const cosine = Math.cos((2 * Math.PI * elapsed) / CYCLE);
    return shapes ? cosine : (1 + cosine) / 2;
  }
  const interval = Math.max(40, Math.min(700, (2 * CYCLE) / steps.length));
  takeStep(Math.floor(elapsed / interval) % steps.length);
  return 1;
}

function redraw(moving = false) {
  clearTimeout(clock.rest);
  clock.moving = moving;
  if (moving) clock.rest = setTimeout(redraw, 200);
  if (clock.waiting) return;
  clock.waiting = true;
  requestAnimationFrame((now) => {
    clock.waiting = false;
    const playing = clock.started !== null;
    const draft = clock.slow && (clock.moving || playing);
    const began = performance.now();
    paint(playing ? advance(now) : 1, draft);
    // The browser rasterises after this callback, so the cost shows only in the next task.
    if (!draft) setTimeout(() => (clock.slow = performance.now() - began > SLOW));
    canvas.ariaBusy = String(view.choice !== choices[byId("case").value]);
    if (playing) redraw();
  });
}

function play(playing) {
  clock.started = playing ? performance.now() : null;
  const button = byId("play");
  Object.assign(button, { ariaPressed: String(playing), textContent: button.dataset[playing ? "on" : "off"] });
  redraw();
}

function legendItem({ name, colour, points }) {
  const [item, dot, count] = ["li", "i", "b"].map((tag) => document.createElement(tag));
  dot.style.background = colour;
  count.textContent = points.length / 6;
  item.append(dot, `${name} `, count);
  return item;
}

async function choose() {
  const choice = choices[byId("case").value];
  canvas.ariaBusy = "true";
  choice.read ??= await Promise.all(choice.steps.map((step) => readStep(step, choice.mesh.levels)));
  for (const group of choice.damage ?? []) group.points ??= await unpack(group.xyz, Float32Array);
  if (choice !== choices[byId("case").value]) return;
  view.choice = choice;
  Object.assign(byId("damage"), { hidden: !choice.damage }).replaceChildren(...(choice.damage ?? []).map(legendItem));
  byId("step").replaceChildren(...choice.steps.map((step) => new Option(step.label)));
  byId("step").parentElement.hidden = !choice.steps[0]?.label;
  byId("hinges").parentElement.hidden = !choice.hinges;
  byId("surfaces").parentElement.hidden = !choice.mesh.shells.length;
  for (const id of ["play", "scale", "ghost"]) byId(id).disabled = !choice.steps.length;
  takeStep(choice.shapes ? 0 : largestStep(choice.steps));
  play(clock.started !== null && choice.steps.length > 0);
}

function listCases(meshes) {
  const found = [{ title: byId("case").options[0].text, steps: [], mesh: meshes[0] }];
  for (const mesh of meshes.filter((own) => own.cases.length)) {
    const group = Object.assign(document.createElement("optgroup"), { label: mesh.title });
    for (const own of mesh.cases) {
      const title = own.kind ? `${own.name} (${own.kind})` : own.name;
      group.append(new Option(title, found.push({ ...own, title, mesh }) - 1));
    }
    byId("case").append(group);
  }
  return found;
}

function point(event) {
  const { frames, members, names } = view.choice.mesh;
  const element = view.screen && !event.buttons ? frameAt(frames, view.screen, event.offsetX, event.offsetY) : -1;
  byId("pointed").textContent = names[members[element]] ?? "";
}

function connect() {
  byId("case").onchange = choose;
  byId("play").onclick = () => play(clock.started === null);
  byId("step").onchange = (event) => {
    takeStep(event.target.selectedIndex);
    play(clock.started !== null && !view.choice.runs);
  };
  for (const id of ["scale", "hinges", "ghost", "surfaces"]) {
    byId(id).oninput = () => {
      describe();
      redraw(id === "scale");
    };
  }
  for (const button of document.querySelectorAll(".corner button")) {
    button.onclick = () => {
      button.dataset.view ? camera.look(button.dataset.view) : camera.magnify(Number(button.dataset.zoom));
      redraw();
    };
  }
  steer(camera, canvas, () => redraw(true));
  canvas.addEventListener("pointermove", point);
  canvas.onpointerleave = () => (byId("pointed").textContent = "");
  new ResizeObserver(() => redraw()).observe(canvas);
  window.onbeforeprint = () => paint(1, false, 2);
}

const meshes = await Promise.all(JSON.parse(byId("scenes").textContent).map(readMesh));
const choices = listCases(meshes);
const [wide, deep] = meshes[0].half;
camera.look(deep < 1e-6 * wide ? "xz" : wide < 1e-6 * deep ? "yz" : "3d");
await choose();
connect();
