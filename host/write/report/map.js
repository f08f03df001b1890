// The map: streets drawn on canvas tiles, gates, and the walking agents. Coordinates are local metres.
"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

// Undoes lists of differences, whose rows have `width` numbers, in tenths.
function addUp(steps, width) {
  const sums = Float64Array.from(steps);
  for (let i = width; i < sums.length; i++) sums[i] += sums[i - width];
  return sums.map((tenths) => tenths / 10);
}

function shapeOf(steps) {
  const points = addUp(steps, 2);
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  points.forEach((value, i) => {
    box[i % 2] = Math.min(box[i % 2], value);
    box[2 + (i % 2)] = Math.max(box[2 + (i % 2)], value);
  });
  return { points, box };
}

const streets = data.streets.map(([name, length, steps], id) => ({ id, name, length, ...shapeOf(steps) }));
const areas = [];
for (const [kind, steps] of data.outlines) {
  if (kind >= 0) areas.push({ kind, holes: [], ...shapeOf(steps) });
  else areas.at(-1)?.holes.push(shapeOf(steps));
}
areas.sort((a, b) => a.kind - b.kind);

const HEAT = ["33489e", "2f8fcb", "5fbfa5", "e6c229", "f07f22", "c4122f"];
const CHANGE = ["17468f", "5a9bd4", "e9e9e6", "f0885a", "b3122b"];
const FILLS = ["#e3ecd9", "#d3e4ee", "#dfdbd0", "#efebe0", "#dcdad4"];

function colourAt(ramp, share) {
  const place = Math.min(Math.max(share, 0), 1) * (ramp.length - 1);
  const below = Math.min(Math.floor(place), ramp.length - 2);
  const part = (hex, i) => parseInt(hex.substr(i, 2), 16);
  const mixed = [0, 2, 4].map((i) => part(ramp[below], i) + (place - below) * (part(ramp[below + 1], i) - part(ramp[below], i)));
  return `rgb(${mixed.map(Math.round)})`;
}

const residualColour = (gate) => colourAt(CHANGE, 0.5 + gate.residual / (2 * Math.log(4)));
const boundsOf = (box) => L.latLngBounds([box[1], box[0]], [box[3], box[2]]);
const boxAround = (shapes) =>
  shapes.reduce((all, s) => all.map((value, i) => (i < 2 ? Math.min : Math.max)(value, s.box[i])), [Infinity, Infinity, -Infinity, -Infinity]);

const map = L.map("map", { crs: L.CRS.Simple, minZoom: -11, maxZoom: 6, zoomSnap: 0.5, attributionControl: false, fadeAnimation: false });
L.control.scale({ imperial: false }).addTo(map);

// Pens in the order of drawing, each {colour, weight from 0 to 1, streets}.
let pens = [];

function trace(pen, shape, view) {
  const p = shape.points;
  pen.moveTo((p[0] - view.left) * view.scale, (view.top - p[1]) * view.scale);
  for (let i = 2; i < p.length; i += 2) pen.lineTo((p[i] - view.left) * view.scale, (view.top - p[i + 1]) * view.scale);
}

function drawTile(tile) {
  const SIZE = 512, canvas = document.createElement("canvas"), pen = canvas.getContext("2d");
  canvas.width = canvas.height = SIZE * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  const scale = 2 ** tile.z, side = SIZE / scale, margin = 10 / scale;
  const view = { scale, left: tile.x * side, top: -tile.y * side };
  const shows = ({ box }) =>
    box[2] > view.left - margin && box[0] < view.left + side + margin && box[1] < view.top + margin && box[3] > view.top - side - margin;
  for (const area of areas.filter((a) => shows(a) && (a.box[2] - a.box[0]) * scale > 1.5)) {
    pen.beginPath();
    for (const ring of [area, ...area.holes]) trace(pen, ring, view);
    pen.fillStyle = FILLS[area.kind];
    pen.fill("evenodd");
  }
  pen.lineCap = pen.lineJoin = "round";
  const thickest = Math.min(Math.max(14 * scale ** 0.6, 2.5), 14);
  for (const { colour, weight, members } of pens) {
    pen.strokeStyle = colour;
    pen.lineWidth = thickest * (0.18 + 0.82 * weight);
    for (const street of members.filter(shows)) {
      pen.beginPath();
      trace(pen, street, view);
      pen.stroke();
    }
  }
  return canvas;
}

const tiles = new (L.GridLayer.extend({ createTile: drawTile }))({ tileSize: 512, minZoom: -11, maxZoom: 6, updateWhenZooming: false });
const highlight = L.polyline([], { color: "#111", weight: 4, dashArray: "1 8", interactive: false });

function nearestStreet({ lng: x, lat: y }) {
  let nearest = null, least = 12 / 2 ** map.getZoom();
  for (const street of streets) {
    const { box, points: p } = street;
    if (x < box[0] - least || x > box[2] + least || y < box[1] - least || y > box[3] + least) continue;
    for (let i = 2; i < p.length; i += 2) {
      const away = L.LineUtil.pointToSegmentDistance(L.point(x, y), L.point(p[i - 2], p[i - 1]), L.point(p[i], p[i + 1]));
      if (away < least) [least, nearest] = [away, street];
    }
  }
  return nearest;
}

function startPlayer() {
  const SPEED = 15;
  const trips = data.tracks.map((steps) => addUp(steps, 3));
  const canvas = byId("agents"), pen = canvas.getContext("2d"), slider = byId("time");
  const end = trips.reduce((most, trip) => Math.max(most, trip.at(-3)), 0);
  let now = 0, playing = false, isShown = false, lastFrame = 0;

  function draw() {
    const size = map.getSize(), origin = map.latLngToContainerPoint([0, 0]), scale = 2 ** map.getZoom();
    canvas.width = size.x * devicePixelRatio;
    canvas.height = size.y * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.strokeStyle = "#fff";
    for (const trip of isShown ? trips : []) {
      if (now < trip[0] || now > trip.at(-3) || trip.length < 6) continue;
      let i = 3;
      while (trip[i] < now) i += 3;
      const share = (now - trip[i - 3]) / (trip[i] - trip[i - 3] || 1);
      const along = (k) => trip[i - 3 + k] + share * (trip[i + k] - trip[i - 3 + k]);
      pen.beginPath();
      pen.arc(origin.x + along(1) * scale, origin.y - along(2) * scale, 3, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
    byId("clock").textContent = `${Math.floor(now / 60)}:${String(Math.floor(now % 60)).padStart(2, "0")}`;
  }

  function frame(at) {
    if (!playing) return;
    if (lastFrame) now = (now + ((at - lastFrame) / 1000) * SPEED) % end;
    lastFrame = at;
    slider.value = now;
    draw();
    requestAnimationFrame(frame);
  }

  byId("play").onclick = () => {
    [playing, isShown, lastFrame] = [!playing, true, 0];
    byId("play").textContent = playing ? "Pause" : "Play";
    requestAnimationFrame(frame);
  };
  slider.max = end;
  slider.oninput = () => {
    [now, isShown] = [Number(slider.value), true];
    draw();
  };
  map.on("move zoomend resize", draw);
  map.on("zoomanim", () => pen.clearRect(0, 0, canvas.width, canvas.height));
  byId("player").hidden = end === 0;
  draw();
}
