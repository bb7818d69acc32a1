/** @import { Detail, GateMaps, Place, Blip } from "./api.js" */
import { palette, rangeVelocityPlane } from "./chart.js";
import { PictureSource } from "./connection.js";
import { find, setText } from "./dom.js";
import { fixed } from "./format.js";

const REFRESH_MS = 400;

const PALETTE = palette(find("#map-colours"), ["#080d16", "#1b2a63", "#1f7a9e", "#58d6a9", "#fff6b0"]);

/** One range-velocity map of a gate. */
class HeatMap {
  #image = document.createElement("canvas");
  #chart;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.#chart = rangeVelocityPlane(
      element,
      ({ ctx, bbox }) => {
        ctx.imageSmoothingEnabled = false;
        ctx.drawImage(this.#image, bbox.left, bbox.top, bbox.width, bbox.height);
      },
      { show: false },
    );
  }

  /**
   * @param {GateMaps} maps
   * @param {string} levels one of its maps
   */
  show({ columns, rows, nearM, farM, lowMps, highMps }, levels) {
    const pixels = new ImageData(columns, rows);
    [...atob(levels)].forEach((level, i) => {
      const entry = 4 * level.charCodeAt(0);
      pixels.data.set(PALETTE.subarray(entry, entry + 4), 4 * i);
    });
    Object.assign(this.#image, { width: columns, height: rows }).getContext("2d")?.putImageData(pixels, 0, 0);
    this.#chart.setData([
      [nearM, farM],
      [lowMps, highMps],
    ]);
  }
}

/** The matched filter beside the network, for a fixed gate or one that follows a scatterer. */
export class GateInspector {
  #matchedFilter = new HeatMap(find("#matched-map"));
  #network = new HeatMap(find("#network-map"));
  #strongest = find("#gate-strongest");
  #number = /** @type {HTMLInputElement} */ (find("#gate-number"));
  /** @type {PictureSource<GateMaps>} */
  #source = new PictureSource("api/gate", REFRESH_MS);
  #onTarget;
  #feed = "";
  /** @type {Record<string, string>} */
  #choice = {};

  /** @param {(target: Blip | null) => void} onTarget told which scatterer is being followed */
  constructor(onTarget) {
    this.#onTarget = onTarget;
    this.#strongest.addEventListener("click", () => this.#choose({}));
    this.#number.addEventListener("input", () => {
      if (this.#number.validity.valid) {
        this.#choose(this.#number.value ? { gate: String(this.#number.valueAsNumber) } : {});
      }
    });
  }

  /** @param {Place} target */
  follow({ rangeM, velocityMps }) {
    this.#choose({ range: String(rangeM), velocity: String(velocityMps) });
  }

  /** @param {number} gate */
  hold(gate) {
    this.#choose({ gate: String(gate) });
  }

  /**
   * Asks for new maps, unless the last were asked for too recently or are still on their way.
   * @param {Detail} detail
   */
  async refresh({ feed, coverage }) {
    this.#number.max = String(coverage.gates - 1);
    if (feed !== this.#feed) {
      this.#feed = feed;
      this.#choose({});
    }
    if (!this.#source.isDue()) {
      return;
    }
    const choice = this.#choice;
    const maps = await this.#source.fetch({ feed, ...choice });
    if (choice === this.#choice) {
      find("#maps").classList.toggle("stale", !maps);
      if (maps) {
        this.#show(maps);
      }
    }
  }

  /** @param {Record<string, string>} choice */
  #choose(choice) {
    this.#choice = choice;
    this.#number.value = choice.gate ?? "";
    this.#strongest.setAttribute("aria-pressed", String(Object.keys(choice).length === 0));
  }

  /** @param {GateMaps} maps */
  #show(maps) {
    this.#matchedFilter.show(maps, maps.matchedFilter);
    this.#network.show(maps, maps.network);
    this.#onTarget(maps.target);
    setText(find("#gate-note"), `gate ${maps.gate}`);
    setText(find("#map-floor"), `${fixed(maps.floorDb)} dB`);
    if (maps.target && "range" in this.#choice) {
      this.follow(maps.target);
    }
  }
}
