// What the explorer and the lookup share. page.py joins the scripts in a function of `root`.
if (!window.DecompressionStream) return;
const { data, words, locale } = JSON.parse(root.querySelector("script[type='application/json']").textContent);
const part = (name) => root.querySelector(`[data-part=${name}]`);
const control = (name) => root.querySelector(`[name=${name}]`);
const say = (key, ...values) => words[key].replace(/\{(\d)\}/g, (_, n) => values[n]);
const onSite = Boolean(root.closest(".bd-article")); // in a notebook the address is Jupyter's

const figure = (value, decimals = 0, options = {}) => value
  .toLocaleString(locale, { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: "negative", ...options })
  .replace("-", "−");
const signed = (value, decimals, options) => figure(value, decimals, { signDisplay: "exceptZero", ...options });

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

async function inflate(text) {
  const packed = new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream("deflate")));
}

// Rows as a CSV file that a spreadsheet in the page's language reads, and takes no formula from.
function save(name, rows) {
  const mark = figure(0.5, 1)[1];
  const field = (value) => {
    if (typeof value === "number") return String(value).replace(".", mark);
    const text = (value ?? "").replace(/^(?=\s*[=+\-@])/, "'");
    return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const lines = rows.map((row) => row.map(field).join(mark === "." ? "," : ";") + "\n");
  const href = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
  element("a", { href, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// The view is one object, from which the controls, the address and `show` all follow.
// `fields` gives each control's choices, as [value, label], from the fields before it: none for
// free text, and `start` if the first is not the usual one. Returns the way to change the view.
async function keepView(fields, show) {
  let view, pending;
  const offered = {}, opening = JSON.stringify(settle({})[0]);

  function settle(wanted) {
    const settled = {}, refused = [];
    for (const [name, field] of Object.entries(fields)) {
      const { choices, start = choices?.[0][0] ?? "" } = field(settled), value = wanted[name];
      const known = value !== undefined && (!choices || choices.some(([one]) => String(one) === value));
      if (!known && value) refused.push(`${name}=${value.slice(0, 40)}`);
      settled[name] = known ? value : String(start);
    }
    return [settled, refused];
  }

  function setControl(name) {
    const node = control(name), { choices } = fields[name](view);
    if (node?.type === "range") {
      node.max = choices.length - 1;
      node.value = choices.findIndex(([one]) => String(one) === view[name]);
    } else if (node) {
      if (choices && offered[name] !== (offered[name] = JSON.stringify(choices))) {
        node.replaceChildren(...choices.map(([value, label = value]) => new Option(label, value)));
      }
      if (node.value !== view[name]) node.value = view[name];
    }
  }

  function write() {
    clearTimeout(pending);
    const address = new URL(location), usual = JSON.stringify(view) === opening;
    for (const [name, value] of Object.entries(view)) {
      if (value && !usual) address.searchParams.set(name, value);
      else address.searchParams.delete(name);
    }
    try {
      if (onSite && address.href !== location.href) history.replaceState(history.state, "", address);
    } catch {
      pending = setTimeout(write, 1000); // Safari refuses many changes in a short time
    }
  }

  function apply(wanted, fromAddress) {
    const [settled, refused] = settle(wanted);
    view = settled;
    Object.keys(fields).forEach(setControl);
    part("unknown").hidden = !(fromAddress && refused.length);
    part("unknown").textContent = part("unknown").hidden ? "" : say("unknown", refused.join(", "));
    if (!fromAddress) write();
    return show(view);
  }

  const read = () => apply(onSite ? Object.fromEntries(new URLSearchParams(location.search)) : {}, true);

  // A field's `clears` are those that start afresh when it changes.
  function change(name, value) {
    const wanted = { ...view, [name]: String(value) };
    for (const other of fields[name](view).clears ?? []) delete wanted[other];
    return apply(wanted);
  }

  root.addEventListener("input", ({ target: { name, type, value } }) =>
    change(name, type === "range" ? fields[name](view).choices[value][0] : value));
  part("reset").addEventListener("click", () => apply({}));
  if (onSite) addEventListener("popstate", read);
  await read();
  part("absent").remove();
  part("all").hidden = false;
  return change;
}
