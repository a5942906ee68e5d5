#include <array>

#include "base/parallel.h"
#include "mesh/edge_table.h"
#include "mesh/forest.h"
#include "mesh/rules.h"

namespace residua::mesh {
namespace {

constexpr std::size_t kPiece = 4096;

// What `d` generations make of one cell. core/mesh/forest/uniform.ts describes the fields.
template <int d>
struct Pattern {
  static constexpr int kWidth = d + 1, kPoints = (d + 1) * (d + 2) / 2, kBlock = kWidth << d;

  int ends[kPoints][2] = {}, points[kBlock] = {}, inner[kBlock] = {}, outer[kWidth][4] = {}, anchors[kWidth] = {};
  int midpoints[kWidth] = {};  // in a triangle, the point on each side

  explicit Pattern(int type) {
    // A point is written as the set of the local vertices that it lies between, one bit each.
    std::vector<int> corners;
    for (int i = 0; i < kWidth; ++i) corners.push_back(1 << i);
    for (int generation = 0, own = type; generation < d; ++generation, own = child_type(d, own)) {
      const std::vector<int> parents = std::exchange(corners, {});
      for (auto parent = parents.begin(); parent != parents.end(); parent += kWidth) {
        for (const auto& child : kRules[d].vertex[own]) {
          for (int i = 0; i < kWidth; ++i) {
            corners.push_back(child[i] == kMidpoint ? parent[0] | parent[1] : parent[child[i]]);
          }
        }
      }
    }
    list_points(corners);
    pair_sides(corners, type);
  }

 private:
  void list_points(const std::vector<int>& corners) {
    std::vector<int> met;
    for (int at = 0; at < kBlock; ++at) {
      const int set = corners[at];
      const int point = points[at] = static_cast<int>(std::find(met.begin(), met.end(), set) - met.begin());
      if (point == static_cast<int>(met.size())) met.push_back(set);
      for (int i = 0; i < kWidth; ++i) {
        if (set >> i & 1) ends[point][1] = i;
        if (set >> (d - i) & 1) ends[point][0] = d - i;
        if (set == (7 ^ 1 << i)) midpoints[i] = point;
      }
    }
  }

  void pair_sides(const std::vector<int>& corners, int type) {
    // A side is written as the set of its points.
    int sides[kBlock] = {}, spans[kBlock] = {};
    for (int side = 0; side < kBlock; ++side) {
      for (int at = side - side % kWidth, end = at + kWidth; at < end; ++at) {
        if (at != side) sides[side] |= 1 << corners[at], spans[side] |= corners[at];
      }
    }
    for (int side = 0; side < kBlock; ++side) {
      for (int other = 0; other < kBlock; ++other) {
        if (other != side && sides[other] == sides[side]) inner[side] = other;
      }
    }
    for (int facet = 0; facet < kWidth; ++facet) {
      int own[3] = {facet < 1, 1 + (facet < 2), 2 + (facet < 3)};
      if (d == 3 && facet == 0 && type == 0) std::swap(own[1], own[2]);
      anchors[facet] = own[0];
      const int b = d > 1 ? 1 << own[1] : 0, c = d > 2 ? 1 << own[2] : 0;
      for (int side = 0; side < kBlock; ++side) {
        const auto has = [&](int set) { return sides[side] >> set & 1; };
        if (!(spans[side] >> facet & 1)) outer[facet][(has(b) | has(b | c)) + 2 * has(c)] = side;
      }
    }
  }
};

template <int d>
class Division {
  static constexpr int kWidth = d + 1, kPoints = Pattern<d>::kPoints, kBlock = Pattern<d>::kBlock;

 public:
  Division(const Leaves& leaves, NewLeaves& out) : in_(leaves), out_(out) {}

  void run() {
    const std::size_t cells = in_.leaf_count(), pieces = (cells + kPiece - 1) / kPiece;
    out_.make_leaves(cells << d);
    // Numbering is a job for one thread, so the others do meanwhile what needs no numbers.
    parallel_tasks(pieces + 1, [&](std::size_t task, int) {
      if (task == 0) return number_points();
      for (std::size_t cell = (task - 1) * kPiece; cell < std::min(cells, task * kPiece); ++cell) {
        divide_sides(cell);
        divide_tree(cell);
      }
    });
    out_.make_vertices(count_);
    parallel_for(cells, kPiece, [&](std::size_t begin, std::size_t end) {
      for (std::size_t cell = begin; cell < end; ++cell) {
        const int* const points = pattern(cell).points;
        for (int i = 0; i < kBlock; ++i) out_.cells[cell * kBlock + i] = own_[cell * kPoints + points[i]];
      }
    });
    parallel_for(count_, 4 * kPiece, [&](std::size_t begin, std::size_t end) { place_vertices(begin, end); });
    for (Index& vertex : out_.macro_vertices) vertex = renumbered(vertex);
  }

 private:
  const Pattern<d>& pattern(std::size_t cell) const { return patterns_[d == 3 && in_.types[cell] > 0]; }

  Index renumbered(Index vertex) const { return vertex < 0 ? -1 : numbers_[vertex]; }

  void number_points() {
    const std::size_t cells = in_.leaf_count();
    own_.resize(cells * kPoints);
    numbers_.assign(in_.vertex_count(), -1);
    ends_.resize(in_.vertex_count() + cells * (d == 1 ? 1 : 2) + kPoints + 1);
    EdgeTable edges(d == 3 ? in_.vertex_count() : 0, d == 3 ? cells * 3 / 2 : 0);
    Index* const numbers = numbers_.data();
    Index count = 0;
    for (std::size_t cell = 0; cell < cells; ++cell) {
      if (ends_.size() <= static_cast<std::size_t>(count) + kPoints) ends_.resize(2 * ends_.size());
      std::array<Index, 2>* const ends = ends_.data();
      const Index* const corners = &in_.cells[cell * kWidth];
      const Pattern<d>& own = pattern(cell);
      for (int point = 0; point < kPoints; ++point) {
        const int i = own.ends[point][0], j = own.ends[point][1];
        const Index a = std::min(corners[i], corners[j]), b = std::max(corners[i], corners[j]);
        Index number = count;
        ends[count] = {a, b};
        if (i == j) {
          number = numbers[a] = std::min<std::uint32_t>(numbers[a], count);
        } else if constexpr (d == 3) {
          number = edges.find(a, b, count);
        } else if constexpr (d == 2) {
          // The neighbour has the same midpoint, unless it is glued on.
          const std::uint32_t side = in_.neighbours[3 * cell + 3 - i - j];
          const Index known = side < 3 * cell ? own_[side / 3 * kPoints + own.midpoints[side % 3]] : count;
          number = ends[known][0] == a && ends[known][1] == b ? known : count;
        }
        own_[cell * kPoints + point] = number;
        count += number == count;
      }
    }
    count_ = count;
  }

  void divide_sides(std::size_t cell) {
    const Pattern<d>& own = pattern(cell);
    const auto first = static_cast<Index>(cell * kBlock);
    Index* const out = &out_.neighbours[first];
    for (int i = 0; i < kBlock; ++i) out[i] = first + own.inner[i];
    for (int f = 0; f < kWidth; ++f) {
      const Index side = in_.neighbours[cell * kWidth + f];
      const Index other = std::max(side, 0) / kWidth, facet = std::max(side, 0) % kWidth;
      const Pattern<d>& beyond = pattern(other);
      const bool flip =
          d > 1 && in_.cells[cell * kWidth + own.anchors[f]] != in_.cells[other * kWidth + beyond.anchors[facet]];
      for (int piece = 0; piece < 1 << (d - 1); ++piece) {
        out[own.outer[f][piece]] = side < 0 ? -1 : other * kBlock + beyond.outer[facet][piece ^ flip];
      }
    }
  }

  void divide_tree(std::size_t cell) {
    const int deepest = std::max(in_.cuts[cell], in_.cuts[cell + 1]) + d;
    std::uint16_t* const cuts = &out_.cuts[cell << d];
    cuts[0] = in_.cuts[cell];
    for (int k = 1; k < 1 << d; ++k) cuts[k] = static_cast<std::uint16_t>(deepest - (k & 1 ? 0 : k & 2 ? 1 : 2));
    if (d == 3) std::fill_n(&out_.types[8 * cell], 8, in_.types[cell] > 0);
  }

  void place_vertices(std::size_t begin, std::size_t end) {
    const std::size_t n = in_.world_dimension;
    const double* const from = in_.coordinates.data;
    for (std::size_t vertex = begin; vertex < end; ++vertex) {
      const Index* const ends = ends_[vertex].data();
      const std::size_t a = ends[0], b = ends[1];
      // An old vertex is its own midpoint. Halving first cannot overflow, and changes no digit.
      for (std::size_t k = 0; k < n; ++k)
        out_.coordinates[vertex * n + k] = 0.5 * from[a * n + k] + 0.5 * from[b * n + k];
      const Index* const choice[] = {ends, &in_.parents[2 * a]};
      for (int i = 0; i < 2; ++i) out_.parents[2 * vertex + i] = renumbered(choice[a == b][i]);
    }
  }

  const Leaves in_;
  NewLeaves& out_;
  const Pattern<d> patterns_[2] = {Pattern<d>(0), Pattern<d>(d == 3)};
  Array<Index> own_, numbers_;        // the new number of each cell's points, and of each old vertex
  Array<std::array<Index, 2>> ends_;  // per new vertex, the old ones that it lies between
  std::size_t count_ = 0;
};

}  // namespace

void halve_every_edge(const Leaves& leaves, NewLeaves& out) {
  with_dimension(leaves.dimension, [&](auto d) { Division<decltype(d)::value>(leaves, out).run(); });
}

}  // namespace residua::mesh
