// Finds what has become of sides of the macro mesh. A facet of a cell lies in one of its children or is shared out
// between both, so it is followed down the tree, and subtrees that have no piece of it are skipped.
#include "mesh/forest.h"
#include "mesh/rules.h"

namespace residua::mesh {
namespace {

// Appends the leaves' sides within a facet of the subtree at `leaf`, and returns the next leaf. The last cut is 0.
std::size_t descend(const Tree& tree, std::size_t leaf, int level, int type, int facet, std::vector<Index>& found) {
  require(leaf < tree.leaf_count() && level < kDeepest, "the cuts make no tree");
  const int d = tree.dimension;
  if (facet < 0) {
    for (++leaf; tree.cuts[leaf] > level;) ++leaf;
    return leaf;
  }
  if (tree.cuts[leaf + 1] <= level) {
    found.push_back(static_cast<Index>(leaf * (d + 1) + facet));
    return leaf + 1;
  }
  for (const auto& facets : kRules[d].facet[type]) {
    leaf = descend(tree, leaf, level + 1, child_type(d, type), facets[facet], found);
  }
  return leaf;
}

}  // namespace

std::vector<Index> sides_within(const Tree& tree, Span<const Index> starts, Span<const Index> macro_sides) {
  const int width = tree.dimension + 1;
  std::vector<Index> found;
  for (const Index side : macro_sides) {
    const std::size_t cell = side / width;
    require(side >= 0 && cell < starts.size && cell < tree.macro_types.size, "a side is out of range");
    descend(tree, starts[cell], 0, tree.macro_types[cell], side % width, found);
  }
  return found;
}

}  // namespace residua::mesh
