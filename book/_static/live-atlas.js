// The two maps of the atlas. Pointing reads a value, and a click or an arrow key chooses a point.
"use strict";

class Atlas {
  static MARGINS = { left: 34, right: 6, top: 4, bottom: 32 };
  static KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

  constructor(canvases, readout, onChoice) {
    Object.assign(this, { canvases, readout, chosen: DEFAULTS, pointed: null });
    this.centres = [ATLAS.K.map(Math.log), ATLAS.r];
    this.edges = this.centres.map(Atlas.edgesOf);
    const choose = ([i, j]) => onChoice({ K: ATLAS.K[i], r: ATLAS.r[j], L: ATLAS.L, start: "random" });
    for (const canvas of canvases) {
      canvas.addEventListener("pointermove", (event) => {
        this.read(this.under(event));
        canvas.style.cursor = this.pointed ? "" : "default";
      });
      canvas.addEventListener("pointerleave", () => this.read(null));
      canvas.addEventListener("click", (event) => {
        const cell = this.under(event);
        if (cell) choose(cell);
      });
      canvas.addEventListener("keydown", (event) => {
        if (!Object.hasOwn(Atlas.KEYS, event.key) || event.altKey || event.metaKey) return;
        event.preventDefault();
        const cell = this.nearest(Math.log(this.chosen.K), this.chosen.r);
        const moved = cell.map((at, side) => at + Atlas.KEYS[event.key][side] * (event.shiftKey ? 5 : 1));
        choose(moved.map((at, side) => Math.min(Math.max(at, 0), this.centres[side].length - 1)));
      });
    }
  }

  static edgesOf(centres) {
    const inner = centres.slice(1).map((each, n) => (each + centres[n]) / 2);
    return [2 * centres[0] - inner[0], ...inner, 2 * centres.at(-1) - inner.at(-1)];
  }

  nearest(...place) {
    return place.map((value, side) => this.edges[side].slice(1, -1).filter((edge) => edge < value).length);
  }

  // The cell with just this K and r, if there is one.
  cellOf({ K, r }) {
    const cell = [ATLAS.K.indexOf(K), ATLAS.r.indexOf(r)];
    return cell.includes(-1) ? null : cell;
  }

  covers({ K, r }) {
    return [Math.log(K), r].every((value, side) => value >= this.edges[side][0] && value <= this.edges[side].at(-1));
  }

  // Say whether a map still has defectors at the nearest cell, although that lies below its white line.
  hasLingeringDefectors({ K, r }) {
    if (!this.covers({ K, r })) return false;
    const shares = this.values("rho", this.nearest(Math.log(K), r));
    return RULES.some((rule, n) => {
      const line = ATLAS[rule].boundaries.D;
      const before = line.findLast(([noise]) => noise <= K) ?? line[0];
      const after = line.find(([noise]) => noise >= K) ?? line.at(-1);
      return shares[n] < 1 && r < Math.min(before[1], after[1]);
    });
  }

  values(column, [i, j]) {
    return RULES.map((rule) => ATLAS[rule][column][i * ATLAS.r.length + j]);
  }

  levels(settings) {
    const cell = this.cellOf(settings);
    return cell && this.values("rho", cell);
  }

  // The cell under the pointer, or null on the axes and their labels.
  under({ target, offsetX, offsetY }) {
    const { left, right, top, bottom } = Atlas.MARGINS;
    const shares = [
      (offsetX - left) / (target.clientWidth - left - right),
      1 - (offsetY - top) / (target.clientHeight - top - bottom),
    ];
    if (shares.some((share) => share < 0 || share > 1)) return null;
    return this.nearest(...this.edges.map((edges, side) => edges[0] + shares[side] * (edges.at(-1) - edges[0])));
  }

  read(cell) {
    this.pointed = cell;
    let text = "The ring marks the point that the lattices run.";
    if (cell) {
      text = `On the maps at K = ${ATLAS.K[cell[0]]}, r = ${shortNumber(ATLAS.r[cell[1]])}: ${this.shares(cell)}.`;
    } else if (!this.covers(this.chosen)) {
      const [noises, costs] = [ATLAS.K, ATLAS.r].map((all) => `${shortNumber(all[0])} to ${shortNumber(all.at(-1))}`);
      text = `There is no ring, since the maps cover only K from ${noises} and r from ${costs}.`;
    }
    this.readout.textContent = text;
  }

  // What the maps say of a run's settings.
  describe(settings) {
    if (!this.covers(settings)) return "This point is off the maps.";
    const cell = this.cellOf(settings);
    return cell ? `The maps give ${this.shares(cell)}.` : "The maps have no point just there.";
  }

  shares(cell) {
    const [errors, drifts] = ["error", "drifts"].map((column) => this.values(column, cell));
    const texts = this.values("rho", cell).map((rho, n) => {
      const decimals = Math.min(rho, 1 - rho) < 0.001 ? 4 : 3, unit = 10 ** -decimals;
      const error = (Math.ceil(errors[n] / unit) * unit).toFixed(decimals);
      const value = errors[n] ? `${rho.toFixed(decimals)} ± ${error}` : `${rho} in every run`;
      return `${RULES[n]} ${value}${drifts[n] ? " (still drifting)" : ""}`;
    });
    return texts.join(", ");
  }

  draw(chosen) {
    this.chosen = chosen;
    this.read(this.pointed);
    this.canvases.forEach((canvas, n) => this.drawMap(canvas, ATLAS[RULES[n]]));
  }

  drawMap(canvas, map) {
    const [pen, width, height] = penFor(canvas), { left, right, top, bottom } = Atlas.MARGINS;
    const [across, up] = this.edges, share = (value, edges) => (value - edges[0]) / (edges.at(-1) - edges[0]);
    const x = (logK) => left + share(logK, across) * (width - left - right);
    const y = (r) => top + (1 - share(r, up)) * (height - top - bottom);
    const place = (K, r) => [x(Math.log(K)), y(r)];

    pen.textAlign = "center";
    for (const K of [0.03, 0.1, 0.3, 1]) pen.fillText(K, x(Math.log(K)), height - bottom + 10);
    pen.fillText("noise K", (left + width) / 2, height - 7);
    pen.textAlign = "right";
    for (const r of [-0.2, 0, 0.2]) pen.fillText(String(r).replace("-", "−"), left - 4, y(r));
    pen.fillText("cost r", left - 2, top + 7);

    pen.rect(left, top, width - left - right, height - top - bottom);
    pen.clip();
    map.rho.forEach((rho, at) => {
      const i = Math.floor(at / ATLAS.r.length), j = at % ATLAS.r.length;
      const [west, north] = [x(across[i]), y(up[j + 1])];
      pen.fillStyle = ATLAS.colours[Math.round(255 * rho)];
      pen.fillRect(west, north - 1, x(across[i + 1]) - west + 1, y(up[j]) - north + 1); // no seams
    });
    for (const [strategy, points] of Object.entries(map.boundaries)) {
      const colour = strategy === "C" ? "black" : "white";
      const sharp = points.filter((point) => point[3] !== "bounds");
      drawLine(pen, sharp.map(([K, r]) => place(K, r)), colour, 1.2);
      for (const [K, r, error] of points) drawLine(pen, [place(K, r - error), place(K, r + error)], colour, 0.6);
    }
    if (!this.covers(this.chosen)) return;
    for (const [colour, thickness] of [["white", 4], ["black", 2]]) {
      pen.beginPath();
      pen.arc(...place(this.chosen.K, this.chosen.r), 5, 0, 2 * Math.PI);
      [pen.strokeStyle, pen.lineWidth] = [colour, thickness];
      pen.stroke();
    }
  }
}
