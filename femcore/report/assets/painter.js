// Draws a mesh on a canvas, from the back to the front in a few slices. Each slice is one path, which keeps it quick.

const SLICES = 12;

// The elements of each slice. `nodes` has `size` of them for each element.
function sliced(nodes, size, depth, wanted) {
  const slices = Array.from({ length: SLICES }, () => []);
  for (let element = 0; element < nodes.length / size; element++) {
    if (!wanted(element)) continue;
    const middle = (depth[nodes[size * element]] + depth[nodes[size * element + size / 2]]) / 2;
    slices[Math.max(0, Math.min(SLICES - 1, Math.floor(middle * SLICES)))].push(element);
  }
  return slices;
}

function strokeLines(pen, nodes, elements, [x, y], colour, width) {
  pen.beginPath();
  for (const element of elements) {
    const [i, j] = [nodes[2 * element], nodes[2 * element + 1]];
    pen.moveTo(x[i], y[i]);
    pen.lineTo(x[j], y[j]);
  }
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
}

function paintShells(pen, nodes, elements, [x, y], colour) {
  Object.assign(pen, { fillStyle: colour, strokeStyle: "rgba(60, 90, 120, 0.22)", lineWidth: 0.5 });
  for (const element of elements) {
    pen.beginPath();
    for (let corner = 4 * element; corner < 4 * element + 4; corner++) pen.lineTo(x[nodes[corner]], y[nodes[corner]]);
    pen.closePath();
    pen.fill();
    pen.stroke();
  }
}

function paintStructure(pen, mesh, screen, { surfaces, absent, draft }) {
  const count = mesh.frames.length / 2;
  const frames = sliced(mesh.frames, 2, screen[2], (element) => !absent?.[element]);
  const outlined = draft && !absent;
  const filled = (face) => surfaces && !outlined && !absent?.[count + face];
  const shells = (upright) => sliced(mesh.shells, 4, screen[2], (n) => filled(n) && mesh.upright[n] === upright);
  const [slabs, walls] = [shells(false), shells(true)];
  const width = mesh.names.length > 1000 || draft ? 1 : 1.6;
  if (surfaces && outlined) strokeLines(pen, mesh.outlines, every(mesh.outlines, 2), screen, "#c9a27e", 1);
  for (let slice = 0; slice < SLICES; slice++) {
    paintShells(pen, mesh.shells, slabs[slice], screen, "rgba(205, 218, 230, 0.3)");
    paintShells(pen, mesh.shells, walls[slice], screen, "rgba(214, 160, 110, 0.6)");
    strokeLines(pen, mesh.frames, frames[slice], screen, `hsl(212, 50%, ${70 - (55 * slice) / (SLICES - 1)}%)`, width);
  }
  const links = every(mesh.links, 2).filter((link) => !absent?.[count + mesh.upright.length + link]);
  strokeLines(pen, mesh.links, links, screen, "#8a3ffc", 2.5);
}

function every(nodes, size) {
  return Array.from({ length: nodes.length / size }, (_, element) => element);
}

function paintSupports(pen, nodes, [x, y]) {
  const size = nodes.length > 100 ? 2.5 : 4.5;
  pen.beginPath();
  for (const node of nodes) {
    pen.moveTo(x[node], y[node]);
    pen.lineTo(x[node] + size, y[node] + 1.7 * size);
    pen.lineTo(x[node] - size, y[node] + 1.7 * size);
  }
  Object.assign(pen, { fillStyle: "#444c55" }).fill();
}

// The worst are drawn last.
function paintHinges(pen, mesh, hinges, { grades, colours }, absent, [x, y]) {
  const radius = hinges.length > 1500 ? 2.5 : 4;
  colours.forEach((colour, grade) => {
    Object.assign(pen, { fillStyle: colour });
    hinges.forEach(([element, t], hinge) => {
      if (grades[hinge] !== grade || absent?.[element]) return;
      const [i, j] = [mesh.frames[2 * element], mesh.frames[2 * element + 1]];
      pen.beginPath();
      pen.arc(x[i] + t * (x[j] - x[i]), y[i] + t * (y[j] - y[i]), grade ? radius : 0.6 * radius, 0, 2 * Math.PI);
      pen.fill();
    });
  });
}

function paintAxes(pen, [right, up], height) {
  Object.assign(pen, { font: "12px sans-serif", textAlign: "center", textBaseline: "middle", lineWidth: 1.5 });
  ["#c0392b", "#2b7a4b", "#1f5fbf"].forEach((colour, axis) => {
    if (Math.hypot(right[axis], up[axis]) < 0.1) return;
    const tip = (length) => [48 + length * right[axis], height - 48 - length * up[axis]];
    Object.assign(pen, { strokeStyle: colour, fillStyle: colour }).beginPath();
    pen.moveTo(...tip(0));
    pen.lineTo(...tip(28));
    pen.stroke();
    pen.fillText("XYZ"[axis], ...tip(38));
  });
}

// The frame element within a few pixels of a point, or -1.
function frameAt(frames, [x, y], px, py) {
  let [found, least] = [-1, 6];
  for (let element = 0; element < frames.length / 2; element++) {
    const [i, j] = [frames[2 * element], frames[2 * element + 1]];
    const [dx, dy] = [x[j] - x[i], y[j] - y[i]];
    const t = Math.max(0, Math.min(1, ((px - x[i]) * dx + (py - y[i]) * dy) / (dx * dx + dy * dy || 1)));
    const distance = Math.hypot(x[i] + t * dx - px, y[i] + t * dy - py);
    if (distance < least) [found, least] = [element, distance];
  }
  return found;
}
