/* Gmsh's mesh files, in the formats 4.1 and 2.2. */
#include "problem/domain/elements.h"
#include "problem/domain/scanner.h"
#include "support/hash.h"
#include "support/text.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_ELEMENTS = 1000000, MOST_GROUPS = 1000 };

enum { CURVES = 1, SURFACES = 2, VOLUMES = 3 };

/* A mesh is flat if its z varies by less than this share of its size. */
static const double FLAT = 1e-9;

/* A node, a curve or a surface, by its number in the file. */
typedef struct {
    size_t tag;
    double at[3];     /* of a node */
    name_set *groups; /* of the others */
} tagged_item;

typedef struct {
    size_t count;
    tagged_item *items;
} item_list;

/* The physical groups of one dimension. */
typedef struct {
    word_list *names;
    size_t tags[MOST_GROUPS];
    name_set *none;
} group_list;

typedef struct {
    msh_scanner scanner;
    memory_pool *pool, *scratch;
    bool is_old, is_binary; /* format 2.2; 4.1 as bytes */
    item_list nodes, entities[VOLUMES];
    group_list groups[VOLUMES];
    element_mesh mesh;
} msh_reader;

/* ---- Tags ---- */

/* For qsort and bsearch: items by their tags. */
static int by_tag(const void *a, const void *b)
{
    const size_t first = ((const tagged_item *)a)->tag, second = ((const tagged_item *)b)->tag;
    return (first > second) - (first < second);
}

/* Appends an item, and returns it. */
static tagged_item *add_item(msh_reader *r, item_list *list, size_t tag)
{
    list->items = pool_extend(r->scratch, list->items, list->count, sizeof *list->items);
    list->items[list->count] = (tagged_item){.tag = tag};
    return &list->items[list->count++];
}

/* Sorts a list, in which no tag may stand twice. */
static void sort_items(msh_reader *r, const item_list *list)
{
    if (list->count > 0)
        qsort(list->items, list->count, sizeof *list->items, by_tag);
    for (size_t k = 1; k < list->count; k++)
        if (list->items[k].tag == list->items[k - 1].tag)
            scan_refuse(&r->scanner, STEKLOV_CAUSE_DAMAGED, "$%s has the number %zu twice",
                        r->scanner.section, list->items[k].tag);
}

/* The item of a sorted list, or NULL. */
static const tagged_item *find_item(const item_list *list, size_t tag)
{
    const tagged_item key = {.tag = tag};
    return list->count ? bsearch(&key, list->items, list->count, sizeof key, by_tag) : NULL;
}

/* The number that we give a physical group. Until it is named, it is side7 or region7. */
static size_t group_of(msh_reader *r, size_t dimension, size_t tag)
{
    group_list *list = &r->groups[dimension];
    size_t k = 0;
    while (k < list->names->count && list->tags[k] != tag)
        k++;
    if (k == MOST_GROUPS) {
        scan_refuse(&r->scanner, STEKLOV_CAUSE_LIMIT,
                    "there are more physical groups than the limit of %d", MOST_GROUPS);
        return 0;
    }
    if (k == list->names->count)
        words_add(r->pool, list->names, "%s%zu", dimension == CURVES ? "side" : "region", tag);
    list->tags[k] = tag;
    return k;
}

/* ---- The sections before the elements ---- */

/* $MeshFormat */
static void read_format(msh_reader *r)
{
    msh_scanner *s = &r->scanner;
    const double version = scan_real(s);
    r->is_old = version >= 2 && version < 3;
    r->is_binary = scan_size(s) != 0;
    s->size_bytes = scan_size(s);
    if (r->is_old ? r->is_binary : version != 4.1)
        scan_refuse(s, STEKLOV_CAUSE_UNSUPPORTED,
                    "this is format %g%s. Steklov reads 4.1 as text or binary, and 2.2 as text: "
                    "save it with gmsh -format msh41",
                    version, r->is_binary ? ", binary" : "");
    if (!r->is_binary)
        return;
    scan_line(s, r->scratch);
    s->is_binary = true;
    const size_t one = scan_tag(s);
    s->is_swapped = one != 1;
    if ((one != 1 && one != 1 << 24) || (s->size_bytes != 4 && s->size_bytes != 8))
        scan_refuse(s, STEKLOV_CAUSE_DAMAGED, "the header of this binary file is damaged");
}

/* $PhysicalNames, which is always text. */
static void read_names(msh_reader *r)
{
    msh_scanner *s = &r->scanner;
    s->is_binary = false;
    for (size_t left = scan_count(s); left > 0 && s->status == STEKLOV_OK; left--) {
        const size_t dimension = scan_size(s), tag = scan_tag(s);
        char *name = scan_line(s, r->scratch);
        const size_t length = strlen(name);
        if (length < 2 || name[0] != '"' || name[length - 1] != '"')
            scan_refuse(s, STEKLOV_CAUSE_DAMAGED, "a name is cut off, or lacks its quotes");
        if (s->status != STEKLOV_OK || length == 2 || dimension < CURVES || dimension > SURFACES)
            continue;
        name[length - 1] = '\0';
        const size_t group = group_of(r, dimension, tag);
        const word_list *names = r->groups[dimension].names;
        const char *usable = as_name(r->pool, name + 1);
        const bool is_taken = words_find(names, usable) < names->count ||
                              (dimension == CURVES && strcasecmp(usable, "all") == 0);
        if (*usable && !is_taken)
            names->words[group] = usable;
    }
}

/* One point, curve, surface or volume of $Entities. */
static void read_entity(msh_reader *r, size_t dimension)
{
    msh_scanner *s = &r->scanner;
    const size_t tag = scan_tag(s);
    const bool is_named = dimension == CURVES || dimension == SURFACES;
    for (size_t k = 0; k < (dimension == 0 ? 3 : 6); k++)
        scan_real(s);
    name_set *groups = is_named ? r->groups[dimension].none : NULL;
    for (size_t left = scan_count(s); left > 0 && s->status == STEKLOV_OK; left--) {
        const size_t group = scan_tag(s);
        if (is_named)
            groups = with_name(r->pool, groups, group_of(r, dimension, group));
    }
    for (size_t left = dimension > 0 ? scan_count(s) : 0; left > 0; left--)
        scan_tag(s);
    if (is_named)
        add_item(r, &r->entities[dimension], tag)->groups = groups;
}

/* $Entities */
static void read_entities(msh_reader *r)
{
    size_t counts[VOLUMES + 1];
    for (size_t dimension = 0; dimension <= VOLUMES; dimension++)
        counts[dimension] = scan_count(&r->scanner);
    for (size_t dimension = 0; dimension <= VOLUMES; dimension++)
        for (size_t k = 0; k < counts[dimension] && r->scanner.status == STEKLOV_OK; k++)
            read_entity(r, dimension);
    sort_items(r, &r->entities[CURVES]);
    sort_items(r, &r->entities[SURFACES]);
}

/* A node's x, y and z, and past that many numbers after them. */
static void read_position(msh_scanner *s, tagged_item *node, size_t others)
{
    for (size_t d = 0; d < 3; d++)
        node->at[d] = scan_real(s);
    for (size_t d = 0; d < 3; d++)
        if (!(fabs(node->at[d]) < 1e100))
            scan_refuse(s, STEKLOV_CAUSE_VALUE, "node %zu has the coordinate %g", node->tag,
                        node->at[d]);
    for (; others > 0 && s->status == STEKLOV_OK; others--)
        scan_real(s);
}

/* The header of $Nodes or $Elements. Returns its entities, or in the old format its entries. */
static size_t read_header(msh_reader *r)
{
    const size_t count = scan_count(&r->scanner);
    for (size_t k = 0; k < 3 && !r->is_old; k++)
        scan_size(&r->scanner);
    return count;
}

/* $Nodes */
static void read_nodes(msh_reader *r)
{
    msh_scanner *s = &r->scanner;
    if (r->mesh.element_count + r->mesh.line_count > 0)
        scan_refuse(s, STEKLOV_CAUSE_UNSUPPORTED, "more nodes follow the elements");
    for (size_t left = read_header(r); left > 0 && s->status == STEKLOV_OK; left--) {
        if (r->is_old) {
            read_position(s, add_item(r, &r->nodes, scan_size(s)), 0);
            continue;
        }
        const size_t dimension = scan_tag(s), first = r->nodes.count;
        scan_tag(s);
        const bool is_parametric = scan_tag(s) != 0;
        for (size_t count = scan_count(s); count > 0 && s->status == STEKLOV_OK; count--)
            add_item(r, &r->nodes, scan_size(s));
        for (size_t k = first; k < r->nodes.count; k++)
            read_position(s, &r->nodes.items[k], is_parametric ? dimension : 0);
    }
    sort_items(r, &r->nodes);
}

/* ---- Elements ---- */

/* A point has one corner, and a line two. */
typedef struct {
    size_t corners, order;
} element_kind;

/* The kind that has this number; a point, after a failure. */
static element_kind kind_of(msh_scanner *s, size_t type)
{
    static const size_t types[][MOST_ORDER] = {{15},
                                               {1, 8, 26, 27, 28, 62, 63, 64, 65, 66},
                                               {2, 9, 21, 23, 25, 42, 43, 44, 45, 46},
                                               {3, 10, 36, 37, 38, 47, 48, 49, 50, 51}};
    for (size_t corners = 1; corners <= 4 && type > 0; corners++)
        for (size_t order = 1; order <= MOST_ORDER; order++)
            if (types[corners - 1][order - 1] == type)
                return (element_kind){corners, order};
    if (type == 16 || type == 20 || type == 22 || type == 24 || (type >= 39 && type <= 41) ||
        (type >= 52 && type <= 61))
        scan_refuse(s, STEKLOV_CAUSE_UNSUPPORTED,
                    "elements of type %zu are incomplete: they have no nodes inside. Set "
                    "Mesh.SecondOrderIncomplete = 0 in Gmsh",
                    type);
    const bool is_solid =
        (type >= 4 && type <= 33) || (type >= 71 && type <= 83) || (type >= 90 && type <= 132);
    scan_refuse(s, STEKLOV_CAUSE_UNSUPPORTED,
                is_solid ? "the mesh is 3D, with elements of type %zu, and Steklov solves in 2D"
                         : "the element type %zu is no line, triangle or quadrilateral",
                type);
    return (element_kind){1, 1};
}

/* nodes = those of an element, as places in our list. */
static void read_element_nodes(msh_reader *r, size_t tag, size_t count, size_t *nodes)
{
    msh_scanner *s = &r->scanner;
    for (size_t k = 0; k < count; k++) {
        const size_t wanted = scan_size(s);
        const tagged_item *node = find_item(&r->nodes, wanted);
        if (!node)
            scan_refuse(s, STEKLOV_CAUSE_DAMAGED,
                        "element %zu has the node %zu, which $Nodes lacks", tag, wanted);
        nodes[k] = node ? (size_t)(node - r->nodes.items) : 0;
    }
}

/* Reads an element's nodes, and keeps it. The old format lists it once for each of its groups. */
static void read_element(msh_reader *r, element_kind kind, size_t tag, name_set *groups)
{
    element_mesh *mesh = &r->mesh;
    size_t nodes[(MOST_ORDER + 1) * (MOST_ORDER + 1)] = {0};
    const size_t count =
        kind.corners > 2 ? nodes_in(kind.corners, kind.order) : 1 + (kind.corners - 1) * kind.order;
    read_element_nodes(r, tag, count, nodes);
    if (kind.corners == 2 && groups->rest) {
        mesh->lines = pool_extend(r->scratch, mesh->lines, mesh->line_count, sizeof *mesh->lines);
        mesh->lines[mesh->line_count++] = (mesh_line){{nodes[0], nodes[1]}, groups};
    }
    if (kind.corners <= 2)
        return;
    mesh_element *last = mesh->element_count ? &mesh->elements[mesh->element_count - 1] : NULL;
    if (r->is_old && groups->rest && last && last->corners == kind.corners &&
        last->order == kind.order && !memcmp(last->nodes, nodes, count * sizeof *nodes)) {
        last->surfaces = with_name(r->pool, last->surfaces, groups->name);
        return;
    }
    if (mesh->element_count == MOST_ELEMENTS)
        scan_refuse(&r->scanner, STEKLOV_CAUSE_LIMIT,
                    "there are more elements than the limit of %d", MOST_ELEMENTS);
    const size_t *copy =
        memcpy(pool_array(r->scratch, count, sizeof *nodes), nodes, count * sizeof *nodes);
    mesh->elements = pool_extend(r->scratch, mesh->elements, mesh->element_count, sizeof *last);
    mesh->elements[mesh->element_count++] =
        (mesh_element){kind.corners, kind.order, copy, groups, tag};
}

/* One line of the old $Elements. Its first tag is its physical group, or 0. */
static void read_old_element(msh_reader *r)
{
    msh_scanner *s = &r->scanner;
    const size_t tag = scan_size(s);
    const element_kind kind = kind_of(s, scan_size(s));
    const size_t dimension = kind.corners > 2 ? SURFACES : CURVES;
    name_set *groups = r->groups[dimension].none;
    for (size_t k = 0, count = scan_count(s); k < count; k++) {
        const size_t group = scan_tag(s);
        if (k == 0 && group != 0 && kind.corners > 1)
            groups = with_name(r->pool, groups, group_of(r, dimension, group));
    }
    read_element(r, kind, tag, groups);
}

/* The elements of one entity. */
static void read_entity_elements(msh_reader *r)
{
    msh_scanner *s = &r->scanner;
    scan_tag(s);
    const size_t entity_tag = scan_tag(s);
    const element_kind kind = kind_of(s, scan_tag(s));
    const size_t dimension = kind.corners > 2 ? SURFACES : CURVES;
    const tagged_item *entity = find_item(&r->entities[dimension], entity_tag);
    for (size_t left = scan_count(s); left > 0 && s->status == STEKLOV_OK; left--)
        read_element(r, kind, scan_size(s), entity ? entity->groups : r->groups[dimension].none);
}

/* $Elements */
static void read_elements(msh_reader *r)
{
    for (size_t left = read_header(r); left > 0 && r->scanner.status == STEKLOV_OK; left--)
        if (r->is_old)
            read_old_element(r);
        else
            read_entity_elements(r);
}

/* ---- The whole file ---- */

/* Reads the section that is next, or passes over one that tells us nothing. */
static void read_section(msh_reader *r)
{
    msh_scanner *s = &r->scanner;
    const bool is_first = !s->section;
    if (*s->at != '$' && !is_first)
        scan_refuse(s, STEKLOV_CAUSE_SYNTAX, "a section should start here, with a $");
    if (*s->at != '$')
        scan_refuse(s, STEKLOV_CAUSE_SYNTAX,
                    "this is no Gmsh mesh, which starts with $MeshFormat. From a .geo file, make "
                    "one with gmsh -2");
    if (s->status != STEKLOV_OK)
        return;
    s->at++;
    s->section = text_printable(r->scratch, scan_line(s, r->scratch));
    s->is_binary = r->is_binary;
    void (*read)(msh_reader *) = NULL;
    if (same_text(s->section, "MeshFormat"))
        read = read_format;
    else if (s->size_bytes == 0 && !same_text(s->section, "Comments"))
        scan_refuse(s, STEKLOV_CAUSE_UNSUPPORTED, "a Gmsh mesh starts with $MeshFormat");
    else if (same_text(s->section, "PhysicalNames"))
        read = read_names;
    else if (same_text(s->section, "Entities"))
        read = read_entities;
    else if (same_text(s->section, "Nodes"))
        read = read_nodes;
    else if (same_text(s->section, "Elements"))
        read = read_elements;
    else if (same_text(s->section, "PartitionedEntities") ||
             same_text(s->section, "ParametricNodes"))
        scan_refuse(s, STEKLOV_CAUSE_UNSUPPORTED,
                    "$%s cannot be read: save the mesh in one part, in format 4.1", s->section);
    if (read)
        read(r);
    scan_section_end(s, r->scratch, !read);
}

/* Gives the mesh its nodes. Those of its elements must lie in one plane z = constant. */
static steklov_status take_nodes(msh_reader *r, steklov_error *error)
{
    element_mesh *mesh = &r->mesh;
    if (mesh->element_count == 0)
        return bad_input(
            STEKLOV_CAUSE_MESH, error,
            "it has no triangles or quadrilaterals. Mesh it with gmsh -2; and once "
            "there is any physical group, Gmsh saves only the surfaces that are in one");
    for (size_t k = 0; k < r->nodes.count; k++)
        append_node(r->scratch, mesh, r->nodes.items[k].at[0], r->nodes.items[k].at[1]);
    const tagged_item *first = &r->nodes.items[mesh->elements->nodes[0]];
    double size = fabs(first->at[2]);
    for (const mesh_element *e = mesh->elements; e < mesh->elements + mesh->element_count; e++)
        size = fmax(size, node_distance(mesh, mesh->elements->nodes[0], e->nodes[1]));
    for (const mesh_element *e = mesh->elements; e < mesh->elements + mesh->element_count; e++)
        for (size_t k = 0; k < nodes_in(e->corners, e->order); k++) {
            const tagged_item *node = &r->nodes.items[e->nodes[k]];
            if (fabs(node->at[2] - first->at[2]) > FLAT * size)
                return bad_input(STEKLOV_CAUSE_UNSUPPORTED, error,
                                 "the mesh is 3D, and Steklov solves in the plane of x and y: node "
                                 "%zu is at (%g, %g, %g), and node %zu at z = %g",
                                 node->tag, node->at[0], node->at[1], node->at[2], first->tag,
                                 first->at[2]);
        }
    return STEKLOV_OK;
}

/* The domain of what has been read. */
static steklov_status make_domain(msh_reader *r, block_domain **domain, steklov_error *error)
{
    TRY(take_nodes(r, error));
    TRY(domain_of_elements(r->pool, r->scratch, &r->mesh, domain, error));
    const uint64_t hash =
        hash_bytes(0, r->scanner.start, (size_t)(r->scanner.end - r->scanner.start));
    (*domain)->print = pool_format(r->pool, "%016llx", (unsigned long long)hash);
    return require_sound_elements(*domain, error);
}

steklov_status domain_of_gmsh(memory_pool *pool, memory_pool *scratch, const char *path,
                              const char *bytes, size_t length, block_domain **domain,
                              steklov_error *error)
{
    msh_reader *r = pool_array(scratch, 1, sizeof *r);
    r->pool = pool;
    r->scratch = scratch;
    r->scanner = (msh_scanner){path, bytes, bytes, bytes + length, .error = error};
    r->scanner.at += strncmp(bytes, "\ufeff", 3) == 0 ? 3 : 0;
    for (size_t dimension = CURVES; dimension <= SURFACES; dimension++) {
        r->groups[dimension].names = dimension == CURVES ? &r->mesh.curves : &r->mesh.surfaces;
        r->groups[dimension].none = pool_array(pool, 1, sizeof(name_set));
    }
    bool has_elements = false;
    while (scan_blanks(&r->scanner)) {
        read_section(r);
        has_elements |= same_text(r->scanner.section, "Elements");
    }
    if (!has_elements)
        scan_refuse(&r->scanner, STEKLOV_CAUSE_DAMAGED,
                    "the file is cut off, or holds no mesh: it ends without $Elements");
    TRY(r->scanner.status);
    const steklov_status status = make_domain(r, domain, error);
    if (status != STEKLOV_OK)
        explain(error, steklov_error_cause(error), "%s: %s", path, error->message);
    return status;
}
