#include <array>

#include "base/memory.h"
#include "base/parallel.h"
#include "mesh/forest.h"
#include "mesh/rules.h"

namespace residua::mesh {
namespace {

constexpr std::size_t kPiece = 8192;
constexpr const char* kBadLabels = "the refinement edges do not fit together";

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
  Bisector(const Leaves& leaves, Span<const std::int8_t> marks, std::size_t expected) : in_(leaves) {
    const std::size_t count = leaves.leaf_count();
    slots_.reserve(count + expected);
    slots_.resize(count);
    ends_.reserve(expected / d);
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
        slot.mark = marks[leaf];
        slots_[leaf] = slot;
      }
    });
    slots_.back().next = 0;
  }

  bool run(std::size_t limit) {
    Index slot = 0;
    do {
      while (slots_[slot].mark > 0) {
        for (waiting_.assign(1, slot); !waiting_.empty();) {
          if (const Index obstacle = collect(waiting_.back()); obstacle >= 0) {
            waiting_.push_back(obstacle);
            require(waiting_.size() <= slots_.size() + 1, kBadLabels);
            continue;
          }
          if (slots_.size() + patch_.size() > limit) return false;
          bisect_patch();
          waiting_.pop_back();
        }
      }
      slot = slots_[slot].next;
    } while (slot != 0);
    return true;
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
        const Index number = std::min<std::uint32_t>(numbers[vertex], vertex_count);
        *cells++ = numbers[vertex] = number;
        vertex_count += number == vertex_count;
      }
    }
    out.make_vertices(vertex_count);
    const std::size_t pieces = (count + kPiece - 1) / kPiece;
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
    Index slot, across[2];  // the sides beyond its facets 2 and 3
  };

  Index& neighbour(Index side) { return slots_[side >> 2].neighbours[side & 3]; }

  const auto& parents_facets(Index slot) const { return kRule.facet[d == 3 ? (slots_[slot].type + 2) % 3 : 0]; }

  // Gathers the leaves round a refinement edge. Returns one that must be bisected first, or -1.
  Index collect(Index slot) {
    patch_.assign(1, {slot, {}});
    for (int facet = 2; facet <= d; ++facet) {
      Index side = slots_[slot].neighbours[facet];
      while (side >= 0 && side >> 2 != slot) {
        if ((side & 3) < 2) return side >> 2;
        patch_.push_back({side >> 2, {}});
        require(patch_.size() <= slots_.size(), kBadLabels);
        side = d == 2 ? -1 : neighbour(side ^ 1);
      }
      if (side < 0) continue;
      require((side & 3) >= 2, kBadLabels);
      break;
    }
    return -1;
  }

  void bisect_patch() {
    const Slot<d>& first = slots_[patch_[0].slot];
    const auto midpoint = static_cast<Index>(in_.vertex_count() + ends_.size());
    ends_.push_back({first.vertices[0], first.vertices[1]});
    for (Member& member : patch_) {
      for (int f = 2; f <= d; ++f) member.across[f - 2] = slots_[member.slot].neighbours[f];
      split(member.slot, midpoint);
    }
    // The first end of the bisected edge is now this vertex of child 0.
    constexpr int kEnd = d == 2;
    for (const Member& member : patch_) {
      Slot<d>& own = slots_[member.slot];
      const auto& facets = parents_facets(member.slot);
      for (int f = 2; f <= d; ++f) {
        Index halves[2] = {-1, -1};
        bool reversed = false;
        if (const Index side = member.across[f - 2]; side >= 0) {
          require((side & 3) >= 2, kBadLabels);
          const Index other = side >> 2;
          halves[0] = 4 * other + parents_facets(other)[0][side & 3];
          halves[1] = 4 * slots_[other].next + parents_facets(other)[1][side & 3];
          reversed = own.vertices[kEnd] != slots_[other].vertices[kEnd];
        }
        own.neighbours[facets[0][f]] = halves[reversed];
        slots_[own.next].neighbours[facets[1][f]] = halves[!reversed];
      }
    }
  }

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
      const Index beyond = child.neighbours[whole] = parent.neighbours[1 - c];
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
        require(a >= 0 && b >= 0, kBadLabels);
        for (std::size_t k = 0; k < n; ++k) places[to * n + k] = 0.5 * (places[a * n + k] + places[b * n + k]);
      }
    }
    for (Index& vertex : out.macro_vertices) vertex = renumbered(vertex);
  }

  const Leaves in_;
  Array<Slot<d>> slots_;
  Array<std::array<Index, 2>> ends_;  // of each new vertex's edge
  std::vector<Member> patch_;
  std::vector<Index> waiting_;
};

}  // namespace

bool bisect(const Leaves& leaves, Span<const std::int8_t> marks, std::size_t expected, std::size_t limit,
            NewLeaves& out) {
  return with_dimension(leaves.dimension, [&](auto d) {
    Bisector<decltype(d)::value> bisector(leaves, marks, expected);
    if (!bisector.run(limit)) return false;
    bisector.finish(out);
    return true;
  });
}

}  // namespace residua::mesh
