// Cells that follow each other mostly have nodes with close numbers, so the items of a piece are a few long runs.
// Threads find the runs in stretches of the items, and these are then joined in the order of the stretches.
#include "integrate/touches.h"

#include "integrate/batch.h"

namespace residua::integrate {
namespace {

constexpr std::size_t kStretch = 8192;

// The runs within one stretch of a job's items, each with its piece.
using Found = std::vector<std::pair<std::uint32_t, Run>>;

class Search {
 public:
  Search(int row_nodes, int shift) : row_nodes_(row_nodes), shift_(shift), latest_((row_nodes >> shift) + 1, 0) {}

  // kWidth is the width of all gathers, or 0 for any. Turns do not change the set of an item's nodes.
  template <int kWidth>
  Found run(const std::vector<const Gather*>& gathers, Run stretch) {
    Found found;
    for (Index item = stretch.first; item < stretch.end; ++item) {
      for (const Gather* gather : gathers) {
        const int width = kWidth > 0 ? kWidth : gather->width;
        const std::size_t cell = static_cast<std::uint32_t>(gather->cells.empty() ? item : gather->cells[item]);
        require((cell + 1) * width <= gather->nodes.size, "a cell is out of range");
        const Index* const nodes = gather->nodes.data + cell * width;
        std::uint32_t least = nodes[0], most = nodes[0];
        for (int i = 1; i < width; ++i) {
          least = std::min<std::uint32_t>(least, nodes[i]);
          most = std::max<std::uint32_t>(most, nodes[i]);
        }
        require(most < row_nodes_, "a node is out of range");
        const int count = least >> shift_ == most >> shift_ ? 1 : width;
        for (int i = 0; i < count; ++i) touch(found, nodes[i] >> shift_, stretch.job, item);
      }
    }
    return found;
  }

 private:
  void touch(Found& found, std::uint32_t piece, Index job, Index item) {
    const std::size_t latest = latest_[piece];
    if (latest < found.size() && found[latest].first == piece && found[latest].second.end >= item) {
      found[latest].second.end = item + 1;
    } else {
      latest_[piece] = found.size();
      found.push_back({piece, {job, item, item + 1}});
    }
  }

  std::uint32_t row_nodes_;
  int shift_;
  std::vector<std::size_t> latest_;  // per piece, where its last run stands, unless that is another piece's
};

std::vector<const Gather*> row_gathers(const Job& job) {
  std::vector<const Gather*> gathers;
  for (const Block& block : job.blocks) {
    const Gather* const gather = &job.gathers[block.row_gather];
    if (std::find(gathers.begin(), gathers.end(), gather) == gathers.end()) gathers.push_back(gather);
  }
  return gathers;
}

}  // namespace

std::vector<std::vector<Run>> find_touches(const std::vector<Job>& jobs, int row_nodes, int shift) {
  std::vector<Run> stretches;
  for (std::size_t job = 0; job < jobs.size(); ++job) {
    const std::size_t count = jobs[job].blocks.empty() ? 0 : jobs[job].count;
    for (std::size_t first = 0; first < count; first += kStretch) {
      const std::size_t end = std::min(count, first + kStretch);
      stretches.push_back({static_cast<Index>(job), static_cast<Index>(first), static_cast<Index>(end)});
    }
  }
  std::vector<Found> found(stretches.size());
  PerThread<Search> searches;
  parallel_tasks(stretches.size(), [&](std::size_t index, int thread) {
    const std::vector<const Gather*> gathers = row_gathers(jobs[stretches[index].job]);
    Search& search = searches.get(thread, row_nodes, shift);
    with_width(gathers.size() == 1 ? gathers[0]->width : 0,
               [&](auto width) { found[index] = search.run<decltype(width)::value>(gathers, stretches[index]); });
  });
  std::vector<std::vector<Run>> touches((row_nodes + (1 << shift) - 1) >> shift);
  for (const Found& some : found) {
    for (const auto& [piece, run] : some) touches[piece].push_back(run);
  }
  return touches;
}

}  // namespace residua::integrate
