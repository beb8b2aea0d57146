#include "problem/formula/program.h"

#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* All registers together stay within the second-level cache. */
enum { SCRATCH_DOUBLES = 12000, LONGEST_BLOCK = 256, HIGHEST_MULTIPLIED_POWER = 16 };

/* The doubles in a cache line, on which each register starts. */
enum { LINE = 8 };

typedef struct {
    const formula *operation;
    size_t a, b; /* instructions */
    size_t target, last_use;
    bool is_complex, varies;
    bool is_read_per_point; /* as a result, or by an instruction that varies */
} instruction;

struct formula_program {
    size_t reals, count, registers, result_count;
    instruction *code;
    size_t *results;
};

typedef struct {
    formula_store *store;
    formula_program *program;
    size_t *instruction_of; /* by the id of a given formula, plus 1 */
} compiler;

/* Adds the operation on the results of instructions a and b, and returns its index. */
static size_t append(compiler *c, const formula *operation, size_t a, size_t b)
{
    formula_program *program = c->program;
    program->code =
        pool_extend(c->store->pool, program->code, program->count, sizeof *program->code);
    instruction step = {operation, a, b,
                        .varies = operation->uses & ~(USES(SYMBOL_T) | USES(SYMBOL_INTEGRAL))};
    if (operation->kind == NUMBER || operation->kind == SYMBOL) {
        step.is_complex = cimag(operation->number) != 0 ||
                          (program->reals == 2 && operation->uses & USES_UNKNOWN);
    } else {
        step.varies = program->code[a].varies || program->code[b].varies;
        step.is_complex = (program->code[a].is_complex || program->code[b].is_complex) &&
                          !(operation->kind == CALL && operation->function->gives_real);
        program->code[a].last_use = program->code[b].last_use = program->count;
        program->code[a].is_read_per_point |= step.varies;
        program->code[b].is_read_per_point |= step.varies;
    }
    program->code[program->count] = step;
    return program->count++;
}

/* Adds base^exponent, by squaring. */
static size_t append_power(compiler *c, size_t base, unsigned exponent)
{
    static const formula times = {.kind = MULTIPLY};
    if (exponent == 1)
        return base;
    const size_t root = append_power(c, base, exponent / 2), square = append(c, &times, root, root);
    return exponent % 2 ? append(c, &times, square, base) : square;
}

/* The instruction that gives f, added now with its parts if there is none. */
static size_t emit(compiler *c, const formula *f)
{
    if (!c->instruction_of[f->id]) {
        const size_t a = f->a ? emit(c, f->a) : 0;
        const double exponent = f->kind == POWER && f->b->kind == NUMBER ? creal(f->b->number) : 0;
        const bool multiplied = exponent >= 2 && exponent <= HIGHEST_MULTIPLIED_POWER &&
                                formula_is(f->b, round(exponent));
        const size_t made = multiplied ? append_power(c, a, (unsigned)exponent)
                                       : append(c, f, a, f->b ? emit(c, f->b) : a);
        c->instruction_of[f->id] = made + 1;
    }
    return c->instruction_of[f->id] - 1;
}

/* A register is free again after its last use. Those that do not vary are filled once, and kept. */
static void assign_registers(formula_program *program, size_t *vacant)
{
    size_t vacancies = 0;
    for (size_t k = 0; k < program->count; k++) {
        instruction *step = &program->code[k];
        step->target = step->varies && vacancies > 0 ? vacant[--vacancies] : program->registers++;
        if (step->operation->kind == NUMBER || step->operation->kind == SYMBOL)
            continue;
        const instruction *a = &program->code[step->a], *b = &program->code[step->b];
        if (a->varies && a->last_use == k)
            vacant[vacancies++] = a->target;
        if (b != a && b->varies && b->last_use == k)
            vacant[vacancies++] = b->target;
    }
}

formula_program *program_compile(formula_store *store, size_t reals, size_t count,
                                 const formula *const *formulas)
{
    const pool_mark mark = pool_here(store->scratch);
    formula_program *program = pool_array(store->pool, 1, sizeof *program);
    *program = (formula_program){.reals = reals,
                                 .result_count = count,
                                 .results = pool_array(store->pool, count, sizeof(size_t))};
    compiler c = {store, program, pool_array(store->scratch, store->count, sizeof(size_t))};
    for (size_t k = 0; k < count; k++)
        program->results[k] = emit(&c, formulas[k]);
    assert(count == 0 || program->code);
    for (size_t k = 0; k < count; k++) {
        program->code[program->results[k]].last_use = SIZE_MAX;
        program->code[program->results[k]].is_read_per_point = true;
    }
    assign_registers(program, pool_array(store->scratch, program->count, sizeof(size_t)));
    pool_rewind(store->scratch, mark);
    return program;
}

/* The analyzer cannot see that every register is written before it is read.
 * NOLINTBEGIN(clang-analyzer-core.CallAndMessage,clang-analyzer-core.NullDereference) */

/* A register's values. A real input is read where it lies, and has no imaginary parts. */
typedef struct {
    const double *real, *imag;
} operand;

/* out = the operation on a and b, at n points. */
static inline __attribute__((always_inline)) void real_loop(const formula *operation, size_t n,
                                                            const double *a, const double *b,
                                                            double *restrict out)
{
#define EACH(value)                                                                                \
    for (size_t i = 0; i < n; i++)                                                                 \
    out[i] = (value)
    if (operation->kind == ADD)
        EACH(a[i] + b[i]);
    else if (operation->kind == SUBTRACT)
        EACH(a[i] - b[i]);
    else if (operation->kind == MULTIPLY)
        EACH(a[i] * b[i]);
    else if (operation->kind == DIVIDE)
        EACH(a[i] / b[i]);
    else if (operation->kind == NEGATE)
        EACH(-a[i]);
    else
        EACH(operate_on_reals(operation, a[i], b[i]));
#undef EACH
}

#ifdef __x86_64__
/* The same bits, four at a time. */
__attribute__((target("avx2"))) static void wide_loop(const formula *operation, size_t n,
                                                      const double *a, const double *b,
                                                      double *restrict out)
{
    real_loop(operation, n, a, b, out);
}
#endif

/* The same, by the faster of the two. */
static void run_real(const formula *operation, size_t n, const double *a, const double *b,
                     double *restrict out)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        wide_loop(operation, n, a, b, out);
        return;
    }
#endif
    real_loop(operation, n, a, b, out);
}

/* A real operand's imaginary parts are the block of zeros. */
static void run_complex(const formula *operation, size_t n, operand a, operand b,
                        double *restrict real, double *restrict imag)
{
    if (operation->kind == ADD || operation->kind == SUBTRACT || operation->kind == NEGATE) {
        run_real(operation, n, a.real, b.real, real);
        run_real(operation, n, a.imag, b.imag, imag);
    } else if (operation->kind == MULTIPLY) {
        for (size_t i = 0; i < n; i++) {
            real[i] = a.real[i] * b.real[i] - a.imag[i] * b.imag[i];
            imag[i] = a.real[i] * b.imag[i] + a.imag[i] * b.real[i];
        }
    } else {
        for (size_t i = 0; i < n; i++) {
            const double complex value = operate_on_complex(
                operation, complex_of(a.real[i], a.imag[i]), complex_of(b.real[i], b.imag[i]));
            real[i] = creal(value);
            imag[i] = cimag(value);
        }
    }
}

typedef struct {
    const formula_program *program;
    const steklov_state *state;
    const double *const *stored;
    size_t block;
    operand *registers;
    double *memory; /* a block of zeros, then two blocks per register */
} machine;

/* Where the symbol's values are. */
static const double *input_of(const machine *m, const formula *symbol)
{
    const steklov_state *state = m->state;
    const steklov_points *at = state->at;
    const double *const points[] = {at->x, at->y, &at->t, at->nx, at->ny};
    const double *const *fields[] = {state->u, state->ux, state->uy};
    if (symbol->symbol == SYMBOL_STORED)
        return m->stored[symbol->unknown];
    if (symbol->symbol == SYMBOL_UT || symbol->symbol == SYMBOL_UTT)
        return (symbol->symbol == SYMBOL_UT ? state->ut : state->utt)[symbol->unknown];
    if (symbol->symbol == SYMBOL_BRACKET)
        return state->divergence[symbol->unknown];
    if (symbol->symbol == SYMBOL_INTEGRAL)
        return &state->integral[symbol->unknown];
    return symbol->symbol < SYMBOL_U ? points[symbol->symbol]
                                     : fields[symbol->symbol - SYMBOL_U][symbol->unknown];
}

/* Fills n values with the first. */
static void repeat_first(size_t n, double *values)
{
    const double first = values[0];
    for (size_t i = 1; i < n; i++)
        values[i] = first;
}

/* Runs one instruction on n points from `first` on. */
static void execute(const machine *m, const instruction *step, size_t first, size_t n)
{
    const formula *operation = step->operation;
    const instruction *a = &m->program->code[step->a], *b = &m->program->code[step->b];
    double *real = m->memory + (1 + 2 * step->target) * m->block, *imag = real + m->block;
    operand result = {real, step->is_complex ? imag : m->memory};
    if (operation->kind == NUMBER) {
        *real = creal(operation->number);
        *imag = cimag(operation->number);
    } else if (operation->kind == SYMBOL && step->is_complex) {
        const double *values = input_of(m, operation) + 2 * first;
        for (size_t i = 0; i < n; i++) {
            real[i] = values[2 * i];
            imag[i] = values[2 * i + 1];
        }
    } else if (operation->kind == SYMBOL && step->varies) {
        result.real = input_of(m, operation) + first;
    } else if (operation->kind == SYMBOL) {
        *real = *input_of(m, operation);
    } else if (a->is_complex || b->is_complex) {
        run_complex(operation, n, m->registers[a->target], m->registers[b->target], real, imag);
    } else {
        run_real(operation, n, m->registers[a->target].real, m->registers[b->target].real, real);
    }
    if (!step->varies && step->is_read_per_point) {
        repeat_first(m->block, real);
        if (step->is_complex)
            repeat_first(m->block, imag);
    }
    m->registers[step->target] = result;
}

/* out = n values of a register, interleaved if they are complex. */
static void store_result(size_t reals, size_t n, operand result, double *out)
{
    if (reals == 1) {
        memcpy(out, result.real, n * sizeof *out);
        return;
    }
    for (size_t i = 0; i < n; i++) {
        out[2 * i] = result.real[i];
        out[2 * i + 1] = result.imag[i];
    }
}

/* NOLINTEND(clang-analyzer-core.CallAndMessage,clang-analyzer-core.NullDereference) */

int program_run(const formula_program *program, const steklov_state *state, double *const *results)
{
    return program_run_with(program, state, NULL, results);
}

int program_run_with(const formula_program *program, const steklov_state *state,
                     const double *const *stored, double *const *results)
{
    const size_t points = state->at->count, blocks = 1 + 2 * program->registers;
    size_t block = 16 + SCRATCH_DOUBLES / blocks;
    block = block < LONGEST_BLOCK ? block : LONGEST_BLOCK;
    block = (block <= points ? block : points + LINE) / LINE * LINE;
    operand *registers =
        malloc(program->registers * sizeof *registers + (blocks * block + LINE) * sizeof(double));
    if (!registers)
        return 1;
    double *memory = (double *)(registers + program->registers);
    memory += (LINE - (uintptr_t)memory / sizeof *memory % LINE) % LINE;
    const machine m = {program, state, stored, block, registers, memory};
    memset(m.memory, 0, block * sizeof *m.memory);
    for (size_t first = 0; first < points; first += block) {
        const size_t n = points - first < block ? points - first : block;
        for (const instruction *step = program->code; step < program->code + program->count; step++)
            if (step->varies || first == 0)
                execute(&m, step, first, step->varies ? n : 1);
        for (size_t k = 0; k < program->result_count; k++)
            store_result(program->reals, n, registers[program->code[program->results[k]].target],
                         results[k] + program->reals * first);
    }
    free(registers);
    return 0;
}

/* A steklov_callback that runs a program of one formula. */
static int sample(const steklov_points *at, double *values, void *program)
{
    return program_run(program, &(steklov_state){.at = at}, &values);
}

steklov_function formula_as_function(formula_store *store, size_t reals, const formula *f)
{
    if (f->kind == NUMBER)
        return (steklov_function){.real = creal(f->number), .imag = cimag(f->number)};
    return (steklov_function){.callback = sample, .user = program_compile(store, reals, 1, &f)};
}

bool program_is_complex(const formula_program *program)
{
    bool found = false;
    for (size_t k = 0; k < program->result_count; k++)
        found = found || program->code[program->results[k]].is_complex;
    return found;
}
