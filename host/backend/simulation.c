#include "backend/simulation.h"

ledger_table ledger_table_at(const crowd_plan *plan, const ledger *books, size_t which)
{
#define LEDGER_ENTRY(type, name, rows) {#name, books->name, rows, sizeof(type)},
    const census_row *sizes = &plan->census;
    const ledger_table all[] = {LEDGER_TABLES(LEDGER_ENTRY)};
    return all[which];
}

bool make_ledger(pool *memory, const crowd_plan *plan, ledger *books)
{
#define LEDGER_ALLOCATION(type, name, rows) ALLOCATE(memory, books->name, rows) &&
    const census_row *sizes = &plan->census;
    const stretch_row *stretches = plan->stretches.rows;
    *books = (ledger){0};
    if (!(LEDGER_TABLES(LEDGER_ALLOCATION) true))
        return false;
    for (const stretch_row *stretch = stretches; stretch < stretches + sizes->stretch_count; stretch++)
        for (int way = 0; way < 2; way++)
            books->conditions[stretch->courses[way]] =
                (condition_row){.slowdown = stretch->time[way], .threshold = 1};
    return true;
}

world world_of(const cohort *group, const ledger *books)
{
#define TABLE_ROWS(type, name) group->tables[TABLE_##name].rows,
    world town = {CROWD_TABLES(TABLE_ROWS) NULL, NULL, NULL};
    if (books) {
        town.conditions = books->conditions;
        town.queues = books->queues;
        town.seen_density = books->seen_density;
    }
    return as_known_by(town, &group->row.archetype);
}

void sum_trip_totals(ledger *books, const worker_totals *rows, size_t count)
{
    for (int era = 0; era < ERAS; era++) {
        trip_totals sum = {0};
        for (const worker_totals *row = rows; row < rows + count; row++) {
            sum.decisions += row->trips[era].decisions;
            sum.started += row->trips[era].started;
            sum.arrived += row->trips[era].arrived;
            sum.abandoned += row->trips[era].abandoned;
        }
        books->trips[era] = sum;
    }
}

void sum_tallies(tally_row *sums, const tally_row *slices, size_t count, uint32_t slice_count)
{
    memcpy(sums, slices, count * sizeof *sums);
    for (const tally_row *more = slices + count; more < slices + count * slice_count;)
        for (tally_row *sum = sums; sum < sums + count; sum++, more++) {
            sum->counts.present += more->counts.present;
            sum->counts.parked += more->counts.parked;
            sum->counts.joined += more->counts.joined;
            sum->counts.passed += more->counts.passed;
            for (int word = 0; word < SIGNATURE_WORDS; word++)
                sum->signature[word] += more->signature[word];
        }
}
