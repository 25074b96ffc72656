// Lets a 3-D pattern be turned, by dragging or with the arrow keys.

const SIDE = 720;
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

// The surface's points, row by row, and the smallest ball about their middle that holds them and the axes.
function shape({ rows, axes }, radii) {
  const columns = radii.length / rows;
  const points = Array.from(radii, (radius, n) => {
    const theta = (Math.PI * Math.floor(n / columns)) / (rows - 1);
    const phi = (2 * Math.PI * (n % columns)) / (columns - 1);
    return [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)].map((part) => (part * radius) / 255);
  });
  const tips = axes.map((length, axis) => [0, 1, 2].map((n) => (n === axis ? length : 0)));
  const all = points.concat(tips);
  const centre = [0, 1, 2].map((n) => (all.reduce((low, p) => Math.min(low, p[n]), 0) + all.reduce((high, p) => Math.max(high, p[n]), 0)) / 2);
  const size = all.reduce((most, p) => Math.max(most, Math.hypot(p[0] - centre[0], p[1] - centre[1], p[2] - centre[2])), 0);
  return { columns, points, tips, centre, size };
}

// From a point to its pixel and its nearness to a viewer at these angles.
function projection([azimuth, elevation], { centre, size }) {
  const [a, e] = [azimuth, elevation].map((degrees) => (degrees * Math.PI) / 180);
  const right = [-Math.sin(a), Math.cos(a), 0];
  const up = [-Math.sin(e) * Math.cos(a), -Math.sin(e) * Math.sin(a), Math.cos(e)];
  const near = [Math.cos(e) * Math.cos(a), Math.cos(e) * Math.sin(a), Math.sin(e)];
  const zoom = (SIDE / 2 - 24) / size;
  return (point) => {
    const p = [point[0] - centre[0], point[1] - centre[1], point[2] - centre[2]];
    return [SIDE / 2 + zoom * dot(p, right), SIDE / 2 - zoom * dot(p, up), zoom * dot(p, near)];
  };
}

// Calls `plot` with each pixel inside a triangle, and the weights of its corners there.
function scan(a, b, c, plot) {
  const area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  if (!area) return;
  for (let y = Math.ceil(Math.min(a[1], b[1], c[1])); y <= Math.max(a[1], b[1], c[1]); y++) {
    for (let x = Math.ceil(Math.min(a[0], b[0], c[0])); x <= Math.max(a[0], b[0], c[0]); x++) {
      const u = ((b[0] - x) * (c[1] - y) - (b[1] - y) * (c[0] - x)) / area;
      const v = ((c[0] - x) * (a[1] - y) - (c[1] - y) * (a[0] - x)) / area;
      if (u > -1e-9 && v > -1e-9 && u + v < 1 + 1e-9) plot(y * SIDE + x, u, v, 1 - u - v);
    }
  }
}

function brightness([a, b, c, d], light) {
  const [p, q] = [[c[0] - a[0], a[1] - c[1], c[2] - a[2]], [d[0] - b[0], b[1] - d[1], d[2] - b[2]]];
  const normal = [p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]];
  return 0.62 + 0.38 * Math.abs(dot(normal, light) / Math.hypot(...normal));
}

function makeTurnable(area) {
  const mesh = JSON.parse(area.dataset.surface);
  const [radii, colours] = [bytes(mesh.radii), bytes(mesh.colours)];
  const body = shape(mesh, radii);
  const figure = area.closest("figure");
  const canvas = Object.assign(document.createElement("canvas"), { className: "turnable", width: SIDE, height: SIDE, tabIndex: 0 });
  canvas.title = "Drag to turn";
  figure.append(canvas);
  const context = canvas.getContext("2d");

  function draw(stride) {
    const project = projection(mesh.angles, body);
    const image = context.createImageData(SIDE, SIDE);
    const nearness = new Float32Array(SIDE * SIDE).fill(-Infinity);
    image.data.fill(255);
    for (let row = 0; row + stride < mesh.rows; row += stride) {
      for (let column = 0; column + stride < body.columns; column += stride) {
        const first = row * body.columns + column;
        const below = first + stride * body.columns;
        const indices = [first, below, below + stride, first + stride];
        if (indices.every((n) => !radii[n])) continue;
        const corners = indices.map((n) => project(body.points[n]));
        const shade = brightness(corners, mesh.light);
        for (const [i, j, k] of [[0, 1, 2], [0, 2, 3]]) {
          scan(corners[i], corners[j], corners[k], (pixel, u, v, w) => {
            const near = u * corners[i][2] + v * corners[j][2] + w * corners[k][2];
            if (near <= nearness[pixel]) return;
            nearness[pixel] = near;
            const level = Math.round(u * radii[indices[i]] + v * radii[indices[j]] + w * radii[indices[k]]);
            for (let part = 0; part < 3; part++) image.data[4 * pixel + part] = shade * colours[4 * level + part];
          });
        }
      }
    }
    context.putImageData(image, 0, 0);
    Object.assign(context, { fillStyle: "#222", font: "20px sans-serif", textAlign: "center", textBaseline: "middle" });
    body.tips.forEach((tip, axis) => {
      for (let step = 0; step <= 500; step++) {
        const [x, y, near] = project(tip.map((part) => (part * step) / 500));
        if (near >= nearness[Math.round(y) * SIDE + Math.round(x)]) context.fillRect(x - 0.8, y - 0.8, 1.6, 1.6);
      }
      context.fillText("xyz"[axis], ...project(tip.map((part) => part * 1.05)).slice(0, 2));
    });
  }

  function turn(across, down, stride) {
    mesh.angles = [mesh.angles[0] - across, Math.max(-90, Math.min(90, mesh.angles[1] + down))];
    draw(stride);
  }

  new ResizeObserver(() => {
    const [inner, outer] = [area, figure].map((element) => element.getBoundingClientRect());
    const place = { left: inner.left - outer.left, top: inner.top - outer.top, width: inner.width, height: inner.height };
    for (const [side, pixels] of Object.entries(place)) canvas.style[side] = `${pixels}px`;
  }).observe(figure);

  // A fine mesh is thinned while it moves.
  const moving = mesh.rows > 181 ? 2 : 1;
  let last = null;
  canvas.addEventListener("pointerdown", (event) => {
    last = event;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!last) return;
    turn((event.clientX - last.clientX) / 2, (event.clientY - last.clientY) / 2, moving);
    last = event;
  });
  canvas.addEventListener("lostpointercapture", () => {
    last = null;
    draw(1);
  });
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] }[event.key];
    if (!step) return;
    event.preventDefault();
    turn(...step, 1);
  });
}

document.querySelectorAll("[data-surface]").forEach(makeTurnable);
