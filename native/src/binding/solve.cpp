// Checks the arguments that core/kernels/solve-task.ts describes.
#include <initializer_list>

#include "binding/arguments.h"
#include "binding/ranges.h"
#include "solve/task.h"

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
  require(in_range({columns.data, size}, 0, width), "a column of the matrix is out of range");
  return {rows, starts.data, columns.data, values.data};
}

solve::MatrixView read_square(const Arguments& matrix) {
  return read_matrix(matrix, matrix.integer("rowCount", 0, kMostUnknowns));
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
    require(in_range(block.nodes, 0, nodes), "a node is out of range");
    require(in_range(block.vertices, 0, grid.vertex_count), "a vertex is out of range");
    listed += block.nodes.size;
    grid.blocks.push_back(block);
  }
  require(listed <= static_cast<std::size_t>(std::numeric_limits<int>::max()), "the cells list too many nodes");
  require(!grid.blocks.empty() || grid.vertex_count == nodes, "without cells, the nodes must be the vertices");
  grid.vertex_parents = given.optional_array<const int>("vertexParents");
  grid.coordinates = given.optional_array<const double>("coordinates");
  require(grid.vertex_parents.empty() || grid.vertex_parents.size == 2 * vertices, "each vertex needs two parents");
  require(in_range(grid.vertex_parents, -1, grid.vertex_count), "a parent is out of range");
  require(grid.coordinates.empty() || (grid.components <= 3 && grid.coordinates.size == vertices * grid.components),
          "each vertex needs one coordinate per component");
  if (given.has("linear")) grid.linear = read_square(given.object("linear"));
  return grid;
}

template <class Choice>
Choice read_choice(const Arguments& given, const char* key, std::initializer_list<const char*> names) {
  const auto found = std::find(names.begin(), names.end(), given.text(key));
  require(found != names.end(), "unknown method or preconditioner");
  return static_cast<Choice>(found - names.begin());
}

solve::Settings read_settings(const Arguments& given) {
  solve::Settings settings;
  settings.method = read_choice<solve::Method>(
      given, "method", {"cg", "bicgstab", "gmres", "odir", "ores", "tfqmr", "symmlq", "minres", "direct"});
  settings.preconditioner = read_choice<solve::PreconditionerKind>(
      given, "preconditioner", {"none", "diagonal", "hb", "bpx", "ssor", "ilu", "multigrid"});
  settings.tolerance = given.number("tolerance");
  settings.relative_tolerance = given.number("relativeTolerance");
  settings.error_tolerance = given.number("errorTolerance");
  settings.most_contrast = given.number("mostContrast");
  settings.max_iterations = given.integer("maxIterations");
  settings.patience = given.integer("patience");
  settings.restart = given.integer("restart", 1);
  settings.ssor_omega = given.number("ssorOmega");
  settings.ssor_iterations = given.integer("ssorIterations", 1);
  settings.ilu_level = given.integer("iluLevel");
  settings.indefinite = given.flag("indefinite");
  return settings;
}

Napi::Value solve_system(const Napi::CallbackInfo& info) {
  const Arguments given(info[0]);
  solve::Task task;
  task.settings = read_settings(given.object("settings"));
  const auto fixed = given.array<const std::uint8_t>("fixed");
  task.matrix = {read_square(given.object("matrix")), fixed.data, given.flag("symmetric")};
  task.rhs = given.array<const double>("rhs");
  task.x = given.array<double>("x");
  const int size = task.matrix.rows;
  const std::size_t length = size;
  require(fixed.size == length && task.rhs.size == length && task.x.size == length, "a vector does not fit the matrix");
  if (given.has("saddle")) {
    const Arguments saddle = given.object("saddle");
    task.saddle.schur = read_square(saddle.object("schur"));
    const int pressures = task.saddle.schur.rows;
    require(pressures <= size, "the Schur complement is larger than the matrix");
    task.saddle.grid = read_grid(saddle.object("grid"), pressures);
    if (saddle.has("laplacian")) task.saddle.laplacian = read_square(saddle.object("laplacian"));
    require(!saddle.has("laplacian") || task.saddle.laplacian.rows == pressures, "the Laplacian has the wrong size");
  }
  task.grid = read_grid(given.object("grid"), size - task.saddle.schur.rows);
  const Arguments null_space = given.object("kernel");
  task.null_space = {null_space.integer("first", 0, size), null_space.integer("components", 0, 1024)};
  require(task.null_space.components == 0 || (size - task.null_space.first) % task.null_space.components == 0,
          "the kernel does not divide into components");

  const solve::Outcome outcome = solve::run(task);
  constexpr const char* kStatus[] = {"converged", "iterations", "stagnation",    "breakdown", "indefinite",
                                     "singular",  "not finite", "zero diagonal", "too large", "contrast"};
  auto result = Napi::Object::New(info.Env());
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

Napi::Value multiply(const Napi::CallbackInfo& info) {
  const Arguments given(info[0]);
  const int passes = given.has("passes") ? given.integer("passes", 1, 1000) : 1;
  const auto x = given.array<const double>("x");
  require(x.size <= kMostUnknowns, "the vector is too long");
  const solve::MatrixView matrix = read_matrix(given.object("matrix"), static_cast<int>(x.size));
  auto result = Napi::Object::New(info.Env());
  double* const y = new_array<double>(result, "y", matrix.rows).data;
  for (int pass = 0; pass < passes; ++pass) solve::multiply(matrix, x.data, y);
  return result.Get("y");
}

}  // namespace

void export_solve(Napi::Object exports) {
  export_function(exports, "solve", solve_system);
  export_function(exports, "multiply", multiply);
}

}  // namespace residua
