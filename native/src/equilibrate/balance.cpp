// Puts every cell in balance, by lowest-order flux problems on vertex patches (Braess and Schoeberl, Equilibrated
// residual error estimator for edge elements, Math. Comp., 2008).
//
// Once the jumps are shared out, each cell has a defect: the net flux that it still lacks. The hat functions split it
// among the cell's corners. Round a vertex that is not on the Dirichlet boundary these parts add up to the residual of
// its hat function, which is 0 for Galerkin's solution. So they can be settled within the patch, by fluxes through the
// sides that hold the vertex.
//
// With a diagonal mass matrix, the smallest such fluxes are the currents in a network. Its nodes are the cells, a side
// has the conductance c = 1 / (r + r') from the resistances of its two cells, and the Dirichlet boundary is the ground:
//
//   sum over the sides of cell K of c (p_K - p_beyond) = the defect of K's corner.
//
// The elimination is that of Grassmann, Taksar and Heyman (Operations Research, 1985), which takes no differences.
#include <cmath>
#include <vector>

#include "base/parallel.h"
#include "equilibrate/cells.h"

namespace residua::equilibrate {
namespace {

// A corner is cell * (D + 1) + place, like a side. Each belongs to one patch, so patches never write to the same place.
template <int D>
class Patches {
 public:
  static constexpr int N = D + 1;

  // `values` holds what must flow out of each corner, and receives the potential that drives it.
  Patches(const Cells<D>& cells, const Array<double>& conductance, Array<Index>& position, Array<double>& values)
      : cells_(cells), conductance_(conductance), position_(position), values_(values) {}

  void solve(Index seed) {
    const std::size_t band = collect(seed), size = corners_.size();
    // Row i holds the conductance to the ground, then those to the next `band` cells.
    rows_.assign(size * (band + 1), 0.0);
    for (const Link& link : links_) rows_[link.from * (band + 1) + (link.to - link.from)] += link.conductance;
    loads_.resize(size);
    for (std::size_t i = 0; i < size; ++i) loads_[i] = values_[corners_[i]];
    // Pivots are sums of conductances, so that nothing cancels whatever the contrast.
    for (std::size_t i = 0; i < size; ++i) {
      double* row = &rows_[i * (band + 1)];
      const std::size_t reach = reaches_[i] - i;
      double pivot = 0;
      for (std::size_t k = 0; k <= reach; ++k) pivot += row[k];
      // A patch without a ground ends with the pivot 0. Its last potential is set to 0, and `drain` takes any rest.
      const double inverse = pivot > 0 ? 1 / pivot : 0;
      for (std::size_t k = 1; k <= reach; ++k) {
        const double part = row[k] * inverse;
        double* later = row + k * (band + 1);
        later[0] += part * row[0];
        for (std::size_t j = k + 1; j <= reach; ++j) later[j - k] += part * row[j];
        loads_[i + k] += part * loads_[i];
        row[k] = part;
      }
      loads_[i] *= inverse;
    }
    for (std::size_t i = size; i-- > 0;) {
      double sum = loads_[i];
      for (std::size_t k = 1; i + k <= reaches_[i]; ++k) sum += rows_[i * (band + 1) + k] * loads_[i + k];
      values_[corners_[i]] = loads_[i] = sum;
    }
  }

 private:
  struct Link {
    std::size_t from, to;  // equal for a Dirichlet side
    double conductance;
  };

  // Walks round the vertex breadth first, which keeps the band narrow. Returns its width.
  std::size_t collect(Index seed) {
    corners_.assign(1, seed);
    links_.clear();
    reaches_.clear();
    position_[seed] = 0;
    std::size_t band = 0;
    for (std::size_t i = 0; i < corners_.size(); ++i) {
      const int place = corners_[i] % N;
      const Index first = corners_[i] - place;
      for (int k = 0; k < D; ++k) {
        const int facet = k + (k >= place), on_side = place - (place > facet);
        const Index other = cells_.across[first + facet];
        if (other == kDirichlet) links_.push_back({i, i, conductance_[first + facet]});
        if (other < 0) continue;
        const int beyond = other % N;
        const Index corner = other - beyond + on_side + (on_side >= beyond);
        if (position_[corner] < 0) {
          position_[corner] = static_cast<Index>(corners_.size());
          corners_.push_back(corner);
        }
        const std::size_t to = position_[corner];
        if (to > i) links_.push_back({i, to, conductance_[first + facet]});
      }
      reaches_.push_back(corners_.size() - 1);
      band = std::max(band, corners_.size() - 1 - i);
    }
    return band;
  }

  const Cells<D>& cells_;
  const Array<double>& conductance_;
  Array<Index>& position_;
  Array<double>& values_;
  std::vector<Index> corners_;
  std::vector<std::size_t> reaches_;
  std::vector<Link> links_;
  std::vector<double> rows_, loads_;
};

// Shares the jumps between the cells, and finds what each corner's hat function then leaves unbalanced.
template <int D>
void weigh_defects(const Cells<D>& cells, std::size_t cell, double* totals, double* conductance, double* defects) {
  constexpr int N = D + 1;
  const Tables& tables = cells.task.tables;
  for (int a = 0; a < N; ++a) {
    defects[a] = 0;
    for (int m = 0; m < N; ++m) defects[a] -= tables.cell_hats[a * N + m] * cells.residual[cell * tables.modes + m];
  }
  for (int i = 0; i < N; ++i) {
    const std::size_t side = cell * N + i;
    const Index other = cells.across[side];
    conductance[i] = other <= kNatural ? 0 : 1 / (cells.resistance[side] + (other < 0 ? 0 : cells.resistance[other]));
    const double share = cells.share(side);
    for (int m = 0; m < D; ++m) {
      const double moment = share * cells.mismatch(side, m);
      if (m == 0) totals[i] = moment;
      for (int k = 0; k < D; ++k) defects[k + (k >= i)] -= tables.side_hats[k * D + m] * moment;
    }
  }
}

// A solution that is not exactly Galerkin's leaves a rest in each patch. It is carried to the Dirichlet boundary along
// a spanning tree of the cells. A piece of the mesh without such a boundary has its mean taken off the source.
template <int D>
void drain(const Cells<D>& cells, Array<double>& rest, Array<double>& totals) {
  constexpr int N = D + 1;
  constexpr Index kUnseen = -1, kRoot = -2;
  Array<Index> outlet(cells.count, kUnseen), queue(cells.count);
  std::size_t head = 0, tail = 0;
  const auto reach = [&](std::size_t cell, Index side) {
    if (outlet[cell] != kUnseen) return;
    outlet[cell] = side;
    queue[tail++] = static_cast<Index>(cell);
  };
  const auto spread = [&] {
    for (; head < tail; ++head) {
      for (int i = 0; i < N; ++i) {
        const Index other = cells.across[static_cast<std::size_t>(queue[head]) * N + i];
        if (other >= 0) reach(other / N, other);
      }
    }
  };
  for (std::size_t side = 0; side < cells.across.size(); ++side) {
    if (cells.across[side] == kDirichlet) reach(side / N, static_cast<Index>(side));
  }
  spread();
  for (std::size_t cell = 0; tail < cells.count; ++cell) {
    const std::size_t first = tail;
    reach(cell, kRoot);
    spread();
    double sum = 0, size = 0;
    for (std::size_t i = first; i < tail; ++i) sum += rest[queue[i]], size += std::abs(cells.volume[queue[i]]);
    for (std::size_t i = first; i < tail; ++i) rest[queue[i]] -= sum * std::abs(cells.volume[queue[i]]) / size;
  }
  // From the leaves to the roots, each cell passes on its own rest and all that it has received.
  while (tail-- > 0) {
    const Index cell = queue[tail], side = outlet[cell];
    if (side == kRoot) continue;
    totals[side] += rest[cell];
    const Index other = cells.across[side];
    if (other < 0) continue;
    totals[other] -= rest[cell];
    rest[other / N] += rest[cell];
  }
}

}  // namespace

template <int D>
Array<double> balance(const Cells<D>& cells) {
  constexpr int N = D + 1;
  const std::size_t corners = cells.count * N;
  Array<double> totals(corners), conductance(corners), values(corners), rest(cells.count);
  Array<Index> position(corners, -1), seeds(cells.task.vertex_count, -1);
  parallel_for(cells.count, 2048, [&](std::size_t begin, std::size_t end) {
    for (std::size_t c = begin; c < end; ++c) {
      weigh_defects(cells, c, &totals[c * N], &conductance[c * N], &values[c * N]);
    }
  });
  for (std::size_t corner = 0; corner < corners; ++corner) seeds[cells.vertices[corner]] = static_cast<Index>(corner);
  parallel_for(corners, 8192, [&](std::size_t begin, std::size_t end) {
    Patches<D> patches(cells, conductance, position, values);
    for (auto corner = static_cast<Index>(begin); corner < static_cast<Index>(end); ++corner) {
      if (seeds[cells.vertices[corner]] == corner) patches.solve(corner);
    }
  });
  // Where cells meet in a vertex or an edge only, that vertex has further patches.
  Patches<D> further(cells, conductance, position, values);
  for (std::size_t corner = 0; corner < corners; ++corner) {
    if (position[corner] < 0) further.solve(static_cast<Index>(corner));
  }

  // A side lies in the patches of its D vertices, and carries the sum of their currents.
  const auto potential = [&](std::size_t side) {
    const int facet = static_cast<int>(side % N);
    double sum = 0;
    for (int k = 0; k < D; ++k) sum += values[side - facet + k + (k >= facet)];
    return sum;
  };
  parallel_for(cells.count, 2048, [&](std::size_t begin, std::size_t end) {
    for (std::size_t cell = begin; cell < end; ++cell) {
      rest[cell] = -cells.residual[cell * cells.task.tables.modes];
      for (std::size_t side = cell * N; side < (cell + 1) * N; ++side) {
        const Index other = cells.across[side];
        totals[side] += conductance[side] * (potential(side) - (other < 0 ? 0 : potential(other)));
        rest[cell] -= totals[side];
      }
    }
  });
  drain(cells, rest, totals);
  return totals;
}

template Array<double> balance(const Cells<1>&);
template Array<double> balance(const Cells<2>&);
template Array<double> balance(const Cells<3>&);

}  // namespace residua::equilibrate
