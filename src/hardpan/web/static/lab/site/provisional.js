// A gauge test's provisional result, as methods/field/acceptance.py would give it.
// The server sends every limit and constant (web/site/rules.py). What is not understood here is
// "unjudged", never a pass.
import { exact, typed } from "./exact.js";
import { countHold } from "./standard_counts.js";

class Unjudged extends Error {}

function need(value, cause) {
  if (!value) throw new Unjudged(cause);
  return value;
}

const named = (things, name) => things.find((own) => own.name === name);
const IMPOSSIBLE = "These readings cannot all be right. Check them.";

function numberIn(rules, test, header) {
  if (!(header in test)) return null;
  const hasThreePlaces = header === "oversize_gravity" || (rules.step === "0.001" && [rules.headers.wet, rules.headers.moisture].includes(header));
  return need(typed(test[header], { hasThreePlaces }), `The phone cannot read ${test[header]} as a number.`);
}

function checked(rules, wet, dry) {
  need(wet.isWithin(rules.soil) && dry.isWithin(rules.soil) && !dry.isOver(wet), IMPOSSIBLE);
  const water = wet.minus(dry).times(100).over(dry);
  need(!water.isOver(rules.limits.most_water_pct), IMPOSSIBLE);
  return { wet, dry, water };
}

function inPlace(rules, test, offsets) {
  const [wet, moisture, percent] = [rules.headers.wet, rules.headers.moisture, "water_content_pct"].map((header) => numberIn(rules, test, header));
  need(wet && !moisture !== !percent && (moisture ?? percent).isOver(0), "It needs a wet density and one moisture reading.");
  const read = checked(rules, wet, moisture ? wet.minus(moisture) : wet.times(100).over(percent.plus(100)));
  const adjusted = wet.times(offsets.density_factor ?? 1).plus(offsets.density_offset ?? 0);
  const dry = adjusted.minus(wet.minus(read.dry)).minus(offsets.moisture_offset ?? 0);
  return checked(rules, adjusted, dry.over(exact(offsets.k_factor ?? 0).over(1000).plus(1)));
}

// The test's own rock outranks the Proctor's, and takes the properties that it does not give.
function rockOf(rules, test, proctor, holds) {
  const [share, gravity, water] = ["pct", "gravity", "water_pct"].map((name) => numberIn(rules, test, `oversize_${name}`));
  need(share || !(gravity || water), "The rock's properties are given without its percent.");
  need(!gravity || gravity.isWithin([1, 5]), IMPOSSIBLE);
  need(!water?.isOver(100), IMPOSSIBLE);
  const rock = share ? need(proctor.tests_rock, "The server must correct this Proctor for the test's own rock.") : proctor.own_rock;
  holds.push(share ? rock.hold : proctor.rock_hold);
  if (!rock) return null;
  const given = (own, theirs) => own ?? (theirs && exact(theirs));
  const found = { ...rock, share: given(share, rock.pct), gravity: given(gravity, rock.gravity), water: given(water, rock.water_pct) };
  need(!found.share.isOver(rock.most_pct), "There is more rock than can be corrected for.");
  if (share && rock.method_limit && (rock.method_limit.is_allowed ? share.isOver(rock.method_limit.pct) : !share.isUnder(rock.method_limit.pct))) {
    holds.push("The Proctor method may not be used with this much rock.");
  }
  if (found.gravity && found.share.isOver(0) && found.share.isUnder(1)) holds.push("The rock's percent may be a fraction.");
  const least = rules.min_oversize_pct;
  found.isCorrected = proctor.is_correctable && found.share.isOver(0) && (rock.corrects_at_minimum ? !found.share.isUnder(least) : found.share.isOver(least));
  if (found.isCorrected) {
    found.gravity = need(given(found.gravity, rules.assumed_oversize_gravity), "The rock's specific gravity is not given.");
    found.water = given(found.water, rock.assumed_water_pct);
  }
  return found;
}

// D4718-87 equations 6 and 7. Null where the rock leaves no room, or holds more than all the water.
function finerPart(dry, water, rock, waterWeight) {
  const [solid, rest] = [rock.gravity.times(waterWeight), exact(100).minus(rock.share)];
  const room = solid.times(100).minus(dry.times(rock.share));
  const finerWater = rock.water && water.times(100).minus(rock.water.times(rock.share)).over(rest);
  if (!room.isOver(0) || finerWater?.trimmed.isUnder(0)) return null;
  return { dry: dry.times(solid).times(rest).over(room), water: finerWater };
}

function reportedOptimum(found, proctor, ties) {
  if (!proctor.optimum_figures) return found.roundedTo(proctor.optimum_step, ties);
  need(proctor.optimum_figures === 2 && found.isWithin([1, 99]), "The server must round this optimum.");
  const rounded = found.roundedTo(found.isUnder(10) ? "0.1" : "1", ties);
  return rounded.isUnder(10) ? rounded : rounded.roundedTo("1", ties);
}

function compared(rules, dry, water, proctor, rock, holds) {
  const found = { dry, water, maximum: exact(proctor.maximum), optimum: proctor.optimum && exact(proctor.optimum) };
  if (!rock?.isCorrected) return found;
  const [solid, rest] = [rock.gravity.times(rock.water_weight), exact(100).minus(rock.share)];
  if (solid.isUnder(rules.basis === "total" ? found.maximum : dry)) holds.push("The rock is lighter than the soil.");
  if (rules.basis === "finer") {
    const finer = need(finerPart(dry, water, rock, rock.water_weight), IMPOSSIBLE);
    need(finer.dry.isWithin(rules.soil), IMPOSSIBLE);
    return { ...found, dry: finer.dry.roundedTo(rules.step, rules.ties), water: finer.water?.roundedTo("0.1", rules.ties) };
  }
  // D4718-87 equations 5 and 4.
  const maximum = found.maximum.times(solid).times(100).over(found.maximum.times(rock.share).plus(solid.times(rest)));
  need(maximum.isWithin(rules.soil), IMPOSSIBLE);
  const optimum = found.optimum && rock.water && found.optimum.times(rest).plus(rock.water.times(rock.share)).over(100);
  return { ...found, maximum: maximum.roundedTo(proctor.maximum_step, rules.ties), optimum: optimum && reportedOptimum(optimum, proctor, rules.ties) };
}

function isBeyondSaturation(rules, dry, water, proctor, rock) {
  const hasRock = rock?.gravity && rock.share.isOver(0) && !proctor.replaces_oversize;
  const finer = (hasRock && finerPart(dry, water, rock, rules.water_weights.rock)) || { dry };
  const most = exact(rules.water_weights.saturation).over(finer.dry).minus(exact(1).over(proctor.highest_gravity)).times(100);
  return (finer.water || water).isOver(most.trimmed);
}

function airVoids(rules, dry, water, proctor, rock) {
  if (!proctor.gravity) return null;
  let volume = exact(1).over(proctor.gravity);
  if (rock?.gravity && !proctor.replaces_oversize) volume = exact(100).minus(rock.share).times(volume).plus(rock.share.over(rock.gravity)).over(100);
  return exact(1).minus(dry.over(rules.water_weights.voids).times(volume.plus(water.over(100)))).times(100).roundedTo("0.1", rules.ties);
}

// Each limit of the zone: whether it is met, and the words for that. Null where it cannot be judged.
function* limits(rules, zone, { water, optimum }, compaction, voids) {
  if (zone.min_compaction_pct) {
    const isMet = !compaction.isUnder(zone.min_compaction_pct);
    yield [isMet, `Compaction ${compaction} % ${isMet ? "meets" : "is under"} the ${zone.min_compaction_pct} % required.`];
  }
  if (zone.max_air_voids_pct) {
    const isMet = voids && !voids.isOver(zone.max_air_voids_pct);
    yield [isMet, voids ? `Air voids of ${voids} % are ${isMet ? "within" : "over"} the maximum of ${zone.max_air_voids_pct} %.` : "The Proctor has no specific gravity for the air voids."];
  }
  if (!zone.water_range_pct && !zone.moisture_ratio_pct) return;
  if (!water || !optimum?.isOver(0)) return yield [null, "There is no optimum on the same basis."];
  const within = (found, ends, said) => [found.isWithin(ends), found.isWithin(ends)
    ? `Moisture is ${said} optimum, within ${ends.join(" to ")}.`
    : `Too ${found.isUnder(ends[0]) ? "dry" : "wet"}: ${said} optimum, outside ${ends.join(" to ")}.`];
  const [offset, ratio] = [water.minus(optimum), water.times(100).over(optimum).roundedTo("0.1", rules.ties)];
  if (zone.water_range_pct) yield within(offset, zone.water_range_pct, offset.size.isOver(0) ? `${offset.size} points ${offset.isOver(0) ? "wet" : "dry"} of` : "at");
  if (zone.moisture_ratio_pct) yield within(ratio, zone.moisture_ratio_pct, `${ratio} % of`);
}

function byItsFigures(rules, test, state, proctor, zone, holds) {
  need(proctor.maximum, "The server must judge a test on this Proctor.");
  const [dry, water] = [state.dry.roundedTo(rules.step, rules.ties), state.water.roundedTo("0.1", rules.ties)];
  const rock = rockOf(rules, test, proctor, holds);
  const comparison = compared(rules, dry, water, proctor, rock, holds);
  const compaction = comparison.dry.times(100).over(comparison.maximum).roundedTo(rules.round_to, rules.ties);
  if (water.isUnder(rules.limits.least_water_pct)) holds.push("The moisture content is too low to be likely.");
  if (compaction.isOver(rules.limits.most_compaction_pct)) holds.push("The compaction is higher than rolling reaches.");
  if (isBeyondSaturation(rules, dry, water, proctor, rock)) holds.push("There is more water than the voids can hold.");
  const parts = [...limits(rules, zone, comparison, compaction, airVoids(rules, dry, water, proctor, rock))];
  const said = (wanted) => parts.filter(([isMet]) => isMet === wanted).map(([, words]) => words);
  holds.push(...said(null));
  const figures = {
    dry_density: dry, water_content_pct: water, compaction_pct: compaction,
    reference_dry_density: comparison.maximum, reference_optimum_pct: comparison.optimum, oversize_pct: rock?.isCorrected && rock.share,
  };
  const shown = Object.entries(figures).filter(([, figure]) => figure).map(([name, figure]) => [name, String(figure)]);
  return { failures: said(false), passes: said(true), figures: Object.fromEntries(shown) };
}

function offsetsFor(rules, test, gauge, proctor, earlier, holds) {
  const hasMaterials = rules.materials.length > 0;
  const name = test.material ?? proctor.material;
  const material = hasMaterials && name && need(named(rules.materials, name), "The material is not one of the project's.");
  const isNamedByAnother = earlier.some((own) => own.proctor_id === test.proctor_id && own.material && named(rules.materials, own.material)?.has_offsets !== false);
  if (hasMaterials && !material && (proctor.needs_material || isNamedByAnother)) holds.push("A material's offset may apply. Give the test's material.");
  need(["yes", "no", undefined].includes(test.offsets_applied), "The phone cannot tell whether the gauge applied its offsets.");
  return test.offsets_applied === "yes" ? {} : { ...gauge.days[test.date].offsets, ...(material ? material.days[test.date] : {}) };
}

function* siteHolds(rules, test, gauge, zone) {
  const [lift, depth] = [rules.headers.lift, rules.headers.depth].map((header) => numberIn(rules, test, header));
  need(!lift || lift.isOver(0), IMPOSSIBLE);
  if (lift && zone.max_lift_mm && lift.times(rules.mm_per_length).isOver(zone.max_lift_mm)) yield "The lift is thicker than the specification allows.";
  if (!depth) return;
  const position = need(gauge.depths.find((own) => depth.isWithin([own.depth, own.depth])), "The server must check this probe depth.");
  yield position.hold;
  const wet = numberIn(rules, test, rules.headers.wet);
  if (position.ranges.some(({ per, step, ends }) => !wet.times(per).roundedTo(step).isWithin(ends))) yield "The reading is outside the calibrated range.";
}

function judged(rules, test, counts, earlier) {
  need(Object.keys(test).every((header) => rules.understood.includes(header)), "It has readings that only the server can work out.");
  const gauge = need(named(rules.gauges, test.gauge), "The phone judges only tests by a gauge that it knows.");
  need(!gauge.could_be_another, "Another gauge has almost the same name.");
  need(test.date in gauge.days, "The phone's copy of the project does not cover this date.");
  const proctor = need(named(rules.proctors, test.proctor_id), "The phone does not have this Proctor.");
  const zone = need(named(rules.zones, test.zone), "The phone does not have this zone.");
  need(!zone.is_by_relative_density, "The server must judge relative density.");
  const holds = [proctor.hold, gauge.days[test.date].hold, countHold(rules, gauge.name, test.date, counts)];
  if (proctor.wrong_for?.includes(zone.name)) holds.push("The Proctor is not of the standard that the specification requires.");
  const state = inPlace(rules, test, offsetsFor(rules, test, gauge, proctor, earlier, holds));
  holds.push(...siteHolds(rules, test, gauge, zone));
  const { failures, passes, figures } = byItsFigures(rules, test, state, proctor, zone, holds);
  if (test.sample_id) {
    return { result: "unjudged", reasons: ["Its oven sample will decide. By the gauge's moisture:", ...(failures.length ? failures : passes)], figures };
  }
  if (failures.length) return { result: "fail", reasons: failures, figures };
  if (proctor.other_peaks.some((other) => byItsFigures(rules, test, state, other, zone, []).failures.length)) {
    holds.push("It fails on another maximum that its Proctor's record gives.");
  }
  const causes = [...new Set(holds.filter(Boolean))];
  return { result: causes.length ? "unjudged" : "pass", reasons: causes.length ? causes : passes, figures };
}

// `counts` and `earlier` are the standard counts and tests that the rules were made without.
export function judgeTest(rules, test, counts = [], earlier = []) {
  try {
    return judged(rules, test, counts, earlier);
  } catch (problem) {
    if (!(problem instanceof Unjudged || problem instanceof RangeError)) throw problem;
    return { result: "unjudged", reasons: [problem instanceof Unjudged ? problem.message : IMPOSSIBLE], figures: {} };
  }
}
