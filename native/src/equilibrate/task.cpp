// The indicators of the guaranteed bound, (||A^(-1/2) tau||_K + osc_K)^2, for the correction tau that
// core/kernels/equilibrate.ts describes. With the cell's diameter h in d dimensions, and the projection P,
//
//   osc_K = h / pi ||f - P f||_K + sum over its Neumann sides F of h sqrt(C |F| / |K|) ||g - P g||_F.
//
// The first term is Poincare's inequality on a convex cell (Payne and Weinberger, Arch. Rational Mech. Anal., 1960;
// Bebendorf, Z. Anal. Anwend., 2003). The second follows from it and from the divergence theorem for v^2 times the
// field that points away from the vertex opposite F, which gives C = 1 / pi^2 + 2 / (d pi).
#include <cmath>

#include "base/parallel.h"
#include "equilibrate/cells.h"

namespace residua::equilibrate {
namespace {

constexpr double kPi = 3.14159265358979323846;

// Lengths are measured with A^-1, in which the Poincare constant of a convex cell is its diameter over pi.
template <int D>
double oscillation(const Cells<D>& cells, std::size_t cell) {
  const Task& task = cells.task;
  const double size = std::abs(cells.volume[cell]);
  double sum = task.source.empty() ? 0 : std::sqrt(size * task.source_misfits[cell]) / kPi;
  for (int i = 0; i <= D; ++i) {
    const Index other = cells.across[cell * (D + 1) + i];
    if (other > kNatural) continue;
    sum += task.natural_misfits[kNatural - other] * std::sqrt((1 / (kPi * kPi) + 2 / (D * kPi)) / size);
  }
  const auto metric = [&](int a, int b) {
    return cells.metric[cell / kLanes * Cells<D>::kEntries + packed(a, b)][cell % kLanes];
  };
  // The metric holds the products of the edges from vertex 0, over the volume. The other edges are their differences.
  double longest = 0;
  for (int a = 0; a < D; ++a) {
    longest = std::max(longest, metric(a, a));
    for (int b = 0; b < a; ++b) longest = std::max(longest, metric(a, a) - 2 * metric(a, b) + metric(b, b));
  }
  return sum * std::sqrt(longest * size);
}

template <int D>
int run(const Task& task, Span<double> indicators) {
  const Cells<D> cells(task);
  if (!cells.fit) return -1;
  const int steps = minimise(cells, balance(cells), indicators);
  parallel_for(cells.count, 4096, [&](std::size_t begin, std::size_t end) {
    for (std::size_t cell = begin; cell < end; ++cell) {
      const double norm = std::sqrt(std::abs(indicators[cell])) + oscillation(cells, cell);
      indicators[cell] = norm * norm;
    }
  });
  return steps;
}

}  // namespace

int equilibrate(const Task& task, Span<double> indicators) {
  if (task.cell_count == 0) return 0;
  const int dimension = task.tables.dimension;
  return (dimension == 1 ? run<1> : dimension == 2 ? run<2> : run<3>)(task, indicators);
}

}  // namespace residua::equilibrate
