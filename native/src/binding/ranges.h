#pragma once

#include <atomic>

#include "base/parallel.h"
#include "base/span.h"

namespace residua {

// Whether all values are from `least` to below `end`.
inline bool in_range(Span<const int> values, int least, int end) {
  const unsigned span = static_cast<unsigned>(end) - static_cast<unsigned>(least);
  std::atomic<bool> outside{false};
  parallel_for(values.size, 1 << 16, [&outside, values, least, span](std::size_t first, std::size_t last) {
    unsigned most = 0;
    for (std::size_t i = first; i < last; ++i) {
      most = std::max(most, static_cast<unsigned>(values[i]) - static_cast<unsigned>(least));
    }
    if (most >= span) outside = true;
  });
  return !outside;
}

}  // namespace residua
