#include <algorithm>

#include "binding/arguments.h"
#include "equilibrate/task.h"

namespace residua {
namespace {

using equilibrate::Index;
using equilibrate::mode_count;

Span<const double> reals(const Arguments& from, const char* key, std::size_t size) {
  const auto array = from.array<const double>(key);
  if (array.size != size) throw std::invalid_argument(std::string(key) + " has the wrong length");
  return array;
}

Span<const Index> indices(const Arguments& from, const char* key, std::size_t size, Index least, std::size_t end) {
  const auto array = from.array<const Index>(key);
  Index low = least, high = -1;
  for (const Index index : array) low = std::min(low, index), high = std::max(high, index);
  if (array.size != size) throw std::invalid_argument(std::string(key) + " has the wrong length");
  if (low < least || (high >= 0 && static_cast<std::size_t>(high) >= end)) {
    throw std::invalid_argument(std::string(key) + " has an index out of range");
  }
  return array;
}

equilibrate::Tables read_tables(const Arguments& from) {
  equilibrate::Tables tables;
  const int d = tables.dimension = from.integer("dimension", 1, 3), degree = from.integer("degree", 1, 10);
  tables.lower_modes = mode_count(d, degree - 1);
  tables.upper_modes = mode_count(d, degree + 1);
  tables.side_modes = mode_count(d - 1, degree);
  const int modes = tables.modes = mode_count(d, degree), moments = tables.side_moments() + modes;
  const int raviart_thomas = d * modes + tables.side_modes;
  tables.move_count = tables.shared_moves() + raviart_thomas - (moments - 1);
  tables.node_orders = indices(from, "nodeOrders", 64 * modes, 0, modes);
  tables.gradient = reals(from, "gradient", d * tables.lower_modes * modes);
  tables.moments = reals(from, "moments", moments * d * tables.lower_modes);
  tables.nodal_moments = reals(from, "nodalMoments", modes * modes);
  tables.cell_hats = reals(from, "cellHats", (d + 1) * (d + 1));
  tables.side_hats = reals(from, "sideHats", d * d);
  tables.lift = reals(from, "lift", d * tables.upper_modes * (moments - 1));
  tables.moves = reals(from, "moves", d * modes * tables.move_count);
  return tables;
}

void read_mesh(const Arguments& from, equilibrate::Task& task) {
  const std::size_t d = task.tables.dimension;
  task.coordinates = from.array<const double>("coordinates");
  task.vertex_count = task.coordinates.size / d;
  task.cell_count = from.array<const Index>("cellVertices").size / (d + 1);
  if (task.cell_count * (task.tables.move_count + d + 1) >= std::size_t{1} << 31) {
    throw std::length_error("the mesh is too large for an equilibrated flux");
  }
  const std::size_t sides = task.cell_count * (d + 1);
  task.cell_vertices = indices(from, "cellVertices", sides, 0, task.vertex_count);
  task.neighbours = indices(from, "neighbours", sides, -1, sides);
  for (std::size_t side = 0; side < sides; ++side) {
    const Index other = task.neighbours[side];
    require(other < 0 || static_cast<std::size_t>(task.neighbours[other]) == side, "neighbours must be mutual");
  }
  task.natural_sides = indices(from, "naturalSides", from.array<const Index>("naturalSides").size, 0, sides);
  for (const Index side : task.natural_sides) require(task.neighbours[side] < 0, "naturalSides must be outer sides");
}

Napi::Value equilibrate_call(const Napi::CallbackInfo& info) {
  const Arguments from(info[0]);
  equilibrate::Task task;
  task.tables = read_tables(from.object("tables"));
  read_mesh(from, task);
  const std::size_t cells = task.cell_count, nodes = cells * task.tables.modes;
  const std::size_t entries = task.tables.dimension * task.tables.dimension;
  task.values = from.array<const double>("values");
  task.cell_nodes = indices(from, "cellNodes", nodes, 0, task.values.size);
  const bool uniform = from.array<const double>("diffusion").size == entries;
  const bool has_source = !from.array<const double>("source").empty();
  task.diffusion = reals(from, "diffusion", uniform ? entries : cells * entries);
  task.source = reals(from, "source", has_source ? nodes : 0);
  task.source_misfits = reals(from, "sourceMisfits", has_source ? cells : 0);
  task.natural_moments = reals(from, "naturalMoments", task.natural_sides.size * task.tables.side_modes);
  task.natural_misfits = reals(from, "naturalMisfits", task.natural_sides.size);
  task.least_gain = from.number("leastGain");
  task.max_steps = from.integer("maxSteps");
  auto result = Napi::Object::New(info.Env());
  result.Set("steps", equilibrate::equilibrate(task, new_array<double>(result, "indicators", cells)));
  return result;
}

Napi::Value fit_samples_call(const Napi::CallbackInfo& info) {
  const Arguments from(info[0]);
  equilibrate::Fit fit;
  fit.weights = from.array<const double>("weights");
  const std::size_t points = fit.weights.size, size = fit.size = from.integer("size", 1, 1 << 12);
  require(points > 0 && points < 1 << 20, "weights must not be empty or huge");
  const std::size_t count = from.array<const double>("samples").size / points;
  fit.samples = reals(from, "samples", count * points);
  fit.projection = reals(from, "projection", size * points);
  fit.evaluation = reals(from, "evaluation", size * points);
  fit.coefficients = from.array<double>("coefficients");
  fit.misfits = from.array<double>("misfits");
  require(fit.coefficients.size == count * size && fit.misfits.size == count, "the results have the wrong length");
  equilibrate::fit_samples(fit);
  return info.Env().Undefined();
}

}  // namespace

void export_equilibrate(Napi::Object exports) {
  export_function(exports, "equilibrate", equilibrate_call);
  export_function(exports, "fitSamples", fit_samples_call);
}

}  // namespace residua
