// A parallel projection with Z up, and the gestures that move it.

const VIEWS = { "3d": [-0.6, 0.36], plan: [0, Math.PI / 2], xz: [0, 0], yz: [Math.PI / 2, 0] };

class Camera {
  constructor() {
    this.look("3d");
  }

  look(view) {
    [this.yaw, this.pitch] = VIEWS[view];
    this.framing = this.axes();
    this.zoom = 1;
    this.shift = [0, 0];
  }

  // The global directions of the screen's right, of its top, and of the viewer.
  axes() {
    const [s, c, up, flat] = [Math.sin(this.yaw), Math.cos(this.yaw), Math.sin(this.pitch), Math.cos(this.pitch)];
    return [[c, s, 0], [-s * up, c * up, flat], [s * flat, -c * flat, up]];
  }

  turn(across, down) {
    this.yaw -= across * 0.008;
    this.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.pitch + down * 0.008));
  }

  // `about` is in pixels from the middle, and stays where it is.
  magnify(factor, about = [0, 0]) {
    const zoom = Math.max(0.2, Math.min(200, this.zoom * factor));
    this.shift = this.shift.map((shift, axis) => about[axis] + ((shift - about[axis]) * zoom) / this.zoom);
    this.zoom = zoom;
  }

  // Pixels to a unit of length. It fits the chosen view, and does not change as the model is turned.
  scale(half, width, height) {
    const margin = 0.08 * Math.hypot(...half) || 1;
    const reach = (axis) => margin + axis.reduce((sum, part, index) => sum + Math.abs(part) * half[index], 0);
    return 0.46 * this.zoom * Math.min(width / reach(this.framing[0]), height / reach(this.framing[1]));
  }

  // Points and the result are all the x, then all the y, then all the z.
  project(points, half, width, height) {
    const count = points.length / 3;
    const scale = this.scale(half, width, height);
    const factors = [scale, -scale, 0.5 / (Math.hypot(...half) || 1)];
    const origins = [width / 2 + this.shift[0], height / 2 + this.shift[1], 0.5];
    return this.axes().map(([x, y, z], axis) => {
      const along = new Float32Array(count);
      for (let n = 0; n < count; n++) {
        along[n] = origins[axis] + factors[axis] * (x * points[n] + y * points[count + n] + z * points[2 * count + n]);
      }
      return along;
    });
  }
}

function steer(camera, canvas, changed) {
  const pointers = new Map();
  const gap = () => {
    const [a, b] = pointers.values();
    return Math.hypot(a[0] - b[0], a[1] - b[1]) || 1;
  };
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onpointermove = (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    const moved = [event.clientX - last[0], event.clientY - last[1]];
    const before = pointers.size > 1 ? gap() : 0;
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
    if (before) camera.magnify(gap() / before);
    if (before || event.shiftKey || event.buttons > 1) {
      camera.shift = camera.shift.map((shift, axis) => shift + moved[axis] / pointers.size);
    } else {
      camera.turn(...moved);
    }
    changed();
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    const about = [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
    camera.magnify(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), about);
    changed();
  };
  canvas.onkeydown = (event) => {
    const turn = { ArrowLeft: [-12, 0], ArrowRight: [12, 0], ArrowUp: [0, -12], ArrowDown: [0, 12] }[event.key];
    const zoom = { "+": 1.25, "-": 0.8 }[event.key];
    if (!(turn || zoom) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    turn ? camera.turn(...turn) : camera.magnify(zoom);
    changed();
  };
}
