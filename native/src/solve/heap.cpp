#include "solve/heap.h"

#include <algorithm>
#include <list>
#include <map>
#include <mutex>
#include <utility>

namespace residua::solve {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::size_t kSlab = 32 * kHugePage;
constexpr std::size_t kSmallest = 512;
#ifdef RESIDUA_SANITIZED
constexpr bool kUseSlabs = false;  // sanitizers must see each array
#else
constexpr bool kUseSlabs = true;
#endif

std::size_t round_up(std::size_t bytes, std::size_t unit) { return (bytes + unit - 1) / unit * unit; }

// First fit.
class Heap {
 public:
  void* take(std::size_t bytes) {
    const std::lock_guard<std::mutex> lock(mutex_);
    for (auto slab = slabs_.begin();; ++slab) {
      if (slab == slabs_.end()) slab = slabs_.insert(slab, {static_cast<char*>(allocate(kSlab)), {{0, kSlab}}});
      const auto gap =
          std::find_if(slab->gaps.begin(), slab->gaps.end(), [&](auto& g) { return g.second - g.first >= bytes; });
      if (gap == slab->gaps.end()) continue;
      const auto [begin, end] = *gap;
      if (begin + bytes < end) slab->gaps.emplace(begin + bytes, end);
      slab->gaps.erase(gap);
      return slab->start + begin;
    }
  }

  void give_back(char* block, std::size_t bytes) {
    const std::lock_guard<std::mutex> lock(mutex_);
    const auto slab = std::find_if(slabs_.begin(), slabs_.end(), [&](const Slab& s) {
      return !std::less<>()(block, s.start) && std::less<>()(block, s.start + kSlab);
    });
    std::size_t begin = block - slab->start, end = begin + bytes;
    auto after = slab->gaps.lower_bound(begin);
    if (after != slab->gaps.end() && after->first == end) {
      end = after->second;
      after = slab->gaps.erase(after);
    }
    if (after != slab->gaps.begin() && std::prev(after)->second == begin) begin = std::prev(after)->first;
    slab->gaps[begin] = end;
  }

  void trim() {
    const std::lock_guard<std::mutex> lock(mutex_);
    slabs_.remove_if([&, first = true](const Slab& slab) mutable {
      const bool empty = slab.gaps.count(0) != 0 && slab.gaps.at(0) == kSlab;
      if (std::exchange(first, false) || !empty) return false;
      release(slab.start, kSlab);
      return true;
    });
  }

 private:
  struct Slab {
    char* start;
    std::map<std::size_t, std::size_t> gaps;  // from the beginning of each to its end
  };

  std::mutex mutex_;
  std::list<Slab> slabs_;
};

Heap& heap() {
  static Heap* const instance = new Heap;  // never destroyed: another thread may be solving when the process ends
  return *instance;
}

bool fits_slab(std::size_t bytes) { return kUseSlabs && bytes >= kSmallest && bytes <= kSlab / 2; }

std::size_t whole_pages(std::size_t bytes) {
  return kUseSlabs && bytes > kHugePage ? round_up(bytes, kHugePage) : bytes;
}

}  // namespace

void* take_memory(std::size_t bytes) {
  return fits_slab(bytes) ? heap().take(round_up(bytes, 64)) : allocate(whole_pages(bytes));
}

void trim_memory() { heap().trim(); }

void return_memory(void* block, std::size_t bytes) noexcept {
  if (fits_slab(bytes)) return heap().give_back(static_cast<char*>(block), round_up(bytes, 64));
  release(block, whole_pages(bytes));
}

}  // namespace residua::solve
