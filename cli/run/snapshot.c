#include "run/snapshot.h"

#include "base/base64.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

snapshot snapshot_room(memory_pool *pool, const steklov_problem_info *info, size_t leaves,
                       size_t across, size_t rows)
{
    snapshot shot = {info, info->t, leaves, across, rows, .points = leaves * rows * across};
    shot.x = pool_array(pool, shot.points, sizeof(double));
    shot.y = pool_array(pool, shot.points, sizeof(double));
    shot.values = pool_array(pool, info->unknown_count, sizeof *shot.values);
    for (size_t k = 0; k < info->unknown_count; k++) {
        words_append(pool, &shot.names, info->unknowns[k]->name);
        shot.values[k] = pool_array(pool, shot.points, reals_of(info) * sizeof(double));
    }
    return shot;
}

steklov_status snapshot_take(memory_pool *pool, const steklov_problem_info *info, size_t across,
                             snapshot *shot, steklov_error *error)
{
    double *positions = across ? pool_array(pool, across, sizeof *positions) : NULL;
    for (size_t i = 0; i < across; i++)
        positions[i] = 2 * (double)i / (double)(across - 1) - 1;
    const size_t count = across ? across : (size_t)info->mesh_options->p;
    *shot = snapshot_room(pool, info, steklov_mesh_leaf_count(info->mesh), count,
                          info->dimension == 2 ? count : 1);
    for (size_t k = 0; k < info->unknown_count; k++)
        TRY(steklov_field_resample(info->mesh, info->scalar, info->unknowns[k]->values, count,
                                   positions, shot->x, shot->y, shot->values[k], error));
    return STEKLOV_OK;
}

steklov_status snapshot_take_grid(memory_pool *pool, steklov_problem *problem, snapshot *shot,
                                  steklov_error *error)
{
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    *shot = snapshot_room(pool, info, 1, info->grid[0], info->grid[1]);
    shot->is_grid = true;
    for (size_t k = 0; k < info->unknown_count; k++)
        TRY(steklov_problem_evaluate_grid(problem, shot->names.words[k], info->t, shot->across,
                                          shot->rows, shot->x, shot->y, shot->values[k], error));
    for (size_t i = shot->points; i-- > 0;) { /* from the two axes to all points */
        shot->x[i] = shot->x[i % shot->across];
        shot->y[i] = shot->y[i / shot->across];
    }
    return STEKLOV_OK;
}

static bool is_little_endian(void)
{
    return *(const unsigned char *)&(const uint16_t){1};
}

/* A record array with the fields x, y and the unknowns. Only format 3 allows names beyond ASCII. */
void snapshot_write_npy(memory_pool *pool, const snapshot *shot, FILE *out)
{
    const steklov_problem_info *info = shot->info;
    const char order = is_little_endian() ? '<' : '>';
    const char *fields =
        pool_format(pool, info->dimension == 2 ? "('x', '%cf8'), ('y', '%cf8')" : "('x', '%cf8')",
                    order, order);
    for (size_t k = 0; k < info->unknown_count; k++)
        fields = pool_format(pool, "%s, ('%s', '%c%s')", fields, info->unknowns[k]->name, order,
                             reals_of(info) == 2 ? "c16" : "f8");
    const char *header =
        pool_format(pool, "{'descr': [%s], 'fortran_order': False, 'shape': (%s%s%zu%s)}", fields,
                    shot->is_grid ? "" : pool_format(pool, "%zu, ", shot->leaves),
                    info->dimension == 2 ? pool_format(pool, "%zu, ", shot->rows) : "",
                    shot->across, shot->is_grid && info->dimension == 1 ? "," : "");
    bool ascii = true;
    for (const char *c = header; *c; c++)
        ascii = ascii && (unsigned char)*c < 128;
    const size_t preamble = 12, length = (preamble + strlen(header) + 64) / 64 * 64 - preamble;
    fprintf(out, "\x93NUMPY%c%c", ascii ? 2 : 3, 0);
    for (unsigned byte = 0; byte < 4; byte++)
        fputc((int)(length >> 8 * byte & 0xffU), out);
    fprintf(out, "%-*s\n", (int)length - 1, header);

    const size_t record = (size_t)info->dimension + reals_of(info) * info->unknown_count;
    double *records = pool_array(pool, shot->points, record * sizeof *records), *next = records;
    for (size_t i = 0; i < shot->points; i++) {
        *next++ = shot->x[i];
        if (info->dimension == 2)
            *next++ = shot->y[i];
        for (size_t k = 0; k < info->unknown_count; k++)
            for (size_t part = 0; part < reals_of(info); part++)
                *next++ = shot->values[k][reals_of(info) * i + part];
    }
    fwrite(records, record * sizeof *records, shot->points, out);
}

static void write_array(FILE *out, const char *attributes, const void *bytes, size_t length)
{
    base64_writer text = {.out = out};
    fprintf(out, "<DataArray %s format=\"binary\">", attributes);
    base64_add(&text, &(uint64_t){length}, sizeof(uint64_t));
    base64_add(&text, bytes, length);
    base64_finish(&text);
    fputs("</DataArray>\n", out);
}

static size_t cell_count(const snapshot *shot)
{
    return shot->leaves * (shot->across - 1) * (shot->rows > 1 ? shot->rows - 1 : 1);
}

/* Lines in 1D and quadrilaterals in 2D, between neighbouring points. */
static void write_cells(memory_pool *pool, const snapshot *shot, FILE *out)
{
    enum { VTK_LINE = 3, VTK_QUAD = 9 };
    const size_t n = shot->across, cells = cell_count(shot), corners = shot->rows > 1 ? 4 : 2;
    const size_t around[] = {0, 1, n + 1, n};
    int64_t *points = pool_array(pool, cells, corners * sizeof *points),
            *ends = pool_array(pool, cells, sizeof *ends);
    size_t cell = 0;
    for (size_t row = 0; row < shot->leaves * shot->rows; row++) {
        if (shot->rows > 1 && row % n == n - 1)
            continue; /* no cell starts in a leaf's top row */
        for (size_t i = 0; i + 1 < n; i++, cell++) {
            for (size_t c = 0; c < corners; c++)
                points[corners * cell + c] = (int64_t)(row * n + i + around[c]);
            ends[cell] = (int64_t)(corners * (cell + 1));
        }
    }
    fputs("<Cells>\n", out);
    write_array(out, "type=\"Int64\" Name=\"connectivity\"", points,
                cells * corners * sizeof *points);
    write_array(out, "type=\"Int64\" Name=\"offsets\"", ends, cells * sizeof *ends);
    write_array(out, "type=\"UInt8\" Name=\"types\"",
                memset(ends, corners == 4 ? VTK_QUAD : VTK_LINE, cells), cells);
    fputs("</Cells>\n", out);
}

/* A complex unknown u becomes u_real, u_imag and u_abs. */
void snapshot_write_vtu(memory_pool *pool, const snapshot *shot, FILE *out)
{
    static const char *const parts[] = {"_real", "_imag", "_abs"};
    const steklov_problem_info *info = shot->info;
    double *array = pool_array(pool, shot->points, 3 * sizeof *array);
    fprintf(out,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
            "byte_order=\"%s\" "
            "header_type=\"UInt64\">\n<UnstructuredGrid>\n<Piece NumberOfPoints=\"%zu\" "
            "NumberOfCells=\"%zu\">\n<Points>\n",
            is_little_endian() ? "LittleEndian" : "BigEndian", shot->points, cell_count(shot));
    for (size_t i = 0; i < shot->points; i++) {
        array[3 * i] = shot->x[i];
        array[3 * i + 1] = shot->y[i];
    }
    write_array(out, "type=\"Float64\" NumberOfComponents=\"3\"", array,
                3 * shot->points * sizeof *array);
    fputs("</Points>\n", out);
    write_cells(pool, shot, out);
    fputs("<PointData>\n", out);
    for (size_t k = 0; k < info->unknown_count; k++)
        for (size_t part = 0; part < 2 * reals_of(info) - 1; part++) {
            const double *values = shot->values[k];
            for (size_t i = 0; i < shot->points; i++)
                array[i] = part < 2 ? values[reals_of(info) * i + part]
                                    : hypot(values[2 * i], values[2 * i + 1]);
            write_array(out,
                        pool_format(pool, "type=\"Float64\" Name=\"%s%s\"", info->unknowns[k]->name,
                                    reals_of(info) == 2 ? parts[part] : ""),
                        array, shot->points * sizeof *array);
        }
    fputs("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", out);
}
