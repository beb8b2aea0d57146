/* The names of sides. A domain's sides are the parts of its boundary that have the same curves, so
 * a name may stand for several sides, and a side may have several names or none. */
#include "problem/file/reader.h"

#include <strings.h>

enum { MOST_LISTED = 12 };

static const char *const AXIS_SIDES[STEKLOV_SIDES] = {"left", "right", "bottom", "top", "cut"};

/* Whether the mesh has that side, periodic or not. */
static bool side_exists(const problem_spec *spec, size_t side)
{
    if (spec->domain)
        return true;
    return side == STEKLOV_CUT ? spec->mesh.removed_count > 0 : side < 2 * spec->dimension;
}

bool takes_conditions(const problem_spec *spec, size_t side)
{
    return side_exists(spec, side) && (spec->domain || side == STEKLOV_CUT ||
                                       !(side / 2 ? spec->mesh.y : spec->mesh.x).periodic);
}

const char *side_name(const problem_reader *r, size_t side)
{
    const block_domain *domain = r->spec->domain;
    if (!domain)
        return AXIS_SIDES[side];
    return domain->curves_of[side]->rest ? domain->curves.words[domain->curves_of[side]->name]
                                         : "all";
}

/* The first edge on a side, of the domain's blocks. */
static size_t first_edge_on(const block_domain *domain, size_t side)
{
    size_t edge = 0;
    while (domain->blocks.sides[edge] != side)
        edge++;
    return edge;
}

const char *side_text(const problem_reader *r, size_t side)
{
    const block_domain *domain = r->spec->domain;
    if (!domain)
        return pool_format(r->pool, "the %s side", AXIS_SIDES[side]);
    if (domain->curves_of[side]->rest)
        return pool_format(r->pool, "the side '%.60s'", side_name(r, side));
    if (domain->side_count == 1)
        return "the boundary";
    const size_t edge = first_edge_on(domain, side);
    const double across = edge % 2 ? 1 : -1;
    double at[2];
    block_position(domain, edge / 4, edge % 4 < 2 ? across : 0, edge % 4 < 2 ? 0 : across, at);
    return pool_format(r->pool, "the part of the boundary that has no name, as at (%g, %g)", at[0],
                       at[1]);
}

/* The names that there are, but for `all`. */
static word_list known_names(const problem_reader *r)
{
    word_list known = {0};
    for (size_t side = 0; side < STEKLOV_SIDES && !r->spec->domain; side++)
        words_append(r->pool, &known, AXIS_SIDES[side]);
    return r->spec->domain ? r->spec->domain->curves : known;
}

/* Where the name is, as it stands or else in the one other letter case; or the count. */
static size_t find_name(const word_list *known, const char *name)
{
    size_t found = words_find(known, name), matches = 0;
    if (found < known->count)
        return found;
    for (size_t k = 0; k < known->count; k++)
        if (strcasecmp(known->words[k], name) == 0 && matches++ == 0)
            found = k;
    return matches == 1 ? found : known->count;
}

/* Fails because there is no side of that name. */
static steklov_status refuse_name(const problem_reader *r, source_place place, word_list known,
                                  const char *name, steklov_error *error)
{
    const char *hint = words_suggest(r->pool, &known, name);
    const bool are_many = known.count > MOST_LISTED;
    known.count = are_many ? MOST_LISTED : known.count;
    const char *list =
        pool_format(r->pool, "; there are: %.250s%s%sall", words_join(r->pool, &known, ", "),
                    known.count > 0 ? ", " : "", are_many ? "more, " : "");
    return fail_at(place, STEKLOV_CAUSE_NAME, error, "unknown side '%.60s'%s", name,
                   *hint ? hint : list);
}

/* Marks the sides of a domain's curve. */
static steklov_status mark_curve(problem_reader *r, source_place place, size_t curve,
                                 side_naming *named, steklov_error *error)
{
    const block_domain *domain = r->spec->domain;
    bool is_met = false;
    for (size_t side = 0; side < domain->side_count; side++)
        if (has_name(domain->curves_of[side], curve)) {
            named[side] = BY_NAME;
            is_met = true;
        }
    if (!is_met && r->is_recording)
        return fail_at(
            place, STEKLOV_CAUSE_UNSUPPORTED, error,
            "the curve '%.60s' is no part of the boundary, and only that has sides to record",
            domain->curves.words[curve]);
    if (!is_met)
        return fail_at(place, STEKLOV_CAUSE_UNSUPPORTED, error,
                       "the curve '%.60s' is no part of the boundary, and only that takes "
                       "conditions. Between two materials the flux is continuous by itself",
                       domain->curves.words[curve]);
    if (domain->strays[curve])
        words_include(r->pool, &r->spec->warnings,
                      pool_format(r->pool,
                                  "a part of the curve '%s' is not on the boundary, and %s",
                                  domain->curves.words[curve],
                                  r->is_recording ? "[record] leaves it out"
                                                  : "its condition does not hold there"));
    return STEKLOV_OK;
}

/* Marks the sides that one name stands for. */
static steklov_status mark_name(problem_reader *r, source_place place, const char *name,
                                side_naming *named, steklov_error *error)
{
    const word_list known = known_names(r);
    const size_t found = find_name(&known, name);
    if (found == known.count && strcasecmp(name, "all") != 0)
        return refuse_name(r, place, known, name, error);
    if (found == known.count) {
        for (size_t side = 0; side < r->spec->side_count; side++)
            if (side_exists(r->spec, side) && named[side] == NOT_NAMED)
                named[side] = AMONG_ALL;
        return STEKLOV_OK;
    }
    if (r->spec->domain)
        return mark_curve(r, place, found, named, error);
    if (!side_exists(r->spec, found))
        return fail_at(place, STEKLOV_CAUSE_NAME, error,
                       "there is no %s side, because [mesh] has no %s", name,
                       found == STEKLOV_CUT ? "remove" : "y");
    named[found] = BY_NAME;
    return STEKLOV_OK;
}

/* All that stands between two commas may be one name of a mesh file, such as "inner wall". */
steklov_status read_sides(problem_reader *r, source_place place, const char *end,
                          side_naming *named, steklov_error *error)
{
    const word_list known = known_names(r);
    for (token word = token_read(place.at); word.start < end; word = token_read(word.end)) {
        if (word.kind == ',')
            continue;
        place.at = word.start;
        const char *comma = memchr(word.start, ',', (size_t)(end - word.start));
        const char *stop = comma ? comma : end;
        const char *name =
            as_name(r->pool, pool_format(r->pool, "%.*s", (int)(stop - word.start), word.start));
        if (r->mesh_file && find_name(&known, name) < known.count)
            word.end = stop;
        else
            name = pool_format(r->pool, "%.*s", (int)(word.end - word.start), word.start);
        TRY(mark_name(r, place, name, named, error));
    }
    return STEKLOV_OK;
}
