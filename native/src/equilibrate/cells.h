#pragma once

#include <algorithm>

#include "base/memory.h"
#include "equilibrate/task.h"
#include "integrate/lanes.h"

namespace residua::equilibrate {

using integrate::kLanes;
using integrate::Lanes;

// In `Cells::across`. Natural side i is kNatural - i.
constexpr Index kDirichlet = -1, kNatural = -2;

// The place of entry (a, b) in a symmetric matrix that is stored by half.
constexpr int packed(int a, int b) { return a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b; }

// out = table * in, for a table by rows.
inline void multiply(const double* table, int rows, int columns, const Lanes* in, Lanes* out) {
  for (int row = 0; row < rows; ++row) integrate::combine<false>(table + row * columns, in, columns, out[row]);
}

// Multiplies each mode of a field by a symmetric matrix.
template <int D>
void apply_metric(const Lanes* metric, int modes, Lanes* field) {
  for (int m = 0; m < modes; ++m, field += D) {
    Lanes product[D];
    for (int a = 0; a < D; ++a) {
      for (int l = 0; l < kLanes; ++l) {
        double sum = 0;
        for (int b = 0; b < D; ++b) sum += metric[packed(a, b)][l] * field[b][l];
        product[a][l] = sum;
      }
    }
    std::copy_n(product, D, field);
  }
}

// The cells with their vertices sorted, and the residuals of the solution. Side i of a cell lies opposite vertex i.
template <int D>
struct Cells {
  static constexpr int kCorners = D + 1, kEntries = D * (D + 1) / 2;

  explicit Cells(const Task& task);

  // The share of a moment's jump that this side's cell corrects: the more, the less that costs.
  double share(std::size_t side) const {
    const Index other = across[side];
    return other < 0 ? 1 : resistance[other] / (resistance[side] + resistance[other]);
  }

  // How far a moment of the outward flux is from matching the neighbour's or the given one.
  double mismatch(std::size_t side, int mode) const {
    const std::size_t width = task.tables.side_modes;
    const Index other = across[side];
    if (other == kDirichlet) return 0;
    const double wanted = other < 0 ? task.natural_moments[(kNatural - other) * width + mode]
                                    : -flux[static_cast<std::size_t>(other) * width + mode];
    return wanted - flux[side * width + mode];
  }

  // Lanes beyond the last cell repeat it.
  std::size_t cell_at(std::size_t batch, int lane) const { return std::min(batch * kLanes + lane, count - 1); }

  const Task& task;
  const std::size_t count, batches;
  bool fit = true;
  Array<Index> vertices, across;
  Array<double> volume;      // negative where the sorted vertices turn the cell over
  Array<Lanes> metric;       // J^T A^-1 J / |K|
  Array<double> resistance;  // about the squared norm of a unit flux through each side
  Array<double> flux;        // the moments of A grad u_h on each side
  Array<double> residual;    // those of f + div(A grad u_h) on each cell

 private:
  bool measure(std::size_t batch, Lanes* inverse);
  void take_moments(std::size_t batch, const std::uint8_t* orders, const Lanes* inverse, Lanes* work);
  void connect(const Array<std::uint8_t>& orders);
};

// The total flux of the correction out of each side, such that every cell is in balance.
template <int D>
Array<double> balance(const Cells<D>& cells);

// Writes the squared norm on each cell of a small correction with those totals, and returns the number of steps.
template <int D>
int minimise(const Cells<D>& cells, const Array<double>& totals, Span<double> squares);

}  // namespace residua::equilibrate
