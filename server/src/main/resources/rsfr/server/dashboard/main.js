/** @import { FeedCard, Frame } from "./api.js" */
import { Connection } from "./connection.js";
import { find, setText } from "./dom.js";
import { showLatency } from "./latency.js";
import { showBadge, showOverview } from "./overview.js";
import { RadarView } from "./radar.js";

const page = document.body;
const status = find("#connection");
const radar = new RadarView();

/**
 * The feed in the panels, as it was when it was last seen open.
 * @type {{ feed: FeedCard, timeMs: number } | null}
 */
let shown = null;

const connection = new Connection({
  onFrame: show,
  onLost(reason) {
    page.classList.add("lost");
    showBadge(status, reason, "bad");
  },
  onUnauthorized(hadToken) {
    shown = null;
    page.classList.remove("lost");
    page.dataset.view = "sign-in";
    showBadge(status, "Signed out", "");
    setText(find("#sign-in-problem"), hadToken ? "The server does not accept that token for monitoring." : "");
    find("#token").focus();
  },
});

/** @param {Frame} frame */
function show(frame) {
  const { server, feeds, detail } = frame;
  // The page moves on to another feed only if the one that ended was not the user's choice.
  const keepsEnded = shown !== null && detail?.feed !== shown.feed.name && (!detail || chosenFeed() === shown.feed.name);
  const feed = keepsEnded ? undefined : feeds.find(({ name }) => name === detail?.feed);
  page.dataset.view = feed || keepsEnded ? "live" : "no-feed";
  page.classList.remove("lost");
  page.classList.toggle("ended", keepsEnded);
  page.classList.toggle("silent", feed?.health === "SILENT");
  showBadge(status, server.ready ? "Live" : "Not ready", server.ready ? "good" : "warn");
  showOverview(frame, keepsEnded ? shown : null);
  if (feed && detail) {
    shown = { feed, timeMs: Date.now() };
    showLatency(detail);
    radar.show(detail);
    if (feed.health !== "SILENT") {
      radar.refreshPictures(detail);
    }
  }
}

/** @returns {string} kept in the address, so that a wall display can be bookmarked */
function chosenFeed() {
  return new URLSearchParams(location.hash.slice(1)).get("feed") ?? "";
}

function watchChosenFeed() {
  connection.watch(chosenFeed());
}

find("#feeds").addEventListener("click", ({ target }) => {
  const feed = target instanceof Element ? target.closest("button")?.dataset.feed : undefined;
  if (feed !== undefined) {
    location.hash = String(new URLSearchParams({ feed }));
  }
});

find("#sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  const token = /** @type {HTMLInputElement} */ (find("#token"));
  connection.signIn(token.value.trim());
  token.value = "";
});

addEventListener("hashchange", watchChosenFeed);
watchChosenFeed();
