// Conforming refinement by recursive bisection (Kossaczky, "A recursive approach to local mesh refinement in two and
// three dimensions", J. Comput. Appl. Math. 55, 1994). rules.h says how one cell is cut.
//
//   bisect(T):  while a leaf round the refinement edge of T has another refinement edge, bisect that leaf;
//               then cut all leaves round the edge, the patch, at once.
//
// No vertex ever hangs, so there is no separate pass for the closure: the forced bisections are the closure. It is the
// coarsest one, and over a whole run it adds at most a constant times the marked cells if the macro mesh is suitably
// labelled (Stevenson, Math. Comp. 77, 2008).
//
// Facets 2 and 3 hold the refinement edge. Both cells on a facet bisect it alike, so a neighbour across one of them has
// the same refinement edge exactly when its own facet is 2 or 3. Patches are thus found without looking at vertices,
// and pass through periodic walls as through any other facet.
#include <algorithm>
#include <array>
#include <vector>

#include "base/memory.h"
#include "base/parallel.h"
#include "mesh/forest.h"
#include "mesh/rules.h"

namespace residua::mesh {
namespace {

constexpr std::size_t kPiece = 8192;
constexpr const char* kBadSides = "the neighbours do not fit the cells";

using Edge = std::array<Index, 2>;

// The ends of an edge on a periodic wall, and then their images on the wall that it is glued to.
using GluedEdge = std::array<Index, 4>;

// All of them, in both directions and from both walls, sorted.
std::vector<GluedEdge> list_glued_edges(Span<const Index> glued, std::size_t d) {
  std::vector<GluedEdge> edges;
  for (std::size_t first = 0; first + 2 * d <= glued.size; first += 2 * d) {
    for (std::size_t i = first; i < first + d; ++i) {
      for (std::size_t j = first; j < first + d; ++j) {
        if (i == j) continue;
        edges.push_back({glued[i], glued[j], glued[i + d], glued[j + d]});
        edges.push_back({glued[i + d], glued[j + d], glued[i], glued[j]});
      }
    }
  }
  std::sort(edges.begin(), edges.end());
  return edges;
}

// A leaf. Child 0 keeps its parent's slot. A side is 4 * slot + facet, and slots are linked depth first in a ring.
template <int d>
struct Slot {
  Index vertices[d + 1], neighbours[d + 1];
  Index next;
  std::uint16_t cut;
  std::uint8_t type;
  std::int8_t mark;
};

template <int d>
class Bisector {
  static constexpr int kWidth = d + 1;
  static constexpr const Rule& kRule = kRules[d];

 public:
  Bisector(const Leaves& leaves, const Bisection& task) : in_(leaves), glued_edges_(list_glued_edges(task.glued, d)) {
    const std::size_t count = leaves.leaf_count();
    slots_.reserve(count + task.expected);
    slots_.resize(count);
    ends_.reserve(task.expected / d);
    parallel_for(count, kPiece, [&](std::size_t begin, std::size_t end) {
      for (std::size_t leaf = begin; leaf < end; ++leaf) {
        Slot<d> slot;
        for (int i = 0; i < kWidth; ++i) {
          const Index side = leaves.neighbours[leaf * kWidth + i];
          slot.vertices[i] = leaves.cells[leaf * kWidth + i];
          slot.neighbours[i] = side < 0 ? -1 : side / kWidth * 4 + side % kWidth;
        }
        slot.next = static_cast<Index>(leaf + 1);
        slot.cut = leaves.cuts[leaf];
        slot.type = static_cast<std::uint8_t>(leaves.type(leaf));
        slot.mark = task.marks[leaf];
        slots_[leaf] = slot;
      }
    });
    slots_.back().next = 0;
  }

  // Each leaf in `waiting_` waits for the next. If there are more of them than leaves, they wait in a ring.
  Outcome run(std::size_t limit) {
    Index slot = 0;
    do {
      while (slots_[slot].mark > 0) {
        for (waiting_.assign(1, slot); !waiting_.empty();) {
          if (const Index obstacle = collect(waiting_.back()); obstacle >= 0) {
            waiting_.push_back(obstacle);
            if (waiting_.size() > slots_.size()) return Outcome::kBadLabelling;
            continue;
          }
          if (slots_.size() + patch_.size() > limit) return Outcome::kTooManyLeaves;
          bisect_patch();
          waiting_.pop_back();
        }
      }
      slot = slots_[slot].next;
    } while (slot != 0);
    return Outcome::kDone;
  }

  // The leaves in depth-first order, with the vertices numbered as the leaves first meet them.
  void finish(NewLeaves& out) {
    const std::size_t count = slots_.size();
    out.make_leaves(count);
    Array<Index> leaf_of(count), numbers(in_.vertex_count() + ends_.size(), -1);
    Index vertex_count = 0;
    Index* cells = out.cells.data;
    for (Index leaf = 0, slot = 0; leaf < static_cast<Index>(count); ++leaf, slot = slots_[slot].next) {
      leaf_of[slot] = leaf;
      for (const Index vertex : slots_[slot].vertices) {
        *cells++ = number_once(numbers[vertex], vertex_count);
      }
    }
    out.make_vertices(vertex_count);
    const std::size_t pieces = (count + kPiece - 1) / kPiece;
    // Vertices must be placed in the order of their age, so one thread does that while the others write the leaves.
    parallel_tasks(pieces + 1, [&](std::size_t task, int) {
      if (task == 0) return place_vertices(numbers, out);
      for (std::size_t index = (task - 1) * kPiece; index < std::min(count, task * kPiece); ++index) {
        const Slot<d> slot = slots_[index];
        const std::size_t leaf = leaf_of[index];
        for (int i = 0; i < kWidth; ++i) {
          const Index side = slot.neighbours[i];
          out.neighbours[leaf * kWidth + i] = side < 0 ? -1 : leaf_of[side >> 2] * kWidth + (side & 3);
        }
        out.cuts[leaf] = slot.cut;
        if (d == 3) out.types[leaf] = slot.type;
      }
    });
  }

 private:
  struct Member {
    Index slot;
    Index across[2] = {};  // the sides beyond its facets 2 and 3
  };

  Index& neighbour(Index side) { return slots_[side >> 2].neighbours[side & 3]; }

  // By child, the facets that lie in each facet of this leaf's parent.
  const auto& parents_facets(Index slot) const { return kRule.facet[d == 3 ? (slots_[slot].type + 2) % 3 : 0]; }

  // Gathers the leaves round a refinement edge. Returns one that must be bisected first, or -1.
  // The walk leaves by facet 2, and if it meets the boundary before it has come round, again by facet 3.
  Index collect(Index slot) {
    patch_.assign(1, {slot});
    for (int facet = 2; facet <= d; ++facet) {
      Index side = slots_[slot].neighbours[facet];
      while (side >= 0 && side >> 2 != slot) {
        if ((side & 3) < 2) return side >> 2;
        patch_.push_back({side >> 2});
        require(patch_.size() <= slots_.size(), kBadSides);
        side = d == 2 ? -1 : neighbour(side ^ 1);
      }
      if (side < 0) continue;
      // In a very coarse periodic mesh the ring can come back to another edge of the leaf, which then waits for itself.
      if ((side & 3) < 2) return slot;
      break;
    }
    return -1;
  }

  Edge refinement_edge(Index slot) const { return {slots_[slot].vertices[0], slots_[slot].vertices[1]}; }

  // The refinement edge that this child 0 and its sibling were cut from. Each holds one end.
  Edge bisected_edge(Index slot) const {
    return {slots_[slot].vertices[kRule.shared[0]], slots_[slots_[slot].next].vertices[kRule.shared[1]]};
  }

  // A patch has one new vertex, or one for each copy of its edge on periodic walls. Its own start at `first_new`.
  Index midpoint(Edge edge, std::size_t first_new) {
    const auto is_same = [&](Edge other) {
      return (other[0] == edge[0] && other[1] == edge[1]) || (other[0] == edge[1] && other[1] == edge[0]);
    };
    std::size_t at = first_new;
    while (at < ends_.size() && !is_same(ends_[at])) ++at;
    if (at == ends_.size()) ends_.push_back(edge);
    return static_cast<Index>(in_.vertex_count() + at);
  }

  // Whether two neighbours see their common edge in opposite directions.
  bool run_opposite(Edge own, Edge other) const {
    const auto [a, b] = own;
    const auto [p, q] = other;
    if (glued_edges_.empty() || (a == p && b == q) || (a == q && b == p)) return a != p;
    // The edges are glued. The copies of a new vertex are made together, so the newer ends belong together.
    if (static_cast<std::size_t>(std::max(a, b)) >= in_.vertex_count()) return (a < b) != (p < q);
    return !std::binary_search(glued_edges_.begin(), glued_edges_.end(), GluedEdge{a, b, p, q});
  }

  void bisect_patch() {
    const std::size_t first_new = ends_.size();
    for (Member& member : patch_) {
      for (int f = 2; f <= d; ++f) member.across[f - 2] = slots_[member.slot].neighbours[f];
      split(member.slot, midpoint(refinement_edge(member.slot), first_new));
    }
    // Every facet that held the edge is now two, and each half faces a half of the neighbour's.
    for (const Member& member : patch_) {
      Slot<d>& own = slots_[member.slot];
      const auto& facets = parents_facets(member.slot);
      for (int f = 2; f <= d; ++f) {
        Index halves[2] = {-1, -1};
        bool reversed = false;
        if (const Index side = member.across[f - 2]; side >= 0) {
          require((side & 3) >= 2, kBadSides);
          const Index other = side >> 2;
          halves[0] = 4 * other + parents_facets(other)[0][side & 3];
          halves[1] = 4 * slots_[other].next + parents_facets(other)[1][side & 3];
          reversed = run_opposite(bisected_edge(member.slot), bisected_edge(other));
        }
        own.neighbours[facets[0][f]] = halves[reversed];
        slots_[own.next].neighbours[facets[1][f]] = halves[!reversed];
      }
    }
  }

  // Makes the two children, and joins them to each other and to what lies beyond the facets that stay whole.
  void split(Index slot, Index midpoint) {
    const auto second = static_cast<Index>(slots_.size());
    const Slot<d> parent = slots_[slot];
    slots_.push_back(parent);
    Index corners[kMidpoint + 1];
    std::copy_n(parent.vertices, kWidth, corners);
    corners[kMidpoint] = midpoint;
    const Index children[] = {slot, second};
    for (int c = 0; c < 2; ++c) {
      Slot<d>& child = slots_[children[c]];
      for (int i = 0; i < kWidth; ++i) child.vertices[i] = corners[kRule.vertex[parent.type][c][i]];
      const int whole = kRule.facet[parent.type][c][1 - c];
      Index beyond = parent.neighbours[1 - c];
      // If the parent's facets 0 and 1 are glued to each other, the sibling lies beyond.
      if (beyond == 4 * slot + c) beyond = 4 * children[1 - c] + kRule.facet[parent.type][1 - c][c];
      child.neighbours[whole] = beyond;
      if (beyond >= 0) neighbour(beyond) = 4 * children[c] + whole;
      child.neighbours[kRule.shared[c]] = 4 * children[1 - c] + kRule.shared[1 - c];
      child.type = static_cast<std::uint8_t>(child_type(d, parent.type));
      child.mark = static_cast<std::int8_t>(std::max(0, parent.mark - 1));
    }
    slots_[slot].next = second;
    slots_[second].cut = static_cast<std::uint16_t>(std::max(parent.cut, slots_[parent.next].cut) + 1);
  }

  // A new vertex is younger than the ends of its edge, so they have their places by then.
  void place_vertices(const Array<Index>& numbers, NewLeaves& out) const {
    const std::size_t n = in_.world_dimension, old = in_.vertex_count();
    const auto renumbered = [&](Index vertex) { return vertex < 0 ? -1 : numbers[vertex]; };
    double* const places = out.coordinates.data;
    for (std::size_t vertex = 0; vertex < numbers.size(); ++vertex) {
      if (numbers[vertex] < 0) continue;
      const std::size_t to = numbers[vertex];
      const Index* const ends = vertex < old ? &in_.parents[2 * vertex] : ends_[vertex - old].data();
      const Index a = out.parents[2 * to] = renumbered(ends[0]), b = out.parents[2 * to + 1] = renumbered(ends[1]);
      if (vertex < old) {
        for (std::size_t k = 0; k < n; ++k) places[to * n + k] = in_.coordinates[vertex * n + k];
      } else {
        require(a >= 0 && b >= 0, kBadSides);
        for (std::size_t k = 0; k < n; ++k) places[to * n + k] = 0.5 * (places[a * n + k] + places[b * n + k]);
      }
    }
    for (Index& vertex : out.macro_vertices) vertex = renumbered(vertex);
  }

  const Leaves in_;
  const std::vector<GluedEdge> glued_edges_;
  Array<Slot<d>> slots_;
  Array<Edge> ends_;  // of each new vertex's edge
  std::vector<Member> patch_;
  std::vector<Index> waiting_;
};

}  // namespace

Outcome bisect(const Leaves& leaves, const Bisection& task, NewLeaves& out) {
  return with_dimension(leaves.dimension, [&](auto d) {
    Bisector<decltype(d)::value> bisector(leaves, task);
    const Outcome outcome = bisector.run(task.limit);
    if (outcome == Outcome::kDone) bisector.finish(out);
    return outcome;
  });
}

}  // namespace residua::mesh
