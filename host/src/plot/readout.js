// Shows the values of a chart's curves under the pointer.

const readout = document.body.appendChild(document.createElement("div"));
readout.className = "readout";
readout.hidden = true;

function addReadout(area) {
  const chart = JSON.parse(area.dataset.curves);
  const box = area.getBBox();
  const cursor = document.createElementNS(area.namespaceURI, "path");
  cursor.setAttribute("stroke", "#888");
  area.before(cursor);

  // The abscissa at a point of the drawing, and the line on which it has that value.
  function locate({ x, y }) {
    if (chart.centre) {
      const [cx, cy] = chart.centre;
      const angle = Math.atan2(x - cx, cy - y);
      const radius = box.width / 2;
      return [(angle * 180) / Math.PI, `M${cx} ${cy}l${radius * Math.sin(angle)} ${-radius * Math.cos(angle)}`];
    }
    const [low, high] = chart.ends;
    const fraction = (x - box.x) / box.width;
    const value = chart.log ? low * (high / low) ** fraction : low + fraction * (high - low);
    return [value, `M${x} ${box.y}v${box.height}`];
  }

  area.addEventListener("pointermove", (event) => {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(area.getScreenCTM().inverse());
    const [abscissa, line] = locate(point);
    const distance = ([x]) => (chart.centre ? Math.abs(((x - abscissa + 540) % 360) - 180) : Math.abs(x - abscissa));
    const nearest = (points) => points.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    const found = chart.curves.filter((curve) => curve.points.length).map((curve) => [curve.label, nearest(curve.points)]);
    if (!found.length) return;
    const values = found.map(([label, [, y]]) => `${label || chart.names[1]}: ${+y.toPrecision(4)}`);
    readout.textContent = [`${chart.names[0]}: ${found[0][1][0]}`, ...values].join("\n");
    readout.hidden = false;
    readout.style.left = `${Math.min(event.clientX + 14, innerWidth - readout.offsetWidth - 20)}px`;
    readout.style.top = `${event.clientY + 14}px`;
    cursor.setAttribute("d", line);
  });
  area.addEventListener("pointerleave", () => {
    readout.hidden = true;
    cursor.removeAttribute("d");
  });
}

document.querySelectorAll("[data-curves]").forEach(addReadout);
