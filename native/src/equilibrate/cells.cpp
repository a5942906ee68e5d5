// The geometry of the cells and the residuals of the solution, as moments against orthonormal polynomials. Piola's map
// tau = J tau' / |K| takes a field on the reference cell to one with the same fluxes through the sides, and
//
//   ||A^(-1/2) tau||_K^2 = the mean of tau' . M tau',   with the metric M = J^T A^-1 J / |K|
//
// (Boffi, Brezzi and Fortin, Mixed Finite Element Methods and Applications, 2013). So a cell enters the rest of the
// work through M alone. The flux A grad u_h is M^-1 times the reference gradient.
#include "equilibrate/cells.h"

#include <atomic>
#include <cmath>
#include <vector>

#include "base/parallel.h"

namespace residua::equilibrate {
namespace {

// An order lists a cell's local vertices by rising number, two bits each.
int local_at(std::uint8_t order, int place) { return order >> 2 * place & 3; }

int place_of(std::uint8_t order, int local) {
  int place = 0;
  while (local_at(order, place) != local) ++place;
  return place;
}

template <int N>
std::uint8_t sort_vertices(const Index* given, Index* sorted) {
  int order = 0;
  for (int i = 0; i < N; ++i) {
    int place = 0;
    for (int j = 0; j < N; ++j) place += j < i ? given[j] <= given[i] : given[j] < given[i];
    sorted[place] = given[i];
    order |= i << 2 * place;
  }
  return static_cast<std::uint8_t>(order);
}

// Writes the adjugate and the determinant.
template <int D>
void adjugate(const Lanes (&m)[D][D], Lanes (&out)[D][D], Lanes& determinant) {
  for (int a = 0; a < D; ++a) {
    for (int b = 0; b < D; ++b) {
      for (int l = 0; l < kLanes; ++l) {
        if constexpr (D == 1) out[a][b][l] = 1;
        if constexpr (D == 2) out[a][b][l] = a == b ? m[1 - a][1 - a][l] : -m[a][b][l];
        if constexpr (D == 3) {
          const int i = (b + 1) % 3, j = (b + 2) % 3, p = (a + 1) % 3, q = (a + 2) % 3;
          out[a][b][l] = m[i][p][l] * m[j][q][l] - m[i][q][l] * m[j][p][l];
        }
      }
    }
  }
  determinant = {};
  for (int a = 0; a < D; ++a) {
    for (int l = 0; l < kLanes; ++l) determinant[l] += m[0][a][l] * out[a][0][l];
  }
}

// out = scale * rows * middle * rows^T.
template <int D>
void sandwich(const Lanes (&rows)[D][D], const Lanes (&middle)[D][D], const Lanes& scale, Lanes* out) {
  for (int a = 0; a < D; ++a) {
    for (int b = 0; b <= a; ++b) {
      for (int l = 0; l < kLanes; ++l) {
        double sum = 0;
        for (int i = 0; i < D; ++i) {
          for (int j = 0; j < D; ++j) sum += rows[a][i][l] * middle[i][j][l] * rows[b][j][l];
        }
        out[packed(a, b)][l] = scale[l] * sum;
      }
    }
  }
}

}  // namespace

// Also leaves the inverse of the metric, which turns a reference gradient into a reference flux.
template <int D>
bool Cells<D>::measure(std::size_t batch, Lanes* inverse) {
  Lanes jacobian[D][D], edges[D][D], diffusion[D][D];
  const std::size_t stride = task.diffusion.size == D * D ? 0 : D * D;
  for (int l = 0; l < kLanes; ++l) {
    const std::size_t cell = cell_at(batch, l);
    const auto x = [&](int corner, int axis) {
      return task.coordinates[static_cast<std::size_t>(vertices[cell * kCorners + corner]) * D + axis];
    };
    for (int a = 0; a < D; ++a) {
      for (int i = 0; i < D; ++i) {
        jacobian[i][a][l] = edges[a][i][l] = x(a + 1, i) - x(0, i);
        diffusion[a][i][l] = task.diffusion[cell * stride + a * D + i];
      }
    }
  }
  Lanes slopes[D][D], cofactors[D][D], determinant, strength, to_metric, to_inverse;
  adjugate<D>(jacobian, slopes, determinant);
  adjugate<D>(diffusion, cofactors, strength);
  constexpr double kShare = D == 3 ? 1.0 / 6 : 1.0 / D;
  bool sound = true;
  for (int l = 0; l < kLanes; ++l) {
    const double size = std::abs(determinant[l]);
    to_metric[l] = 1 / (kShare * size * strength[l]);
    to_inverse[l] = kShare / size;
    // A is positive definite if its leading minors are positive.
    sound &= size > 0 && strength[l] > 0 && diffusion[0][0][l] > 0 && cofactors[D - 1][D - 1][l] > 0;
    volume[cell_at(batch, l)] = kShare * determinant[l];
  }
  Lanes* own = &metric[batch * kEntries];
  sandwich<D>(edges, cofactors, to_metric, own);
  sandwich<D>(slopes, diffusion, to_inverse, inverse);
  // A unit flux through side i is the field x less vertex i, up to a factor. Its value at the centre stands for it.
  for (int i = 0; i < kCorners; ++i) {
    Lanes sum = {};
    for (int a = 0; a < D; ++a) {
      for (int b = 0; b < D; ++b) {
        const double weight = (1.0 / kCorners - (a + 1 == i)) * (1.0 / kCorners - (b + 1 == i));
        for (int l = 0; l < kLanes; ++l) sum[l] += weight * own[packed(a, b)][l];
      }
    }
    for (int l = 0; l < kLanes; ++l) resistance[cell_at(batch, l) * kCorners + i] = sum[l];
  }
  return sound;
}

// The moments of A grad u_h on the sides, and of f + div(A grad u_h) in the cells.
template <int D>
void Cells<D>::take_moments(std::size_t batch, const std::uint8_t* orders, const Lanes* inverse, Lanes* work) {
  const Tables& tables = task.tables;
  const int modes = tables.modes, on_sides = tables.side_moments(), slopes = D * tables.lower_modes;
  Lanes *nodal = work, *source = nodal + modes, *field = source + modes, *moments = field + slopes;
  for (int l = 0; l < kLanes; ++l) {
    const std::size_t cell = cell_at(batch, l);
    const Index *order = &tables.node_orders[(orders[cell] & 63) * modes], *nodes = &task.cell_nodes[cell * modes];
    // Differences keep their digits on a tiny cell.
    const double base = task.values[nodes[0]], size = std::abs(volume[cell]);
    for (int i = 0; i < modes; ++i) nodal[i][l] = task.values[nodes[order[i]]] - base;
    if (task.source.empty()) continue;
    for (int i = 0; i < modes; ++i) source[i][l] = size * task.source[cell * modes + order[i]];
  }
  multiply(tables.gradient.data, slopes, modes, nodal, field);
  apply_metric<D>(inverse, tables.lower_modes, field);
  multiply(tables.moments.data, on_sides + modes, slopes, field, moments);
  for (int m = 0; m < modes && !task.source.empty(); ++m) {
    integrate::combine<true>(&tables.nodal_moments[m * modes], source, modes, moments[on_sides + m]);
  }
  for (int l = 0; l < kLanes; ++l) {
    const std::size_t cell = cell_at(batch, l);
    for (int k = 0; k < on_sides; ++k) flux[cell * on_sides + k] = moments[k][l];
    for (int m = 0; m < modes; ++m) residual[cell * modes + m] = moments[on_sides + m][l];
  }
}

// Finds the side across from each side. Two cells that lie on the same hand of their common side overlap.
template <int D>
void Cells<D>::connect(const Array<std::uint8_t>& orders) {
  const auto sorted = [&](Index side) {
    return side / kCorners * kCorners + place_of(orders[side / kCorners], side % kCorners);
  };
  const auto turn = [&](Index side) { return (volume[side / kCorners] > 0) == (side % kCorners % 2 == 0); };
  std::atomic<bool> overlap{false};
  parallel_for(count, 4096, [&](std::size_t begin, std::size_t end) {
    for (std::size_t cell = begin; cell < end; ++cell) {
      for (int i = 0; i < kCorners; ++i) {
        const Index side = static_cast<Index>(cell * kCorners + i);
        const Index given = task.neighbours[cell * kCorners + local_at(orders[cell], i)];
        const Index other = across[side] = given < 0 ? kDirichlet : sorted(given);
        if (other < side) continue;
        for (int k = 0; k < D; ++k) {
          const int beyond = other % kCorners;
          require(vertices[side - i + k + (k >= i)] == vertices[other - beyond + k + (k >= beyond)],
                  "neighbours must share their side's vertices");
        }
        if (turn(side) == turn(other)) overlap = true;
      }
    }
  });
  for (std::size_t i = 0; i < task.natural_sides.size; ++i) {
    across[sorted(task.natural_sides[i])] = kNatural - static_cast<Index>(i);
  }
  fit = !overlap;
}

template <int D>
Cells<D>::Cells(const Task& given)
    : task(given),
      count(task.cell_count),
      batches((count + kLanes - 1) / kLanes),
      vertices(count * kCorners),
      across(count * kCorners),
      volume(count),
      metric(batches * kEntries),
      resistance(count * kCorners),
      flux(count * task.tables.side_moments()),
      residual(count * task.tables.modes) {
  Array<std::uint8_t> orders(count);
  std::atomic<bool> sound{true};
  parallel_for(batches, 16, [&](std::size_t begin, std::size_t end) {
    std::vector<Lanes> work((3 + D) * task.tables.modes + task.tables.side_moments());
    for (std::size_t cell = begin * kLanes; cell < std::min(count, end * kLanes); ++cell) {
      orders[cell] = sort_vertices<kCorners>(&task.cell_vertices[cell * kCorners], &vertices[cell * kCorners]);
    }
    for (std::size_t batch = begin; batch < end; ++batch) {
      Lanes inverse[kEntries];
      if (!measure(batch, inverse)) sound = false;
      take_moments(batch, orders.data(), inverse, work.data());
    }
  });
  fit = sound;
  if (fit) connect(orders);
}

template struct Cells<1>;
template struct Cells<2>;
template struct Cells<3>;

}  // namespace residua::equilibrate
