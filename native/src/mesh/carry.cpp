// Moves nodal values between two trees over one macro mesh; core/mesh/forest/carry.ts has the formulas and their
// source. The leaves of both trees are in depth-first order, so the next two always start at the same place, and the
// coarser of them is a cell of both trees. The source's leaves within that cell are gathered into one polynomial by
// interpolation, which is then restricted to the target's leaves within it. One of the two steps has nothing to do.
#include <algorithm>
#include <utility>

#include "base/memory.h"
#include "mesh/forest.h"
#include "mesh/rules.h"

namespace residua::mesh {
namespace {

constexpr const char* kNoTrees = "the cuts make no two trees over one mesh";

// Walks through two trees in step, with the values of the cells on the way on a stack.
class Carrier {
 public:
  Carrier(const Carriage& task, int component)
      : task_(task),
        dimension_(task.from.tree.dimension),
        size_(task.from.size),
        stride_(task.components),
        converts_(!task.conversion.starts.empty()),
        from_(task.from.values.data + component),
        to_(task.to.values.data + component),
        stored_(task.to.values.size / task.components, 0) {}

  void run() {
    const Tree &from = task_.from.tree, &to = task_.to.tree;
    for (std::size_t macro = 0; source_ < from.leaf_count();) {
      const int cut = from.cuts[source_];
      macro += cut == 0;
      require(target_ < to.leaf_count() && macro - 1 < from.macro_types.size, kNoTrees);
      const int from_cut = from.cuts[source_ + 1], to_cut = to.cuts[target_ + 1];
      if (from_cut == to_cut && !converts_) {
        const Index* const sources = &task_.from.cell_nodes[source_++ * size_];
        const Index* const targets = &task_.to.cell_nodes[target_++ * size_];
        for (std::size_t i = 0; i < size_; ++i) to_[targets[i] * stride_] = from_[sources[i] * stride_];
        continue;
      }
      const int level = std::max(cut, std::min(from_cut, to_cut));
      const int type = dimension_ == 3 ? (from.macro_types[macro - 1] + level) % 3 : 0;
      gather(0, level, type);
      scatter(0, level, type);
    }
  }

 private:
  void reserve(std::size_t at, int level) {
    require(level < kDeepest, kNoTrees);
    if (stack_.size() < at + 3 * size_) stack_.resize(2 * (at + 3 * size_));
  }

  double row_times(const LocalMap& map, std::size_t row, std::size_t from) const {
    double sum = 0;
    for (Index k = map.starts[row]; k < map.starts[row + 1]; ++k) sum += map.weights[k] * stack_[from + map.columns[k]];
    return sum;
  }

  void apply(const LocalMap& map, std::size_t from, std::size_t to) {
    for (std::size_t row = 0; row < size_; ++row) stack_[to + row] = row_times(map, row, from);
  }

  // Puts the interpolant on the next source subtree of this level on the stack at `at`.
  void gather(std::size_t at, int level, int type) {
    reserve(at, level);
    require(source_ < task_.from.tree.leaf_count(), kNoTrees);
    if (task_.from.tree.cuts[source_ + 1] <= level) {
      const Index* const nodes = &task_.from.cell_nodes[source_++ * size_];
      for (std::size_t i = 0; i < size_; ++i) stack_[at + i] = from_[nodes[i] * stride_];
      return;
    }
    for (std::size_t child = 1; child <= 2; ++child)
      gather(at + child * size_, level + 1, child_type(dimension_, type));
    apply(task_.maps[4 * type + 2], at + size_, at);
  }

  bool is_leaf(int level) const {
    require(target_ < task_.to.tree.leaf_count(), kNoTrees);
    return task_.to.tree.cuts[target_ + 1] <= level;
  }

  // Hands the polynomial at `at` down to the leaves of the next target subtree of this level.
  void scatter(std::size_t at, int level, int type) {
    if (is_leaf(level)) return store(converts_ ? task_.conversion : task_.maps[4 * type + 3], at);
    for (int child = 0; child < 2; ++child) {
      const LocalMap& map = task_.maps[4 * type + child];
      if (is_leaf(level + 1) && !converts_) {
        store(map, at);
        continue;
      }
      reserve(at, level);
      apply(map, at, at + size_);
      scatter(at + size_, level + 1, child_type(dimension_, type));
    }
  }

  // Like `apply`, into the next target leaf. A node that several leaves share is worked out once.
  void store(const LocalMap& map, std::size_t from) {
    const std::size_t size = task_.to.size;
    const Index* const nodes = &task_.to.cell_nodes[target_++ * size];
    for (std::size_t row = 0; row < size; ++row) {
      if (std::exchange(stored_[nodes[row]], std::uint16_t{1}) == 0)
        to_[nodes[row] * stride_] = row_times(map, row, from);
    }
  }

  const Carriage& task_;
  const int dimension_;
  const std::size_t size_, stride_;
  const bool converts_;
  const double* const from_;
  double* const to_;
  Array<std::uint16_t> stored_;  // not bytes, which the compiler would take for aliases of everything
  std::vector<double> stack_;
  std::size_t source_ = 0, target_ = 0;
};

}  // namespace

void carry(const Carriage& task) {
  for (int component = 0; component < task.components; ++component) Carrier(task, component).run();
}

}  // namespace residua::mesh
