// The settings of a live run: read from text, and written as an address and as Python.
"use strict";

const DEFAULTS = { K: 0.83, r: 0.05, L: 100, seed: 1, start: "random" };
const STARTS = ["random", "plus", "empty"];
const RANGES = { K: [0, 100], r: [-10, 10], L: [5, 400], seed: [0, 1e9], steps: [0, 1e9] };
const NOT_OURS = /^(utm_\w+|\w+clid)$/; // added by other sites

const quoted = (text) => `“${text.length > 40 ? text.slice(0, 40) + "…" : text}”`;
const shortNumber = (value) => String(Number(value.toPrecision(6))).replace(/^-/, "−");

// Read 0.1, 1e-3 or 5/24, also with the minus sign of print. Anything else gives NaN.
function readNumber(text) {
  const plain = text.trim().replace(/[−–]/g, "-");
  const [, above, below = 1] = plain.match(/^([+-]?[\d.]+(?:e[+-]?\d+)?)(?: *\/ *(\d+))?$/i) ?? [];
  return above / below;
}

// The fields and the address are both read here.
function readSetting(name, text) {
  const refusal = (allowed) => new RangeError(`${name} must be ${allowed}${text && `, not ${quoted(text)}`}.`);
  if (name === "start") {
    if (STARTS.includes(text)) return text;
    throw refusal(`one of ${STARTS.join(", ")}`);
  }
  const [least, most] = RANGES[name], isWhole = !["K", "r"].includes(name);
  const value = readNumber(text);
  if (value >= least && value <= most && (!isWhole || Number.isInteger(value))) return value;
  const kind = isWhole ? "a whole number" : "a number";
  if (text.includes(",")) throw refusal(isWhole ? `${kind} without commas` : `${kind} with a point, as in 0.1`);
  throw refusal(`${kind} from ${shortNumber(least)} to ${shortNumber(most)}`);
}

// Return an address's settings, its step to stop at if it has one, and a note on all that was left out.
function readAddress(search) {
  const found = { ...DEFAULTS, steps: null }, notes = [];
  for (const [name, text] of new URLSearchParams(search)) {
    if (name === "drawn") {
      notes.push("The address cannot hold the drawing that its run began with, so you see only its settings.");
    } else if (Object.hasOwn(found, name)) {
      try {
        found[name] = readSetting(name, text);
      } catch (fault) {
        notes.push(`The address has a fault, so a default stands in: ${fault.message}`);
      }
    } else if (!NOT_OURS.test(name)) {
      notes.push(`${quoted(name)} is none of ${Object.keys(found).join(", ")}, so it is left out of the address.`);
    }
  }
  const { steps, ...settings } = found;
  return { settings, steps, notes };
}

// Without `steps`, the address names a run that plays on. A drawing does not fit in it, and it says so.
function addressOf({ settings, drawing }, steps) {
  const more = drawing ? { drawn: "yes" } : steps === null ? {} : { steps };
  return `?${new URLSearchParams({ ...settings, ...more })}`;
}

function captionOf({ K, r, L }) {
  return `Both lattices have ${L} × ${L} players, the cost r\u00a0=\u00a0${shortNumber(r)} and the noise K\u00a0=\u00a0${shortNumber(K)}.`;
}

function pythonOf({ K, r, L, seed, start }, steps) {
  const initial = { random: "", plus: `, initial=pdlib.place(".C./CCC/.C.", ${L})`, empty: ", initial=0" };
  // With no steps to measure, pdlib has no reason to warn that the density still drifts.
  const shared = `K=${K}, r=${r}, L=${L}, seed=${seed}${initial[start]}, relax=${steps}, steps=0`;
  return [
    "import pdlib",
    ...RULES.map((rule) => `${rule} = pdlib.simulate("${rule}", ${shared})`),
    'print("shares of cooperators:", pairwise.final.mean(), local.final.mean())',
  ].join("\n");
}
