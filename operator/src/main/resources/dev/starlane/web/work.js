// One work item: its step graph, steps, logs and outputs.

/** @import { Log, Work, WorkPage } from "./api.js" */
import { h } from "./dom.js";
import { noticeList } from "./notices.js";
import {
  action,
  approvalTable,
  badge,
  countdown,
  ended,
  gateList,
  href,
  quiet,
  badges,
  look,
  offered,
  revision,
  section,
  span,
  table,
  time,
  trail,
} from "./parts.js";

/** @param {string} name the package's @param {WorkPage} page */
export function workView(name, { work, graph, outputs, logs, logTrouble }) {
  const number = `${work.number}`;
  const subject = `${name} ${work.path}`;
  /** @type {Record<string, string>} */
  const retried = work.independent ? { environment: work.name } : { number };
  return [
    trail(
      h("a", { href: href({ package: name, number }) }, `${name} @${number}`),
      quiet(work.phase),
    ),
    h(
      "div",
      { class: "title" },
      h("h1", {}, work.name),
      badge(look(work)),
      work.cause !== "Release" && quiet(work.cause),
      countdown(work.wakeAt),
      h(
        "div",
        { class: "actions" },
        offered(work.offers, "retry") &&
          action(
            "Retry",
            `Retry ${work.independent ? subject : `all that failed in ${name} @${number}`}?`,
            { command: "retry", package: name, ...retried },
          ),
        offered(work.offers, "skip") &&
          action("Skip wait", `End the wait of ${subject} now?`, {
            command: "skip",
            package: name,
            path: work.path,
          }),
        rollbackButton(name, work),
        !ended(work.state) &&
          action("Abort", `Abort ${subject}?`, {
            command: "abort",
            package: name,
            path: work.path,
          }),
      ),
    ),
    h("p", { class: "message" }, work.message),
    noticeList(name, work.notices),
    gateList(name, work.gates),
    work.details && section("What went wrong", h("pre", { tabindex: "0" }, work.details)),
    graph && section("Step graph", drawing(graph, work)),
    h(
      "div",
      { class: "split" },
      h(
        "div",
        {},

        table(
          "Latest steps",
          ["Step", "Result", "Took", "Note"],
          work.steps.map((it) => [
            h("code", {}, it.function),
            it.result || "running",
            span(
              (it.finishedAt ? Date.parse(it.finishedAt) : Date.now()) - Date.parse(it.startedAt),
            ),
            it.message,
          ]),
        ),
      ),
      h(
        "div",
        {},
        section(
          "Logs",
          logs.length > 0
            ? logs.map((it, index) => log(it, index === logs.length - 1))
            : quiet(logTrouble || "No step has run, or its Job has been removed."),
        ),
        outputs && section("Outputs", h("pre", { tabindex: "0" }, outputs)),
      ),
    ),
    approvalTable(work.approvals),
    table(
      `History of ${work.name}`,
      ["Release", "Cause", "State", "Revision", "Started", "Action"],
      work.rollouts.map((it) => [
        `@${it.number}`,
        it.cause,
        badges(it.state, it),
        revision(it.revision),
        time(it.startedAt),
        it.restorable &&
          action(
            "Roll back",
            `Roll back ${name} in ${work.name} to @${it.number}?`,
            {
              command: "rollback",
              package: name,
              environment: work.name,
              number: `${it.number}`,
            },
            it.recalled ? `Release ${it.number} was recalled. This puts it back all the same.` : "",
          ),
      ]),
    ),
  ];
}

/** Its dialog starts at the default target, if there is one. @param {string} name @param {Work} work */
function rollbackButton(name, work) {
  const restorable = new Map(
    work.rollouts.filter((it) => it.restorable).map((it) => [it.number, it]),
  );
  const targets = [...restorable.values()].map((it) => ({
    value: `${it.number}`,
    label: `@${it.number}${it.recalled ? " (recalled)" : it.rolledBack ? " (rolled back)" : ""}`,
    chosen: it.number === work.rollbackTarget,
  }));
  const command = { command: "rollback", package: name, environment: work.name };
  return (
    targets.length > 0 &&
    action("Roll back", `Roll back ${name} in ${work.name}?`, command, "", targets)
  );
}

/** @param {string} svg @param {Work} work */
function drawing(svg, work) {
  const root = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  const ran = new Set(work.steps.map((it) => it.function));
  const current = work.state === "Succeeded" || work.state === "Pending" ? "" : work.function;
  for (const step of root.querySelectorAll("g.step")) {
    const name = step.getAttribute("data-function") ?? "";
    if (name === current) step.setAttribute("aria-current", "step");
    else if (ran.has(name)) step.classList.add("ran");
  }
  return [
    h("div", { class: `drawing ${work.state}`, tabindex: "0" }, root),
    current &&
      quiet(
        `${work.state === "Running" ? "Running" : ended(work.state) ? "Ended at" : "Next:"} ${current}`,
      ),
  ];
}

/** @param {Log} step @param {boolean} last */
function log(step, last) {
  const text = step.text.replace(/\x1b\[[0-9;?]*[A-Za-z]/g, "");
  return h(
    "details",
    { "data-key": step.pod, open: last ? "" : undefined },
    h("summary", { title: step.pod }, h("code", {}, step.function), quiet(text.split("\n", 1)[0])),
    h("pre", { class: "log", tabindex: "0" }, text || "Nothing printed."),
  );
}
