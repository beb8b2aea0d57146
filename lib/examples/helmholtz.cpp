// u_xx + u_yy + u = -1 on [-1, 1]^2 with u = 0 on the boundary, from C++.
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <steklov/steklov.h>
#include <vector>

namespace
{
template <typename Handle> using owner = std::unique_ptr<Handle, void (*)(Handle *)>;

template <typename Function, typename... Arguments>
void call(Function function, Arguments... arguments)
{
    steklov_error error;
    if (function(arguments..., &error) != STEKLOV_OK)
        throw std::runtime_error(error.message);
}

template <typename Handle, typename Create, typename... Arguments>
owner<Handle> make(Create create, void (*destroy)(Handle *), Arguments... arguments)
{
    Handle *handle = nullptr;
    call(create, arguments..., &handle);
    return owner<Handle>(handle, destroy);
}

double value_at_centre()
{
    steklov_mesh_options grid{};
    grid.size = sizeof grid;
    grid.x.from = -1;
    grid.x.to = 1;
    grid.x.leaves = 4;
    grid.y = grid.x;
    grid.p = 20;
    steklov_operator_options terms{};
    terms.size = sizeof terms;
    terms.c11.real = terms.c22.real = terms.c.real = 1;
    steklov_function load{};
    load.real = -1;

    const auto mesh = make(steklov_mesh_create, steklov_mesh_destroy, &grid);
    const auto op = make(steklov_operator_create, steklov_operator_destroy, mesh.get(), &terms);
    const auto solver = make(steklov_solver_create, steklov_solver_destroy, op.get(), nullptr);
    std::vector<double> u(steklov_mesh_node_count(mesh.get()));
    double origin = 0, value = 0;
    call(steklov_operator_load, op.get(), &load, nullptr, 0.0, u.data());
    call(steklov_solver_solve, solver.get(), size_t{1}, u.data(), u.data(), nullptr);
    call(steklov_field_evaluate, mesh.get(), STEKLOV_REAL, u.data(), size_t{1}, &origin, &origin,
         &value);
    return value;
}
} // namespace

int main()
{
    try {
        std::printf("u(0, 0) is %.10f\n", value_at_centre());
    } catch (const std::exception &failure) {
        std::fprintf(stderr, "%s\n", failure.what());
        return 1;
    }
}
