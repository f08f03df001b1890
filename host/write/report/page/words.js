// What things are called, and the helpers that put text in the page. Whatever comes from a user's file goes in as text, never as markup.
const CHANGED = "Grey is within the noise of the two runs. Black is new, and dashed is removed.";
const ABOUT = {
  flow_per_hour: ["People an hour", "Passing the middle of the street, in both directions."],
  flow_forward_per_hour: ["People an hour, forward", "Going the way that the street's line is drawn."],
  flow_backward_per_hour: ["People an hour, backward", "Going against the way that the street's line is drawn."],
  wait_s: ["Mean wait, s", "To cross a road, and in queues."],
  narrowest_m: ["Narrowest width, m", "Gates and doors included."],
  peak_density_per_m2: ["People per m², at most", "While it had a queue or the people of an event."],
  flow_per_day: ["People a day", "The sum of the 24 hours of a weekday."],
  flow: ["Agents who passed", "The simulation's own count, before it is scaled to people."],
  flow_per_hour_p10: ["People an hour, at least", "Nine counts in ten are expected to be above this."],
  flow_per_hour_p90: ["People an hour, at most", "Nine counts in ten are expected to be below this."],
  correction: ["Correction by the counts nearby", "The factor on the flow of the model. It is 1 far from any gate."],
  density_per_m2: ["People per m²", "The mean over the run."],
  people_per_m_min: ["People per metre of width a minute", "At the busiest time that was run."],
  level_of_service: ["Level of service (Fruin)", "A is free walking, and F is a jam. Dashed streets have an assumed width."],
  comfort_level: ["Comfort level (Transport for London)", "B+ or better is recommended. Dashed streets have an assumed width."],
  width_needed_m: ["Width needed, m", "The clear width that gives comfort level B+."],
  width_m: ["Width, m", "Room for walking."],
  width_source: ["Source of the width", "An assumed width is the usual one for that kind of street."],
  flow_through_per_hour: ["People an hour who use the chosen street", "The flow of just the trips that pass along it."],
  flow_through: ["Agents who use the chosen street"],
  through_starts: ["Where those trips start", "Agents, in the whole run."],
  through_ends: ["Where those trips end", "Agents, in the whole run."],
  flow_of_events: ["People of events who passed"],
  longest_wait_s: ["Longest wait, s", "To enter the street."],
  longest_queue: ["Longest queue, people", "To enter the street."],
  minutes_queued: ["Minutes spent queueing", "By everyone together, to enter the street."],
  minutes: ["Minutes' walk", "From the nearest marked point to the middle of the street. Grey cannot be reached."],
  slope_percent: ["Steepest slope, %"],
  betweenness: ["Betweenness", "The pairs of junctions whose shortest path uses the street."],
  integration: ["Integration", "One over the mean distance, in metres, to the rest of the town."],
  change: ["Change, people an hour", CHANGED],
  change_percent: ["Change, %", CHANGED],
  seconds_saved_per_trip: ["Who gains and who loses", "The seconds that a trip from here saves, on average."],
  flow_per_hour_before: ["People an hour, before"],
  flow_per_hour_after: ["People an hour, after"],
  noise: ["Noise, people an hour", "One standard deviation of the change."],
  z: ["Change over noise"],
  status: ["Verdict"],
  kind: ["Kind"],
  level: ["Level"],
};

function labelOf(name) {
  const [, what, minutes] = name.match(/^(residents|jobs|shops)_(.+)min$/) ?? [];
  return what ? `${capital(what)} within ${minutes} minutes` : (ABOUT[name]?.[0] ?? name);
}

const capital = (text) => text[0].toUpperCase() + text.slice(1);

function show(value) {
  if (typeof value !== "number") return value ?? "–";
  return value.toLocaleString("en", Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
}

const showTime = (seconds) => (seconds < 120 ? `${Math.round(seconds)} s` : `${Math.round(seconds / 60)} minutes`);

function add(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

// A row is a list of cells, and may have a function `pick` for a click.
function addTable(parent, heads, rows) {
  const table = add(parent, "table");
  if (heads) heads.reduce((line, head) => (add(line, "th", head), line), add(table, "tr"));
  for (const row of rows) {
    const line = add(table, "tr");
    for (const cell of row) add(line, "td", show(cell));
    if (row.pick) Object.assign(line, { className: "pick", tabIndex: 0, onclick: row.pick }).addEventListener("keydown", (e) => e.key === "Enter" && row.pick());
  }
}

function addSection(title, isOpen = true) {
  const section = add(byId("sections"), "details");
  section.open = isOpen;
  add(section, "summary", title);
  return section;
}

const isPartOfRoad = (street) => /pavement|road/.test(figureOf("kind", street));
const runAlike = (one, other) => Math.abs(one.along[0] * other.along[0] + one.along[1] * other.along[1]) > 0.85;

// A pavement with no name of its own has that of the street which it runs beside.
function roadOf(street) {
  if (street.name || figureOf("kind", street) !== "pavement") return street.name;
  const middle = middleOf(street);
  return (street.road ??= feetNear(middle.at, 30).find((foot) => foot.street.name && runAlike(foot, middle))?.street.name ?? "");
}

function nameOf(street) {
  const kind = figureOf("kind", street);
  if (roadOf(street)) return kind === "pavement" ? `${roadOf(street)}, pavement` : street.name;
  const near = feetNear(middleOf(street).at, 150).find((foot) => foot.street.name)?.street.name;
  const what = capital(!kind || kind === "unknown" ? "street" : kind);
  return near ? `${what} near ${near}` : `${what} ${street.id}`;
}

// A road and its pavements, abreast of the middle of one of them.
function crossSection(street) {
  const middle = middleOf(street), road = roadOf(street), section = [{ ...middle, street }];
  for (const foot of road && isPartOfRoad(street) ? feetNear(middle.at, 45) : []) {
    const ahead = (foot.at[0] - middle.at[0]) * middle.along[0] + (foot.at[1] - middle.at[1]) * middle.along[1];
    const isApart = section.every((other) => Math.hypot(other.at[0] - foot.at[0], other.at[1] - foot.at[1]) > 1.5);
    if (isApart && Math.abs(ahead) < 0.5 + 0.3 * foot.away && runAlike(foot, middle) && isPartOfRoad(foot.street) && roadOf(foot.street) === road) section.push(foot);
  }
  return section.map((foot) => foot.street);
}
