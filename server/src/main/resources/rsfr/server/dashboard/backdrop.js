/** @import { Backdrop } from "./api.js" */
import { colour, palette } from "./chart.js";
import { find, setText } from "./dom.js";
import uPlot from "./uplot.js";

const TOP_DB = 30;
const NOTCH_BIT = 0x80;
const POWER = palette(find("#power-colours"), ["#0a111d", "#17306b", "#1f6fa8", "#35b5c4", "#a5f0e0"]);
const NOTCH = palette(find("#notch-colours"), ["#1d1710", "#5a3c14", "#a56d1c", "#dfa038", "#ffd98a"]);
setText(find("#power-top"), `+${TOP_DB} dB`);

/** One CPI's power: an image against range and velocity, or a curve against range in a static scene. */
export class PowerPicture {
  #backdrop;
  #pixels;
  #image = document.createElement("canvas");

  /** @param {Backdrop} backdrop */
  constructor(backdrop) {
    const { columns, rows, stepDb, pixels } = backdrop;
    this.#backdrop = backdrop;
    const text = atob(pixels);
    this.#pixels = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
    const image = new ImageData(columns, rows);
    this.#pixels.forEach((pixel, i) => {
      const colours = pixel & NOTCH_BIT ? NOTCH : POWER;
      const entry = 4 * Math.min(255, Math.round((255 * (pixel & ~NOTCH_BIT) * stepDb) / TOP_DB));
      for (let part = 0; part < 4; part++) {
        image.data[4 * i + part] = colours[entry + part];
      }
    });
    Object.assign(this.#image, { width: columns, height: rows }).getContext("2d")?.putImageData(image, 0, 0);
  }

  /** @returns {number} in a static scene, the highest level */
  peakDb() {
    return Math.max(...this.#pixels) * this.#backdrop.stepDb;
  }

  /**
   * @param {number} rangeM
   * @returns {number} in a static scene, the level at that range
   */
  levelDb(rangeM) {
    const { nearM, farM, columns, stepDb } = this.#backdrop;
    const column = Math.floor(((rangeM - nearM) / (farM - nearM)) * columns);
    return this.#pixels[Math.max(0, Math.min(columns - 1, column))] * stepDb;
  }

  /** @param {uPlot} chart */
  paint(chart) {
    const { nearM, farM, lowMps, highMps, rows } = this.#backdrop;
    const [left, right] = [nearM, farM].map((rangeM) => chart.valToPos(rangeM, "x", true));
    if (rows === 1) {
      this.#paintCurve(chart, left, right);
    } else {
      const [top, bottom] = [highMps, lowMps].map((mps) => chart.valToPos(mps, "y", true));
      chart.ctx.drawImage(this.#image, left, top, right - left, bottom - top);
    }
  }

  /**
   * @param {uPlot} chart
   * @param {number} left
   * @param {number} right
   */
  #paintCurve(chart, left, right) {
    const { ctx } = chart;
    const { columns, stepDb } = this.#backdrop;
    const curve = new Path2D();
    this.#pixels.forEach((steps, column) =>
      curve.lineTo(left + ((right - left) * (column + 0.5)) / columns, chart.valToPos(steps * stepDb, "y", true)),
    );
    ctx.strokeStyle = ctx.fillStyle = colour("accent");
    ctx.lineWidth = 1.5 * uPlot.pxRatio;
    ctx.stroke(curve);
    [right, left].forEach((x) => curve.lineTo(x, chart.valToPos(0, "y", true)));
    ctx.globalAlpha = 0.15;
    ctx.fill(curve);
    ctx.globalAlpha = 1;
  }
}
