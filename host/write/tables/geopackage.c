#include "write/tables/geopackage.h"

#include "base/context.h"
#include "base/pool.h"
#include "geometry/projection.h"
#include "graph/coordinates.h"

#include <sqlite3.h>
#include <stdio.h>

static const char FRAME[] =
    "PRAGMA application_id = 1196444487; PRAGMA user_version = 10200; PRAGMA journal_mode = OFF; BEGIN;"
    "CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, "
    "organization TEXT NOT NULL,"
    " organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);"
    "INSERT INTO gpkg_spatial_ref_sys VALUES ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),"
    " ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL), ('WGS 84', 4326, 'EPSG', 4326,"
    " 'GEOGCS[\"WGS 84\",DATUM[\"WGS_1984\",SPHEROID[\"WGS "
    "84\",6378137,298.257223563]],PRIMEM[\"Greenwich\",0],"
    "UNIT[\"degree\",0.0174532925199433],AXIS[\"Latitude\",NORTH],AXIS[\"Longitude\",EAST],AUTHORITY[\"EPSG\","
    "\"4326\"]]', NULL);"
    "CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier "
    "TEXT UNIQUE,"
    " description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT "
    "(strftime('%Y-%m-%dT%H:%M:%fZ','now')),"
    " min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES "
    "gpkg_spatial_ref_sys(srs_id));"
    "CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name),"
    " column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES "
    "gpkg_spatial_ref_sys(srs_id),"
    " z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));"
    "CREATE TABLE cleaning (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom POINT, kind TEXT, size_m "
    "REAL, source_ids TEXT);"
    "CREATE TABLE layer_styles (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256), "
    "f_table_schema TEXT(256),"
    " f_table_name TEXT(256), f_geometry_column TEXT(256), styleName TEXT(30), styleQML TEXT, styleSLD TEXT, "
    "useAsDefault BOOLEAN,"
    " description TEXT, owner TEXT(30), ui TEXT(30), update_time DATETIME DEFAULT "
    "(strftime('%Y-%m-%dT%H:%M:%fZ','now')));"
    "INSERT INTO gpkg_contents (table_name, data_type, identifier) VALUES ('layer_styles', 'attributes', "
    "'layer_styles');";

typedef struct {
    pool *scratch;
    const street_table *table;
    const flaw_list *flaws;
    const char *style;
    sqlite3 *base;
    sqlite3_stmt *insert;
    int32_t crs;
    char_list blob;
} packer;

static bool is_done(const packer *pack, int code)
{
    return code == SQLITE_OK || code == SQLITE_DONE ||
           fail(pack->scratch->context, code == SQLITE_NOMEM ? WEND_NO_MEMORY : WEND_FILE_ERROR,
                "cannot make the GeoPackage: %s", sqlite3_errstr(code));
}

/* Takes table sqlite3_mprintf() made. */
static bool execute(const packer *pack, char *statements)
{
    int code = statements ? sqlite3_exec(pack->base, statements, NULL, NULL, NULL) : SQLITE_NOMEM;
    sqlite3_free(statements);
    return is_done(pack, code);
}

static bool prepare(packer *pack, const char *statement)
{
    sqlite3_finalize(pack->insert);
    pack->insert = NULL;
    return statement && is_done(pack, sqlite3_prepare_v2(pack->base, statement, -1, &pack->insert, NULL));
}

/* Binds the GeoPackage's header and the well-known binary of a point or a line, and inserts the row. */
static bool insert_with_shape(packer *pack, const point *points, uint32_t count)
{
    const uint32_t words[] = {count > 1 ? 2 : 1, count};
    pack->blob.count = 0;
    return append_chars(pack->scratch, &pack->blob, "GP\0\1", 4) &&
           append_chars(pack->scratch, &pack->blob, (const char *)&pack->crs, 4) &&
           append_chars(pack->scratch, &pack->blob, "\1", 1) &&
           append_chars(pack->scratch, &pack->blob, (const char *)words, count > 1 ? 8 : 4) &&
           append_chars(pack->scratch, &pack->blob, (const char *)points, count * sizeof *points) &&
           is_done(pack,
                   sqlite3_bind_blob64(pack->insert, 1, pack->blob.items, pack->blob.count, SQLITE_STATIC)) &&
           is_done(pack, sqlite3_step(pack->insert)) && is_done(pack, sqlite3_reset(pack->insert));
}

static point *in_own_crs(const packer *pack, const point *points, uint32_t count)
{
    const street_map *map = pack->table->map;
    point *placed = in_source_coordinates(pack->scratch, map, points, count);
    const char *crs = map->text.items + map->source.crs;
    /* Across the 180th meridian, longitudes run on past it, so that no line is drawn round the world. */
    for (uint32_t i = 0; placed && !*crs && is_on_earth(&map->source) && i < count; i++)
        placed[i].x += 360 * round((map->source.centre.x - placed[i].x) / 360);
    return placed && (!*crs || reproject(pack->scratch->context, crs, false, placed, count, NULL)) ? placed
                                                                                                   : NULL;
}

static bool add_layer(const packer *pack, const char *name, const char *type, box extent)
{
    const street_map *map = pack->table->map;
    return execute(pack,
                   sqlite3_mprintf("INSERT INTO gpkg_contents (table_name, data_type, identifier, description, "
                                   "min_x, min_y, max_x, max_y, srs_id)"
                                   " VALUES (%Q, 'features', %Q, %Q, %!.15g, %!.15g, %!.15g, %!.15g, %d);"
                                   "INSERT INTO gpkg_geometry_columns VALUES (%Q, 'geom', %Q, %d, 0, 0)",
                                   name, name, map->text.items + map->source.credit, extent.low.x, extent.low.y,
                                   extent.high.x, extent.high.y, pack->crs, name, type, pack->crs));
}

static bool add_crs(packer *pack)
{
    enum { WGS_84 = 4326, NO_CRS = -1, OWN_CRS = 100000 };
    const street_map *map = pack->table->map;
    crs_facts facts;
    pack->crs = is_on_earth(&map->source) ? WGS_84 : NO_CRS;
    if (!map->text.items[map->source.crs])
        return true;
    if (!describe_crs(pack->scratch, map->text.items + map->source.crs, &facts))
        return false;
    pack->crs = facts.epsg > 0 ? facts.epsg : OWN_CRS;
    return execute(
        pack, sqlite3_mprintf("INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (%Q, %d, %Q, %d, %Q, NULL)",
                              facts.name, pack->crs, facts.epsg > 0 ? "EPSG" : "NONE", pack->crs, facts.wkt));
}

static bool start_streets(packer *pack)
{
    const char *names = "", *marks = "";
    for (uint32_t i = 0; names && marks && i < pack->table->columns.count; i++) {
        const column *c = &pack->table->columns.items[i];
        names = format_text(pack->scratch, "%s, \"%s\" %s", names, c->name,
                            c->words           ? "TEXT"
                            : c->decimals == 0 ? "INTEGER"
                                               : "REAL");
        marks = format_text(pack->scratch, "%s, ?", marks);
    }
    return names && marks &&
           execute(pack, sqlite3_mprintf("CREATE TABLE streets (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT "
                                         "NULL, geom LINESTRING, id INTEGER,"
                                         " \"from\" INTEGER, \"to\" INTEGER, length_m REAL, component INTEGER, "
                                         "name TEXT, source_ids TEXT%s)",
                                         names)) &&
           prepare(pack, format_text(pack->scratch,
                                     "INSERT INTO streets VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?%s)", marks));
}

static bool add_streets(packer *pack, box *extent)
{
    const street_table *table = pack->table;
    const street_map *map = table->map;
    const point *placed = in_own_crs(pack, map->points.items, map->points.count);
    if (!placed || !start_streets(pack))
        return false;
    for (uint32_t row = 0; row < table->rows.count; row++) {
        uint32_t id = table->rows.items[row];
        const street *s = &map->streets.items[id];
        const double numbers[] = {row, table->junction_numbers[s->from], table->junction_numbers[s->to],
                                  map->length_m[id], street_component(map, id)};
        int at = 2;
        for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
            sqlite3_bind_double(pack->insert, at++, numbers[i]);
        sqlite3_bind_text(pack->insert, at++, map->text.items + s->name, -1, SQLITE_STATIC);
        sqlite3_bind_text(pack->insert, at++, map->text.items + s->source_ids, -1, SQLITE_STATIC);
        for (const column *c = table->columns.items; c < table->columns.items + table->columns.count; c++, at++)
            if (c->words)
                sqlite3_bind_text(pack->insert, at, c->words[(int)c->values[id]], -1, SQLITE_STATIC);
            else
                sqlite3_bind_double(pack->insert, at, c->values[id]);
        for (uint32_t i = 0; i < s->point_count; i++)
            *extent = box_with(*extent, placed[s->first_point + i]);
        if (!insert_with_shape(pack, placed + s->first_point, s->point_count))
            return false;
    }
    return true;
}

static bool add_flaws(packer *pack, box *extent)
{
    const flaw_list *flaws = pack->flaws;
    const point *local = flaw_points(pack->scratch, flaws),
                *placed = local ? in_own_crs(pack, local, flaws->count) : NULL;
    if (!placed || !prepare(pack, "INSERT INTO cleaning VALUES (NULL, ?, ?, ?, ?)"))
        return false;
    for (uint32_t i = 0; i < flaws->count; i++) {
        sqlite3_bind_text(pack->insert, 2, FLAW_NAMES[flaws->items[i].kind], -1, SQLITE_STATIC);
        sqlite3_bind_double(pack->insert, 3, round(100 * flaws->items[i].size_m) / 100);
        sqlite3_bind_text(pack->insert, 4, pack->table->map->text.items + flaws->items[i].source_ids, -1,
                          SQLITE_STATIC);
        *extent = box_with(*extent, placed[i]);
        if (!insert_with_shape(pack, &placed[i], 1))
            return false;
    }
    return true;
}

static bool fill(packer *pack)
{
    box extent = EMPTY_BOX;
    return execute(pack, sqlite3_mprintf("%s", FRAME)) && add_crs(pack) && add_streets(pack, &extent) &&
           add_layer(pack, "streets", "LINESTRING", extent) && add_flaws(pack, &extent) &&
           add_layer(pack, "cleaning", "POINT", extent) &&
           execute(pack, sqlite3_mprintf("INSERT INTO layer_styles (f_table_catalog, f_table_schema, "
                                         "f_table_name, f_geometry_column, styleName,"
                                         " styleQML, styleSLD, useAsDefault) VALUES ('', '', 'streets', "
                                         "'geom', 'wend', %Q, '', 1); COMMIT",
                                         pack->style));
}

static bool write_geopackage(FILE *stream, pool *scratch, const void *subject)
{
    const geopackage_layers *layers = subject;
    packer pack = {
        .scratch = scratch, .table = layers->streets, .flaws = layers->flaws, .style = layers->style};
    sqlite3_int64 size = 0;
    bool filled = is_done(&pack, sqlite3_open_v2(":memory:", &pack.base,
                                                 SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL)) &&
                  fill(&pack);
    sqlite3_finalize(pack.insert);
    unsigned char *bytes = filled ? sqlite3_serialize(pack.base, "main", &size, 0) : NULL;
    bool written = filled && is_done(&pack, bytes ? SQLITE_OK : SQLITE_NOMEM);
    if (written)
        fwrite(bytes, 1, (size_t)size, stream);
    sqlite3_free(bytes);
    sqlite3_close(pack.base);
    return written;
}

result_file streets_gpkg(const geopackage_layers *layers)
{
    return (result_file){"streets.gpkg", write_geopackage, layers};
}
