// A gauge's standard counts that the server has not seen, judged as methods/gauge/standardization.py does.
import { exact, typed } from "./exact.js";

const CHANNELS = ["density", "moisture"];
const KNOWN = ["gauge", "date", "density_count", "moisture_count"];
const mean = (counts) => counts.reduce((sum, count) => sum.plus(count), exact(0)).over(counts.length);

// "within", "outside", or "young" where there is too little history to judge by.
function compared(rules, gauge, used, channel, day, found) {
  const byDecay = rules.rule === "decay" || used.length < rules.history;
  const expected = byDecay ? gauge.days[day].expected[channel] : mean(used.slice(-rules.history));
  if (!expected) return rules.rule === "decay" && used.length ? null : "young";
  const usual = exact(expected);
  const gap = found.minus(usual).size;
  const isOutside = !byDecay && rules.rule === "statistical" && gauge.prescale
    ? gap.times(gap).times(gauge.prescale).isOver(usual.times(rules.factor).times(rules.factor))
    : gap.minus(usual.times(rules.makers_pct[channel]).over(100)).trimmed.isOver(0);
  return isOutside ? "outside" : "within";
}

// The core allows for decay here as well, so this is a little the stricter.
function isFarFromTheFirst(rules, used, channel, found) {
  if (!used.length) return false;
  const start = mean(used);
  return found.minus(start).size.isOver(start.times(rules.makers_pct[channel]).over(50));
}

function judged(rules, gauge, history, count) {
  const found = CHANNELS.map((channel) => typed(count[`${channel}_count`] ?? ""));
  const isPlain = Object.keys(count).every((name) => KNOWN.includes(name)) && found.every((own) => own?.isOver(0));
  const canJudge = history.isKnown && isPlain && count.date in gauge.days && count.date >= history.lastDay;
  const states = canJudge ? CHANNELS.map((channel, at) => compared(rules, gauge, history.used[channel], channel, count.date, found[at])) : [null];
  if (states.includes(null)) {
    history.isKnown = false;
    const cause = "The phone cannot judge this gauge's standard count.";
    return { result: "unjudged", reasons: [cause], hold: cause };
  }
  history.lastDay = count.date;
  const outside = CHANNELS.filter((_, at) => states[at] === "outside");
  if (outside.length) {
    history.misses += 1;
    history.hasFailedTwice ||= history.misses > 1;
    const next = history.misses > 1 ? "It has failed twice running. Take it out of use." : "One repeat is allowed.";
    const reasons = [...outside.map((channel) => `The ${channel} count is outside its limits.`), next];
    return { result: "fail", reasons, hold: "The gauge failed its standard count." };
  }
  const isYoung = states.includes("young");
  const isFar = CHANNELS.some((channel, at) => states[at] === "young" && isFarFromTheFirst(rules, history.used[channel], channel, found[at]));
  CHANNELS.forEach((channel, at) => history.used[channel].push(found[at]));
  history.misses = 0;
  const hold = (history.hasFailedTwice && "The gauge failed twice running, and must be checked.")
    || (isFar && "This count is far from the gauge's first ones.") || "";
  const reason = isYoung ? "There are too few earlier counts to judge it by. The gauge may be used." : "It is within its limits.";
  return { result: isYoung ? "unjudged" : "pass", reasons: [hold || reason], hold };
}

// The result of each of one gauge's counts, in the order in which they were entered.
export function judgeCounts(rules, name, counts) {
  const gauge = rules.gauges.find((own) => own.name === name);
  const history = {
    isKnown: Boolean(gauge?.history),
    used: structuredClone(gauge?.history?.used),
    misses: gauge?.history?.misses,
    hasFailedTwice: gauge?.history?.has_failed_twice,
    lastDay: gauge?.history?.last_day,
  };
  return counts.filter((count) => count.gauge === name).map((count) => ({ date: count.date, ...judged(rules.counts, gauge, history, count) }));
}

// Why the gauge's tests of that day cannot pass, or "" if its standard count is in order.
export function countHold(rules, name, day, counts) {
  const results = judgeCounts(rules, name, counts);
  // A count that is entered late, for an earlier day, may change how later ones were judged.
  const last = results.findLast((own) => own.date === day || (own.date < day && own.result === "unjudged" && own.hold));
  return last?.hold ?? rules.gauges.find((own) => own.name === name)?.days[day]?.count_hold ?? "The gauge has no standard count for this day.";
}
