// Fits a polynomial to the samples f of each item. The coefficients are c = P f, and the misfit is the sum over the
// points of w (f - E c)^2, with the projection P and the evaluation E of core/estimate/guaranteed/sampling.ts.
#include <vector>

#include "base/parallel.h"
#include "equilibrate/cells.h"

namespace residua::equilibrate {

void fit_samples(const Fit& fit) {
  const int points = static_cast<int>(fit.weights.size);
  parallel_for(fit.misfits.size, kLanes * (1 + 512 / points), [&](std::size_t begin, std::size_t end) {
    std::vector<Lanes> samples(points), coefficients(fit.size);
    for (std::size_t first = begin; first < end; first += kLanes) {
      const int used = static_cast<int>(std::min<std::size_t>(kLanes, end - first));
      for (int l = 0; l < used; ++l) {
        for (int q = 0; q < points; ++q) samples[q][l] = fit.samples[(first + l) * points + q];
      }
      multiply(fit.projection.data, fit.size, points, samples.data(), coefficients.data());
      Lanes misfit = {}, value;
      for (int q = 0; q < points; ++q) {
        integrate::combine<false>(&fit.evaluation[q * fit.size], coefficients.data(), fit.size, value);
        for (int l = 0; l < kLanes; ++l) {
          misfit[l] += fit.weights[q] * (samples[q][l] - value[l]) * (samples[q][l] - value[l]);
        }
      }
      for (int l = 0; l < used; ++l) {
        fit.misfits[first + l] = misfit[l];
        for (int i = 0; i < fit.size; ++i) fit.coefficients[(first + l) * fit.size + i] = coefficients[i][l];
      }
    }
  });
}

}  // namespace residua::equilibrate
