// Checks the arguments that core/kernels/solve-task.ts describes, and hands prepared solvers to JavaScript.
//
// JavaScript runs between two solves, and may then change or detach any array. So the checks come in two kinds. The
// `read_` functions check types, lengths and row offsets, and run on every call. The `check_` functions go through the
// indices, and run in the very call that looks something up by them.
#include <initializer_list>
#include <memory>

#include "binding/arguments.h"
#include "binding/ranges.h"
#include "solve/solver.h"

namespace residua {
namespace {

constexpr int kMostUnknowns = 1 << 29;

solve::MatrixView read_matrix(const Arguments& matrix, int width) {
  const int rows = matrix.integer("rowCount", 0, kMostUnknowns);
  require(matrix.integer("columnCount") == width, "the matrix has the wrong number of columns");
  const auto starts = matrix.array<const int>("rowStarts");
  const auto columns = matrix.array<const int>("columns");
  const auto values = matrix.array<const double>("values");
  require(starts.size == static_cast<std::size_t>(rows) + 1 && starts[0] == 0, "rowStarts does not fit rowCount");
  require(std::is_sorted(starts.begin(), starts.end()), "rowStarts must ascend");
  const std::size_t size = starts[rows];
  require(size <= columns.size && size <= values.size, "the matrix has fewer entries than rowStarts says");
  return {rows, starts.data, columns.data, values.data};
}

solve::MatrixView read_square(const Arguments& matrix) {
  return read_matrix(matrix, matrix.integer("rowCount", 0, kMostUnknowns));
}

void check_columns(const solve::MatrixView& matrix, int width) {
  const std::size_t size = matrix.rows == 0 ? 0 : matrix.starts[matrix.rows];
  require(in_range({matrix.columns, size}, 0, width), "a column of the matrix is out of range");
}

solve::Grid read_grid(const Arguments& given, int unknowns) {
  solve::Grid grid;
  grid.components = given.integer("components", 1, 1024);
  grid.degree = given.integer("degree", 0, 100);
  grid.dimension = given.integer("dimension", 0, 3);
  grid.vertex_count = given.integer("vertexCount", 0, kMostUnknowns);
  require(unknowns % grid.components == 0, "the unknowns do not divide into components");
  const int nodes = unknowns / grid.components;
  const std::size_t vertices = grid.vertex_count;
  std::size_t listed = 0;
  for (const Arguments& item : given.list("blocks")) {
    solve::GridBlock block;
    block.size = item.integer("size", 1, 1 << 16);
    block.corners = item.integer("corners", 1, std::min(block.size, 8));
    block.nodes = item.array<const int>("nodes");
    block.vertices = item.array<const int>("vertices");
    block.weights = item.array<const double>("weights");
    const std::size_t cells = block.nodes.size / block.size;
    require(block.nodes.size == cells * block.size && block.vertices.size == cells * block.corners &&
                block.weights.size == static_cast<std::size_t>(block.size) * block.corners,
            "the arrays of a block of cells disagree in length");
    listed += block.nodes.size;
    grid.blocks.push_back(block);
  }
  require(listed <= static_cast<std::size_t>(std::numeric_limits<int>::max()), "the cells list too many nodes");
  require(!grid.blocks.empty() || grid.vertex_count == nodes, "without cells, the nodes must be the vertices");
  grid.vertex_parents = given.optional_array<const int>("vertexParents");
  grid.coordinates = given.optional_array<const double>("coordinates");
  require(grid.vertex_parents.empty() || grid.vertex_parents.size == 2 * vertices, "each vertex needs two parents");
  require(grid.coordinates.empty() || (grid.components <= 3 && grid.coordinates.size == vertices * grid.components),
          "each vertex needs one coordinate per component");
  if (given.has("linear")) grid.linear = read_square(given.object("linear"));
  return grid;
}

void check_grid(const solve::Grid& grid, int unknowns) {
  for (const solve::GridBlock& block : grid.blocks) {
    require(in_range(block.nodes, 0, unknowns / grid.components), "a node is out of range");
    require(in_range(block.vertices, 0, grid.vertex_count), "a vertex is out of range");
  }
  require(grid.vertex_parents.empty() || in_range(grid.vertex_parents, -1, grid.vertex_count),
          "a parent is out of range");
  check_columns(grid.linear, grid.linear.rows);
}

template <class Choice>
Choice read_choice(const Arguments& given, const char* key, std::initializer_list<const char*> names) {
  const auto found = std::find(names.begin(), names.end(), given.text(key));
  require(found != names.end(), "unknown method or preconditioner");
  return static_cast<Choice>(found - names.begin());
}

solve::Algorithm read_algorithm(const Arguments& given) {
  solve::Algorithm algorithm;
  algorithm.method = read_choice<solve::Method>(
      given, "method", {"cg", "bicgstab", "gmres", "odir", "ores", "tfqmr", "symmlq", "minres", "direct"});
  algorithm.preconditioner = read_choice<solve::PreconditionerKind>(
      given, "preconditioner", {"none", "diagonal", "hb", "bpx", "ssor", "ilu", "multigrid"});
  algorithm.max_iterations = given.integer("maxIterations");
  algorithm.patience = given.integer("patience");
  algorithm.restart = given.integer("restart", 1);
  algorithm.ssor_omega = given.number("ssorOmega");
  algorithm.ssor_iterations = given.integer("ssorIterations", 1);
  algorithm.ilu_level = given.integer("iluLevel");
  algorithm.indefinite = given.flag("indefinite");
  return algorithm;
}

solve::Setup read_setup(const Arguments& given) {
  solve::Setup setup;
  setup.algorithm = read_algorithm(given.object("algorithm"));
  const auto fixed = given.array<const std::uint8_t>("fixed");
  setup.matrix = {read_square(given.object("matrix")), fixed.data, given.flag("symmetric")};
  const int size = setup.matrix.rows;
  require(fixed.size == static_cast<std::size_t>(size), "a vector does not fit the matrix");
  if (given.has("pressure")) {
    const Arguments pressure = given.object("pressure");
    setup.pressure.schur = read_square(pressure.object("schur"));
    const int pressures = setup.pressure.schur.rows;
    require(pressures <= size, "the Schur complement is larger than the matrix");
    setup.pressure.grid = read_grid(pressure.object("grid"), pressures);
    if (pressure.has("laplacian")) {
      setup.pressure.laplacian = read_square(pressure.object("laplacian"));
      require(setup.pressure.laplacian.rows == pressures, "the Laplacian has the wrong size");
    }
  }
  setup.grid = read_grid(given.object("grid"), size - setup.pressure.schur.rows);
  const Arguments null_space = given.object("nullSpace");
  setup.null_space = {null_space.integer("first", 0, size), null_space.integer("components", 0, 1024)};
  require(setup.null_space.components == 0 || (size - setup.null_space.first) % setup.null_space.components == 0,
          "the null space does not divide into components");
  return setup;
}

solve::Task read_task(const Arguments& given, std::size_t size) {
  solve::Task task;
  task.tolerance = given.number("tolerance");
  task.relative_tolerance = given.number("relativeTolerance");
  task.error_tolerance = given.number("errorTolerance");
  task.rhs = given.array<const double>("rhs");
  task.x = given.array<double>("x");
  require(task.rhs.size == size && task.x.size == size, "a vector does not fit the matrix");
  return task;
}

Napi::Object write_outcome(Napi::Env env, const solve::Outcome& outcome) {
  constexpr const char* kStatus[] = {"converged", "iterations", "stagnation",    "breakdown", "indefinite",
                                     "singular",  "not finite", "zero diagonal", "too large"};
  auto result = Napi::Object::New(env);
  result.Set("status", kStatus[static_cast<int>(outcome.status)]);
  result.Set("rhsNorm", outcome.rhs_norm);
  result.Set("errorEstimate", outcome.error_estimate);
  result.Set("energy", outcome.energy);
  result.Set("rounding", outcome.rounding);
  result.Set("evenResidual", outcome.even_residual);
  std::copy(outcome.history.begin(), outcome.history.end(),
            new_array<double>(result, "history", outcome.history.size()).data);
  return result;
}

// What lies behind a SolverHandle. The handle keeps the arrays alive through its plain property `setup`, so nothing
// here refers to JavaScript, and this may be destroyed at any time: by the garbage collector, or when a worker is
// ended.
struct Prepared {
  solve::ReducedMatrix matrix;  // where the arrays lay that the solver may point into
  solve::MatrixView schur;
  std::optional<solve::Solver> solver;  // empty once it is released
};

// Marks the objects that wrap a Prepared. The number is arbitrary.
constexpr napi_type_tag kHandleTag = {0x9d1c6e52b7a34f08, 0xa4f3207c58e1d96b};

Prepared& unwrap(Napi::Value handle) {
  void* prepared = nullptr;
  require(handle.IsObject() && handle.As<Napi::Object>().CheckTypeTag(&kHandleTag) &&
              napi_unwrap(handle.Env(), handle, &prepared) == napi_ok,
          "expected a prepared solver");
  return *static_cast<Prepared*>(prepared);
}

bool same_arrays(const solve::MatrixView& a, const solve::MatrixView& b) {
  return a.rows == b.rows && a.starts == b.starts && a.columns == b.columns && a.values == b.values;
}

Napi::Value solve_prepared(const Napi::CallbackInfo& info) {
  Prepared& prepared = unwrap(info.This());
  const Arguments handle(info.This());
  require(handle.has("setup"), "the solver has been released");
  const solve::Setup setup = read_setup(handle.object("setup"));
  const solve::Task task = read_task(Arguments(info[0]), setup.matrix.rows);
  const solve::Pressure& pressure = setup.pressure;
  require(prepared.solver.has_value(), "the solver has been released");
  require(same_arrays(setup.matrix, prepared.matrix) && setup.matrix.fixed == prepared.matrix.fixed &&
              same_arrays(pressure.schur, prepared.schur),
          "an array has been replaced since the solver was prepared");
  check_columns(setup.matrix, setup.matrix.rows);
  check_columns(pressure.schur, pressure.schur.rows);
  if (!prepared.solver->has_inverse()) {
    check_grid(setup.grid, setup.matrix.rows - pressure.schur.rows);
    check_grid(pressure.grid, pressure.schur.rows);
    check_columns(pressure.laplacian, pressure.laplacian.rows);
  }
  return write_outcome(info.Env(), prepared.solver->solve(setup, task));
}

Napi::Value release_prepared(const Napi::CallbackInfo& info) {
  unwrap(info.This()).solver.reset();
  info.This().As<Napi::Object>().Delete("setup");
  return info.Env().Undefined();
}

Napi::Value prepare_solver(const Napi::CallbackInfo& info) {
  const solve::Setup setup = read_setup(Arguments(info[0]));
  auto prepared = std::make_unique<Prepared>(Prepared{setup.matrix, setup.pressure.schur, solve::Solver(setup.matrix)});
  auto handle = Napi::Object::New(info.Env());
  handle.Set("setup", info[0]);
  handle.Set("contrast", prepared->solver->contrast());
  export_function(handle, "solve", solve_prepared);
  export_function(handle, "release", release_prepared);
  handle.TypeTag(&kHandleTag);
  const auto destroy = [](napi_env, void* data, void*) { delete static_cast<Prepared*>(data); };
  if (napi_wrap(info.Env(), handle, prepared.get(), destroy, nullptr, nullptr) != napi_ok) {
    throw Napi::Error::New(info.Env());
  }
  prepared.release();
  return handle;
}

Napi::Value multiply(const Napi::CallbackInfo& info) {
  const Arguments given(info[0]);
  const int passes = given.has("passes") ? given.integer("passes", 1, 1000) : 1;
  const auto x = given.array<const double>("x");
  require(x.size <= kMostUnknowns, "the vector is too long");
  const solve::MatrixView matrix = read_matrix(given.object("matrix"), static_cast<int>(x.size));
  check_columns(matrix, static_cast<int>(x.size));
  auto result = Napi::Object::New(info.Env());
  double* const y = new_array<double>(result, "y", matrix.rows).data;
  for (int pass = 0; pass < passes; ++pass) solve::multiply(matrix, x.data, y);
  return result.Get("y");
}

}  // namespace

void export_solve(Napi::Object exports) {
  export_function(exports, "prepareSolver", prepare_solver);
  export_function(exports, "multiply", multiply);
}

}  // namespace residua
