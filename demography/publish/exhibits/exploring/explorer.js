// Looks up and draws what grid.py computed. Nothing here projects a population.
(async (root) => {
  if (!window.DecompressionStream) return;
  const studies = JSON.parse(root.querySelector("script[type='application/json']").textContent);
  const part = (name) => root.querySelector(`[data-part=${name}]`);
  const control = (name) => root.querySelector(`[name=${name}]`);
  const chosen = (name) => Number(control(name).value);
  const whole = (value) => value.toLocaleString("en-GB");
  const short = (value) => value.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 });
  const signed = (value) => (value ? (value > 0 ? "+" : "−") + whole(Math.abs(value)) : "0");
  const areaName = (name) => (name === "total" ? "Whole country" : name);

  async function unpack(text, shape) {
    const packed = new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
    const stream = packed.stream().pipeThrough(new DecompressionStream("deflate"));
    const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
    const n = bytes.length / 4;
    const values = new Int32Array(n).map((_, i) => {
      const code = bytes[i] | (bytes[n + i] << 8) | (bytes[2 * n + i] << 16) | (bytes[3 * n + i] << 24);
      return (code >>> 1) ^ -(code & 1);
    });
    for (const axis of [0, 1, 4]) {
      const stride = shape.slice(axis + 1).reduce((a, b) => a * b, 1);
      const block = stride * shape[axis];
      for (let i = 0; i < n; i++) if (i % block >= stride) values[i] += values[i - stride];
    }
    return (...index) => values[index.reduce((at, i, axis) => at * shape[axis] + i)];
  }

  function draw(svg, tag, attributes, text = "") {
    const node = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
  }

  const label = (svg, x, y, anchor, text) => draw(svg, "text", { x, y, "text-anchor": anchor }, text);

  function ticks(most, count) {
    const size = 10 ** Math.floor(Math.log10(most / count));
    const step = size * [1, 2, 5, 10].find((times) => times * size * count >= most);
    return Array.from({ length: Math.floor(most / step) + 1 }, (_, i) => i * step);
  }

  function drawPyramid(ages, now, usual, most, title) {
    const svg = part("pyramid"), height = 205 / ages.length;
    const x = (value, sex) => 178 + ((sex ? 1 : -1) * 132 * value) / most;
    const y = (group) => 228 - group * height;
    svg.replaceChildren();
    svg.setAttribute("aria-label", `Age pyramid, ${title}. Its figures are in a table below.`);
    ["male", "female"].forEach((name, sex) => {
      for (const tick of ticks(most, 3)) {
        draw(svg, "path", { class: "rule", d: `M${x(tick, sex)} 23V228` });
        if (tick || sex) label(svg, x(tick, sex), 243, "middle", short(tick));
      }
      let outline = `M178 ${y(0)}`;
      ages.forEach((_, group) => {
        const edge = x(now(sex * ages.length + group), sex);
        draw(svg, "path", { class: name, d: `M178 ${y(group)}H${edge}v${0.7 - height}H178z` });
        outline += `H${x(usual(sex * ages.length + group), sex)}V${y(group + 1)}`;
      });
      draw(svg, "path", { class: "usual", d: outline });
      label(svg, sex ? 244 : 112, 14, "middle", sex ? "Females" : "Males");
    });
    ages.forEach((age, group) => group % 2 || label(svg, 38, y(group) - 2, "end", age));
  }

  function drawTrend(years, now, usual, most, t) {
    const svg = part("trend"), last = years.length - 1;
    const x = (i) => 42 + (260 * i) / last, y = (value) => 228 - (205 * value) / most;
    const line = (total) => "M" + years.map((_, i) => `${x(i)} ${y(total(i))}`).join("L");
    svg.replaceChildren();
    svg.setAttribute("aria-label",
      `Total population, from ${whole(now(0))} in ${years[0]} to ${whole(now(last))} in ${years[last]}.`);
    label(svg, 172, 14, "middle", "Total population");
    for (const tick of ticks(most, 6)) {
      draw(svg, "path", { class: "rule", d: `M42 ${y(tick)}H302` });
      label(svg, 37, y(tick) + 4, "end", short(tick));
    }
    const every = last > 30 ? 10 : last > 7 ? 5 : 1;
    years.forEach((year, i) => year % every || label(svg, x(i), 243, "middle", year));
    draw(svg, "path", { class: "chosen", d: line(now) });
    draw(svg, "path", { class: "usual", d: line(usual) });
    draw(svg, "circle", { class: "now", cx: x(t), cy: y(now(t)), r: 5 });
  }

  function fill(name, rows) {
    const body = part(name).tBodies[0];
    body.replaceChildren();
    for (const [heading, ...cells] of rows) {
      const row = body.insertRow();
      row.append(Object.assign(document.createElement("th"), { scope: "row", textContent: heading }));
      for (const cell of cells) row.insertCell().textContent = cell;
    }
  }

  function say(name, text, spoken = text) {
    part(name).textContent = text;
    control(name).setAttribute("aria-valuetext", spoken);
  }

  let latest = 0;
  async function show() {
    const turn = ++latest, study = studies[chosen("study")], scenario = study.scenarios[chosen("scenario")];
    const { ages, years, groups, steps } = study, total = 2 * ages.length;
    const shape = [steps.tfr.length, steps.e0.length, study.areas.length, total + 1 + groups.length, years.length];
    root.setAttribute("aria-busy", "true");
    const count = await (scenario.unpacked ??= unpack(scenario.counts, shape));
    if (turn !== latest) return;

    const [area, t, f, e] = ["area", "year", "tfr", "e0"].map(chosen), unit = study.units[area];
    const at = (f, e) => (cell, year = t) => unit * count(f, e, area, cell, year);
    const now = at(f, e), usual = at(steps.tfr.indexOf(0), steps.e0.indexOf(0));
    const highest = at(shape[0] - 1, shape[1] - 1);
    const most = (cell) => Math.max(1, ...years.map((_, year) => highest(cell, year)));
    const [tfr, ...e0] = scenario.final[area], [men, women] = e0.map((v) => (v + steps.e0[e]).toFixed(1));
    const children = (tfr + steps.tfr[f]).toFixed(2), gap = now(total) - usual(total);
    const title = `${study.name}${study.areas[area] === "total" ? "" : ", " + study.areas[area]}, ${years[t]}`;

    say("year", years[t]);
    say("tfr", `${children} children`, `${children} children per woman`);
    say("e0", `men ${men}, women ${women}`, `${men} years for men, ${women} for women`);
    part("total").textContent = whole(now(total));
    part("sentence").textContent = `people: ${title}.` +
      (gap ? ` That is ${whole(Math.abs(gap))} ${gap > 0 ? "more" : "fewer"} than in the scenario as it stands.` : "");
    part("remark").textContent = "Dashes show the scenario as it stands." +
      (unit > 1 ? ` Counts are rounded to the nearest ${whole(unit)}.` : "");
    drawPyramid(ages, now, usual, Math.max(...Array.from({ length: total }, (_, cell) => most(cell))), title);
    drawTrend(years, (year) => now(total, year), (year) => usual(total, year), most(total), t);
    fill("groups", groups.map(([name, span], i) => {
      const cell = total + 1 + i;
      return [name.includes(span) ? name : `${name} (${span})`, whole(now(cell)), signed(now(cell) - usual(cell))];
    }));
    fill("ages", ages.map((age, group) => [age, whole(now(group)), whole(now(ages.length + group))]));
    root.setAttribute("aria-busy", "false");
  }

  const offer = (name, labels) => control(name).replaceChildren(...labels.map((text, i) => new Option(text, i)));
  const slide = (name, values, start) => Object.assign(control(name), { max: values.length - 1, value: start });

  function open() {
    const { areas, scenarios, years, steps } = studies[chosen("study")];
    offer("area", areas.map(areaName));
    control("area").prepend(control("area").lastChild);
    control("area").selectedIndex = 0;
    offer("scenario", scenarios.map((scenario) => scenario.name));
    slide("year", years, years.length - 1);
    for (const name of ["tfr", "e0"]) slide(name, steps[name], steps[name].indexOf(0));
  }

  offer("study", studies.map((study) => study.name));
  open();
  root.addEventListener("input", (event) => {
    if (event.target.name === "study") open();
    show();
  });
  await show();
  part("absent").remove();
  part("all").hidden = false;
})(document.currentScript.parentElement);
