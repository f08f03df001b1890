"""The faults that ci/mutate.py makes: one for each equation and rule of the papers and of the walk."""

from typing import NamedTuple


class Mutant(NamedTuple):
    name: str
    path: str
    sound: str  # Text that the file has once...
    broken: str  # ...and what takes its place.
    suite: str  # Of the unit tests, or a file of tests/command, in which one must then fail.


OF_PAPERS = [
    Mutant(
        "thesis: triangle length",
        "kernels/crowd/heuristics.h",
        "return way.length_cm + crow_flight_cm",
        "return crow_flight_cm",
        "familiar",
    ),
    Mutant(
        "thesis: linearity",
        "kernels/crowd/heuristics.h",
        "HALF_TURN * kind->linearity_weight",
        "HALF_TURN * 0",
        "familiar",
    ),
    Mutant(
        "thesis: familiarity", "kernels/crowd/heuristics.h", "(is_known(town, way.side / 2) ||", "(false ||", "familiar"
    ),
    Mutant("thesis: exploring", "kernels/crowd/heuristics.h", "|| agent->flags & EXPLORING", "|| false", "familiar"),
    Mutant(
        "thesis: a known street must come nearer",
        "kernels/crowd/heuristics.h",
        "[way.to], goal) <",
        "[way.to], goal) * 0 <",
        "familiar",
    ),
    Mutant(
        "thesis: density filter", "kernels/crowd/heuristics.h", "key = key * 2 + uneasy;", "key = key * 2;", "familiar"
    ),
    Mutant(
        "thesis: density benefit", "kernels/crowd/heuristics.h", "uneasy * UNIT * kind->density_weight", "0", "directed"
    ),
    Mutant("thesis: isovist area", "kernels/crowd/heuristics.h", "* kind->area_weight", "* 0", "directed"),
    Mutant("thesis: connectivity", "kernels/crowd/heuristics.h", "* kind->connectivity_weight", "* 0", "directed"),
    Mutant(
        "thesis: longest sight",
        "kernels/crowd/heuristics.h",
        "leading : UNIT - leading",
        "leading : leading",
        "undirected",
    ),
    Mutant(
        "thesis: least walked first", "kernels/crowd/heuristics.h", "+ times_walked(trail, way.side / 2)", "", "trail"
    ),
    Mutant("thesis: no turning back", "kernels/crowd/heuristics.h", "+ (way.side == at.back_side)", "", "crowd"),
    Mutant(
        "thesis: first direction, algorithm 1",
        "kernels/crowd/trip.h",
        "return ahead_cm +\n",
        "return 9 * ahead_cm +\n",
        "crowd",
    ),
    Mutant(
        "thesis: prominent streets are known first",
        "host/mind/mental_map.c",
        "ranks[id] < known_share",
        "1 - ranks[id] < known_share",
        "ranking",
    ),
    Mutant(
        "thesis: prominence",
        "host/syntax/prominence.c",
        "{{500, 70, 4}, {2000, 280, 1}}",
        "{{200, 70, 4}, {200, 280, 1}}",
        "prominence",
    ),
    Mutant(
        "thesis: partial isovists",
        "host/graph/sight/isovists.c",
        "leaving_direction(map, map->net.ways[w].side)",
        "(point){1, 0}",
        "random_isovists",
    ),
    Mutant("guided: unknown streets seem longer", "kernels/crowd/guidance.h", "& (trusted - 1)", "& 0", "guided"),
    Mutant("guided: turns", "kernels/crowd/guidance.h", "* kind->half_turn_cm", "* 0", "guided"),
    Mutant("guided: crowds", "kernels/crowd/guidance.h", "* kind->crowd_cm", "* 0", "guided"),
    Mutant(
        "guided: fields follow the mental map",
        "host/mind/minds.c",
        "is_guided ? in_units(settings->unknown_factor) : UNIT,\n                         .reach",
        "UNIT, .reach",
        "guidance",
    ),
    Mutant(
        "in het Veld: candidates lie ahead, algorithm 1",
        "kernels/crowd/waypoints.h",
        "if (to_goal_cm >= left_cm)",
        "if (false)",
        "landmark",
    ),
    Mutant(
        "in het Veld: unseen candidates, algorithm 1",
        "kernels/crowd/waypoints.h",
        "unseen == kind->unseen_landmarks",
        "false",
        "landmark",
    ),
    Mutant(
        "in het Veld: goal landmarks, algorithm 2",
        "host/mind/landmarks.c",
        "near[i].flags = IS_SEEN | IS_GOAL_LANDMARK",
        "near[i].flags = IS_SEEN",
        "landmark",
    ),
    Mutant(
        "in het Veld: weight of the way there, algorithm 3",
        "kernels/crowd/waypoints.h",
        "* kind->agent_weight",
        "* UNIT",
        "landmark",
    ),
    Mutant(
        "in het Veld: weight of the way on, algorithm 3",
        "kernels/crowd/waypoints.h",
        "* kind->goal_weight",
        "* UNIT",
        "landmark",
    ),
    Mutant(
        "in het Veld: visibility, algorithm 3",
        "kernels/crowd/waypoints.h",
        "is_seen ? kind->seen_factor : UNIT",
        "UNIT",
        "landmark",
    ),
    Mutant(
        "in het Veld: twice the n-th cost",
        "kernels/crowd/waypoints.h",
        "costs[i] <= 2 * nth",
        "costs[i] != NONE",
        "landmark",
    ),
    Mutant(
        "in het Veld: chances", "kernels/crowd/waypoints.h", "[(uint64_t)least * UNIT / costs[i]]", "[UNIT]", "landmark"
    ),
    Mutant("in het Veld: the measure of visibility", "host/route/measures.c", "seen += 2 *", "seen += 1 *", "route"),
    Mutant("in het Veld: the measure of offset", "host/route/measures.c", "sum_m2 / path->length_m", "sum_m2", "route"),
    Mutant(
        "in het Veld: the count of detours", "host/route/measures.c", "DETOUR_RATIO = 1.5", "DETOUR_RATIO = 9", "route"
    ),
    Mutant(
        "Dubey: edit distance",
        "host/route/measures.c",
        "(one->items[i - 1] != other->items[k - 1])",
        "2 * (one->items[i - 1] != other->items[k - 1])",
        "route",
    ),
    Mutant(
        "Dubey: distance, table 1", "host/mind/clustering.c", "{0.4, 0.2, 0.1, 0.3}", "{0, 0.2, 0.1, 0.3}", "memory"
    ),
    Mutant("Dubey: recency, table 1", "host/mind/clustering.c", "{0.4, 0.2, 0.1, 0.3}", "{0.4, 0, 0.1, 0.3}", "memory"),
    Mutant(
        "Dubey: visibility, table 1", "host/mind/clustering.c", "{0.4, 0.2, 0.1, 0.3}", "{0.4, 0.2, 0, 0.3}", "memory"
    ),
    Mutant(
        "Dubey: frequency, table 1", "host/mind/clustering.c", "{0.4, 0.2, 0.1, 0.3}", "{0.4, 0.2, 0.1, 0}", "memory"
    ),
    Mutant(
        "Dubey: sizes of the levels, equations 3 to 5",
        "host/mind/clustering.c",
        "pow(count, 2.0 / 3)",
        "pow(count, 0.5)",
        "memory",
    ),
    Mutant(
        "Dubey: sequence effect, equation 1",
        "host/mind/formation.c",
        "sequence_weight(++sizes[c], strength)",
        "sequence_weight(++sizes[c], 0)",
        "memory",
    ),
    Mutant("Dubey: decay, equation 2", "host/mind/memory.h", "exp(-decay_rate * age_s / strength_s)", "1", "memory"),
    Mutant(
        "Dubey: the sum in equation 2",
        "host/mind/formation.c",
        "sum += item->salience",
        "sum = fmax(sum, item->salience)",
        "memory",
    ),
    Mutant("Dubey: salience of landmarks, equation 2", "host/mind/formation.c", "? 2 : 1", "? 1 : 1", "memory"),
    Mutant(
        "Dubey: salience of a cluster",
        "host/mind/formation.c",
        "fmin(cluster->salience,",
        "fmax(cluster->salience,",
        "memory",
    ),
    Mutant(
        "Dubey: category adjustment",
        "host/mind/formation.c",
        "strength * (1 - item->retention)",
        "0 * (1 - item->retention)",
        "memory",
    ),
    Mutant(
        "Dubey: category adjustment moves the goal",
        "host/mind/fine_to_coarse.c",
        "junction_taken_for(mind, region, node)",
        "mind->nodes.items[n].junction",
        "memory",
    ),
    Mutant(
        "Dubey: salience in the cost of a step",
        "host/mind/fine_to_coarse.c",
        "->salience / most_salient",
        "->salience * 0",
        "memory",
    ),
    Mutant(
        "Dubey: salience is normalised in the subgraph",
        "host/mind/fine_to_coarse.c",
        "->salience / most_salient",
        "->salience",
        "memory",
    ),
    Mutant(
        "Dubey: recalled centres",
        "kernels/crowd/waypoints.h",
        "? TO_PLACE : TO_REGION",
        "? TO_PLACE : TO_PLACE",
        "memory",
    ),
    Mutant(
        "Goldstein: grid distance, equations 1 and 2",
        "host/grid/lattice.c",
        "(int64_t)u->dx * v->cost - (int64_t)v->dx * u->cost",
        "0",
        "grid_distance",
    ),
    Mutant(
        "Goldstein: counting paths, algorithm 1",
        "host/grid/paths/central.c",
        "sum->value += more.value;",
        "sum->value = more.value;",
        "central_path",
    ),
    Mutant(
        "Goldstein: the most passed vertex, algorithm 2",
        "host/grid/paths/central.c",
        ") > other->from_start",
        ") < other->from_start",
        "central_path",
    ),
    Mutant("Goldstein: smoothing", "host/grid/paths/any_angle.c", "i + 1 == path->count ||", "true ||", "central_path"),
    Mutant(
        "Goldstein: sight, equations 3 and 4",
        "host/grid/visibility.c",
        "? k * (double)scores[by_v]",
        "? m * (double)scores[by_v]",
        "counted_sight",
    ),
    Mutant(
        "Goldstein: sight on hexagons",
        "host/grid/visibility.c",
        "axial_x(net, column_of(net, eye), y)",
        "column_of(net, eye)",
        "counted_sight",
    ),
    Mutant("Goldstein: sight among cubes", "host/grid/voxels.c", "sum += steps *", "sum += a *", "counted_sight"),
    Mutant(
        "Rahmani: the estimate, equation 1",
        "host/grid/paths/learner.c",
        "unfamiliarity(agent->visits[next], agent->options->most_visits)",
        "0",
        "learner",
    ),
    Mutant(
        "Rahmani: unfamiliarity, equation 2",
        "host/grid/paths/learner.h",
        "2.0 * most_visits",
        "1.0 * most_visits",
        "learner",
    ),
    Mutant(
        "Rahmani: counters",
        "host/grid/paths/learner.c",
        "agent->visits[cell] < agent->options->most_visits",
        "true",
        "learner",
    ),
    Mutant("Rahmani: confidence", "host/grid/paths/learner.c", "agent->options->confidence *", "0 *", "learner"),
    Mutant(
        "Rahmani: stride", "host/grid/paths/learner.c", "held_for % agent->options->stride != 0", "false", "learner"
    ),
    Mutant(
        "Rahmani: the shortest way back",
        "host/grid/paths/learner.c",
        "cells_apart(spot_of(net, next), spot_of(net, to))",
        "-9.0 * open->labels[cell].cost",
        "learner",
    ),
]

STEP, STRIDE, QUEUE, CENSUS, ROUND = (
    f"kernels/crowd/{name}.h" for name in ("step", "stride", "queue", "census", "way_round")
)
WAITS, COSTS = "host/graph/walking/waits.c", "host/graph/walking/costs.c"
DEPARTURES, ZONES = "host/crowd/plan/departure_vectors.c", "host/demand/goal_vectors.c"
VECTORS, SCHEDULES = "kernels/crowd/vector_stride.h", "running/test_schedules.py"
QUEUES, RIMEA, EDITS = "walking/test_queues.py", "walking/test_rimea.py", "forecasts/test_edits.py"

OF_THE_WALK = [
    Mutant("step: whoever arrives leaves the street", STEP, ".counts.present, NONE)", ".counts.present, 0)", "crowd"),
    Mutant("step: crowds slow people", STRIDE, "= town->conditions[step.course].slowdown,", "= UNIT,", SCHEDULES),
    Mutant(
        "step: crowds slow vectors", VECTORS, "* load_vector(strides->slowdowns + i)", "* (uint32_t)UNIT", SCHEDULES
    ),
    Mutant("step: vectors count in their time", VECTORS, "pass_ms - counted.count_from_ms <", "splat(0) <", "crowd"),
    Mutant(
        "step: trips are counted as present", VECTORS, "vector stay = is_free ?", "vector stay = false ?", SCHEDULES
    ),
    Mutant("queues: vectors are held", VECTORS, "& (uint32_t)IS_HELD) |", "& 0U) |", QUEUES),
    Mutant("signals: vectors wait", VECTORS, "strides->start_ms[place] +=", "strides->start_ms[place] += 0 *", QUEUES),
    Mutant("step: flow is counted in its time", STRIDE, "(at_ms >= cohort->count_from_ms) &", "", SCHEDULES),
    Mutant("step: stairs are slow", COSTS, "UPSTAIRS_M_S = 0.61", "UPSTAIRS_M_S = 1.34", RIMEA),
    Mutant("queues: a street has a rate", CENSUS, "supply = least_of(rate,", "supply = least_of(2 * rate,", RIMEA),
    Mutant("queues: a street has room", CENSUS, "rate / 2) : own->room)", "rate / 2) : rate)", QUEUES),
    Mutant("queues: two directions share", CENSUS, "(stretch->rate, others_need)", "(stretch->rate, 0)", QUEUES),
    Mutant("queues: a ring clears", CENSUS, "most_of(own->room, rate / 2)", "own->room", QUEUES),
    Mutant("queues: people wait their turn", QUEUE, "!is_before(diary->ticket, queue.called_to)", "false", QUEUES),
    Mutant("queues: a burst is held", QUEUE, "? diary.throng : 0", "? 0 : 0", QUEUES),
    Mutant("queues: the crowd gives up", STEP, ">= UNBEARABLE_WAIT_S", "> 0xffff", QUEUES),
    Mutant("queues: people go round", ROUND, "beyond > 0 ?", "false ?", RIMEA),
    Mutant("queues: people misjudge", ROUND, "(128 + taste % 256)", "256", RIMEA),
    Mutant("queues: stairs pass fewer", COSTS, "STAIR_CAPACITY_SHARE = 0.7", "STAIR_CAPACITY_SHARE = 1", RIMEA),
    Mutant("signals: people wait for green", STRIDE, "? 0 : cycle_ms - phase_ms", "? 0 : 0", QUEUES),
    Mutant("signals: platoons", STRIDE, "if (course.cycle_ds == 0)", "if (true)", QUEUES),
    Mutant("signals: only green passes", CENSUS, "* stretch->green_share[way]", "* UNIT", QUEUES),
    Mutant("signals: the mean wait", WAITS, "/ (2 * cycle_s)", "/ cycle_s", "waits"),
    Mutant("signals: drivers yield", WAITS, "waiting *= 1 - let_over;", "", "waits"),
    Mutant("signals: waits count in routes", "host/mind/field_plans.c", "+ map->costs.wait_cm[side]", "", QUEUES),
    Mutant("demand: rates are rounded fairly", DEPARTURES, "load_vector(run->dice + i) + turn", "splat(0)", "crowd"),
    Mutant("demand: guests are spread out", DEPARTURES, "+ 1) * stream->over_ms", "+ 1) * 0", QUEUES),
    Mutant("demand: trips come back", DEPARTURES, "< stream.back_below", "< 0U", "crowd"),
    Mutant(
        "demand: each fork has its luck",
        ZONES,
        "LUCK_FORKS + fork % (1U << FORK_BIT_BITS)",
        "splat(LUCK_FORKS)",
        "zones",
    ),
    Mutant(
        "demand: trips have numbers", DEPARTURES, "(luck + n)", "(luck + n + job->plan->flat.census.way_count)", EDITS
    ),
]

MUTANTS = OF_PAPERS + OF_THE_WALK
