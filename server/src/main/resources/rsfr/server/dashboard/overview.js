// The parts of the page that cover the whole server.
/** @import { FeedCard, Frame, Server } from "./api.js" */
import { copiesOf, find, setText, showList, showRows } from "./dom.js";
import { brief, clock, counted, duration, fixed, percent } from "./format.js";

/** @type {Record<FeedCard["health"], [label: string, level: string]>} */
const HEALTH = {
  STARTING: ["Starting", ""],
  KEEPING_UP: ["Keeping up", "good"],
  LATE: ["Some reports late", "warn"],
  BEHIND: ["Falling behind", "bad"],
  SILENT: ["Silent", "bad"],
};

/**
 * @param {HTMLElement} badge
 * @param {string} label
 * @param {string} level
 */
export function showBadge(badge, label, level) {
  setText(badge, label);
  badge.dataset.level = level;
}

/**
 * @param {Frame} frame
 * @param {{ feed: FeedCard, timeMs: number } | null} ended the feed whose last picture the page keeps
 */
export function showOverview({ server, feeds, detail, subscribers, subscriberCount, errors }, ended) {
  showServer(server);
  const cards = ended ? [ended.feed, ...feeds] : feeds;
  showList(find("#feeds"), cards, copiesOf("#feed-card"), (card, feed) => {
    const [label, level] = feed === ended?.feed ? [`Ended at ${clock(ended.timeMs)}`, "ended"] : HEALTH[feed.health];
    showBadge(find(".badge", card), label, level);
    showFeed(card, feed);
    card.setAttribute("aria-pressed", String(feed.name === (ended?.feed.name ?? detail?.feed)));
  });
  setText(find("#subscriber-count"), subscriberCount ? fixed(subscriberCount) : "");
  showRows(
    find("#subscriber-rows"),
    subscribers.map(({ address, feed, behind, missed }) => [address, feed || "every feed", fixed(behind), fixed(missed)]),
  );
  showRows(
    find("#gap-rows"),
    cards.flatMap(({ name, gaps }) => Object.entries(gaps).map(([cause, cpis]) => [name, cause, fixed(cpis)])),
  );
  showRows(
    find("#error-rows"),
    errors.map(({ timeMs, feed, message, times }) => [clock(timeMs), feed, message, times > 1 ? `${fixed(times)}×` : ""]),
  );
}

/** @param {Server} server */
function showServer({ port, kernel, workers, load, heapUsedBytes, heapMaxBytes }) {
  const heap = `heap ${fixed(heapUsedBytes / 2 ** 20)}/${fixed(heapMaxBytes / 2 ** 20)} MiB`;
  setText(find("#server-facts"), `port ${port} · ${kernel} kernel · ${heap}`);

  const headroom = Math.max(0, 1 - load);
  find("#headroom").dataset.level = headroom > 0.3 ? "good" : headroom > 0.1 ? "warn" : "bad";
  setText(find("#headroom-figure"), percent(headroom));
  find("#headroom-bar").style.width = `${100 * headroom}%`;
  setText(find("#headroom-note"), `of ${counted(workers, "worker")} is idle`);

  const tls = location.protocol === "https:" ? " --tls" : "";
  const token = sessionStorage.getItem("token") === null ? "" : " --token FEED_TOKEN";
  const target = `--host ${location.hostname} --port ${port}${tls}${token}`;
  setText(find("#simulate-command"), `rsfr feed ${target}`);
  setText(find("#replay-command"), `rsfr feed capture.sigmf-meta ${target}`);
}

/**
 * @param {HTMLElement} card
 * @param {FeedCard} feed
 */
function showFeed(card, feed) {
  card.dataset.feed = feed.name;
  card.title = `${feed.name}\n${feed.shape}`;
  Object.entries({
    ".name": feed.name,
    ".p99": duration(feed.p99Ms),
    ".deadline": duration(feed.deadlineMs),
    ".late": percent(feed.lateShare),
    ".rate": `${brief((feed.cpisPerS * feed.deadlineMs) / 1000)}×`,
    ".load": percent(feed.load),
    ".shape": feed.shape,
  }).forEach(([selector, text]) => setText(find(selector, card), text));
}
