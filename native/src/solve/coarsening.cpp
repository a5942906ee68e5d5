#include "solve/coarsening.h"

#include "solve/row_builder.h"

namespace residua::solve {
namespace {

// Numbers the marked nodes in order, with -1 for the others, and lists them.
Array<int> number_marked(const Flags& marked, Array<int>& kept) {
  Array<int> numbers(marked.size());
  kept.resize(marked.size() + 1);
  int count = 0;
  for (std::size_t node = 0; node < marked.size(); ++node) {
    numbers[node] = marked[node] ? count : -1;
    kept[count] = static_cast<int>(node);
    count += marked[node];
  }
  kept.resize(count);
  return numbers;
}

// Applies interpolate(node, emit), which calls emit(coarse node, weight), to each component.
template <class Interpolate>
Coarsening interpolation(const Operator& matrix, int components, Array<int> kept, int width, Interpolate interpolate) {
  Coarsening step{{}, Flags(kept.size() * components), std::move(kept)};
  each(step.kept.size(), [&](std::size_t node) {
    for (int c = 0; c < components; ++c) {
      step.coarse_fixed[node * components + c] = matrix.fixed[step.kept[node] * components + c];
    }
  });
  const int coarse = static_cast<int>(step.coarse_fixed.size());
  step.prolongation = build_rows<float>(matrix.rows, coarse, static_cast<std::size_t>(width) * matrix.rows, [&] {
    return [&](int row, auto emit) {
      if (matrix.fixed[row]) return;
      if (components == 1) return interpolate(row, emit);
      interpolate(row / components, [&](int node, double weight, bool wanted = true) {
        emit(node * components + row % components, weight, wanted);
      });
    };
  });
  return step;
}

}  // namespace

Nodes::Nodes(const Grid& grid, int unknowns)
    : grid_(grid),
      count_(unknowns / grid.components),
      components_(grid.components),
      high_degree_(grid.degree > 1 && !grid.blocks.empty()),
      parents_(grid.vertex_parents.empty() ? nullptr : grid.vertex_parents.data) {
  if (!grid.coordinates.empty()) {
    vertices_.assign(count_, 0);
    if (grid.blocks.empty()) std::iota(vertices_.begin(), vertices_.end(), 0);
  }
  if (grid.blocks.empty()) return;
  Array<int>& node_of = vertex_nodes_ = filled(grid.vertex_count, -1);
  for (const GridBlock& block : grid.blocks) {
    for (std::size_t at = 0, first = 0; at < block.vertices.size; at += block.corners, first += block.size) {
      for (int i = 0; i < block.corners; ++i) node_of[block.vertices[at + i]] = block.nodes[first + i];
    }
  }
  if (parents_ != nullptr) own_parents_ = filled(std::size_t{2} * count_, -1);
  for (int vertex = 0; vertex < grid.vertex_count; ++vertex) {
    const int node = node_of[vertex];
    if (node < 0) continue;
    if (!vertices_.empty()) vertices_[node] = vertex;
    if (parents_ == nullptr) continue;
    const int a = parents_[2 * vertex], b = parents_[2 * vertex + 1];
    if (a < 0 || b < 0 || node_of[a] < 0 || node_of[b] < 0) continue;
    own_parents_[2 * node] = node_of[a];
    own_parents_[2 * node + 1] = node_of[b];
  }
  if (parents_ != nullptr) parents_ = own_parents_.data();
}

std::optional<Coarsening> Nodes::coarsen_mesh(const Operator& matrix, double least_share) {
  if (std::exchange(high_degree_, false)) return lower_degree(matrix);
  return parents_ == nullptr ? std::nullopt : undo_bisections(matrix, least_share);
}

std::optional<Coarsening> Nodes::lower_degree(const Operator& matrix) {
  // For each node, one place where a cell lists it, counted through all blocks.
  Array<int> places = filled(count_, -1), numbers = filled(count_, -1), kept;
  int width = 0;
  parallel_tasks(2, [&](std::size_t task, int) {
    if (task == 0) {
      int* const out = places.data();
      int place = 0;
      for (const GridBlock& block : grid_.blocks) {
        for (const int node : block.nodes) out[node] = place++;
        width = std::max(width, std::min(block.corners, grid_.degree));
      }
      return;
    }
    // In the order of the vertices, which is that of the grid's own matrix of degree 1.
    kept.reserve(vertex_nodes_.size());
    for (const int node : vertex_nodes_) {
      if (node < 0 || numbers[node] >= 0) continue;
      numbers[node] = static_cast<int>(kept.size());
      kept.push_back(node);
    }
    keep(kept, numbers);
  });
  const bool known = count_ == grid_.vertex_count && grid_.linear.rows == count_ * components_;
  Coarsening step = interpolation(matrix, components_, std::move(kept), width, [&](int node, auto emit) {
    if (places[node] < 0) return;
    unsigned at = places[node];
    const GridBlock* block = grid_.blocks.data();
    for (; at >= block->nodes.size; ++block) at -= static_cast<unsigned>(block->nodes.size);
    const unsigned local = at % block->size;
    const int* const corners = &block->nodes[at - local];
    const double* const weights = &block->weights[local * block->corners];
    for (int i = 0, count = block->corners; i < count; ++i) {
      const int number = numbers[corners[i]];
      emit(number, weights[i], number >= 0);
    }
  });
  if (known) step.known = &grid_.linear;
  return step;
}

std::optional<Coarsening> Nodes::undo_bisections(const Operator& matrix, double least_share) {
  const int* const parents = parents_;
  Flags stays = filled<std::uint8_t>(count_, 0);
  std::uint8_t* const marks = stays.data();
  for (int node = 0, count = count_; node < count; ++node) {
    const int a = parents[2 * node], b = parents[2 * node + 1];
    if (a < 0 || b < 0)
      marks[node] = 1;
    else
      marks[a] = marks[b] = 1;
  }
  Array<int> kept;
  const Array<int> numbers = number_marked(stays, kept);
  const int removed = count_ - static_cast<int>(kept.size());
  if (removed == 0 || removed < least_share * count_) return std::nullopt;
  Coarsening step = interpolation(matrix, components_, std::move(kept), 2, [&](int node, auto emit) {
    if (stays[node]) return emit(numbers[node], 1.0);
    emit(numbers[parents[2 * node]], 0.5);
    emit(numbers[parents[2 * node + 1]], 0.5);
  });
  keep(step.kept, numbers);
  return step;
}

void Nodes::keep(const Array<int>& kept, const Array<int>& numbers) {
  count_ = static_cast<int>(kept.size());
  if (!vertices_.empty()) {
    const Array<int> before = vertices_;
    for (int node = 0; node < count_; ++node) vertices_[node] = before[kept[node]];
  }
  if (parents_ == nullptr) return;
  Array<int> parents(2 * kept.size());
  each(parents.size(), [&](std::size_t i) {
    const int parent = parents_[2 * kept[i / 2] + i % 2];
    parents[i] = parent < 0 ? -1 : numbers[parent];
  });
  own_parents_ = std::move(parents);
  parents_ = own_parents_.data();
}

}  // namespace residua::solve
