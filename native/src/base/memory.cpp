#include "base/memory.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <mutex>

#include "base/pages.h"

namespace residua {
namespace {

// Sanitizers watch only what comes from operator new.
#ifdef RESIDUA_SANITIZED
constexpr std::size_t kLarge = SIZE_MAX;
#else
constexpr std::size_t kLarge = std::size_t{16} << 10;
#endif
constexpr std::size_t kAlignment = 64;

// Work arrays share one region, kept from call to call and filled from its low end, so that they seldom need fresh
// pages. Without it the benchmark W4 takes half as long again. What does not fit gets pages of its own.
class Arena {
 public:
  // The start of the lowest gap that is large enough, or null.
  void* take(std::size_t bytes) {
    if (bytes > kSize / 4) return nullptr;
    const std::size_t size = rounded(bytes);
    std::unique_lock<std::mutex> lock(mutex_);
    const auto gap =
        std::find_if(gaps_.begin(), gaps_.end(), [&](const auto& g) { return g.first - g.second >= size; });
    if (gap == gaps_.end() || base_ == nullptr) return nullptr;
    char* block = base_ + gap->second;
    gap->second += size;
    const std::size_t fresh = reached_;
    const std::size_t end = reached_ = std::max(fresh, (gap->second + kHugePage - 1) / kHugePage * kHugePage);
    if (gap->second == gap->first) gaps_.erase(gap);
    lock.unlock();
    prepare_pages(base_ + fresh, end - fresh, end - fresh);
    return block;
  }

  // Joins the block to the gaps on either side. False if it is not from here.
  bool give_back(void* block, std::size_t bytes) {
    std::size_t start = reinterpret_cast<std::uintptr_t>(block) - reinterpret_cast<std::uintptr_t>(base_);
    if (base_ == nullptr || start >= kSize) return false;
    const std::size_t end = start + rounded(bytes);
    const std::lock_guard<std::mutex> lock(mutex_);
    if (const auto below = gaps_.find(start); below != gaps_.end()) {
      start = below->second;
      gaps_.erase(below);
    }
    const auto above = gaps_.upper_bound(end);
    (above != gaps_.end() && above->second == end ? above->second : gaps_[end]) = start;
    return true;
  }

 private:
  static constexpr std::size_t kSize = std::size_t{256} << 20;

  static std::size_t rounded(std::size_t bytes) { return (bytes + kAlignment - 1) / kAlignment * kAlignment; }

  static char* aligned(char* block) { return block == nullptr ? nullptr : block + to_huge_page(block); }

  char* const base_ = aligned(map_pages(kSize + kHugePage));
  std::map<std::size_t, std::size_t> gaps_{{kSize, 0}};  // from a free range's end to its start
  std::size_t reached_ = 0;                              // no block has yet had the pages from here on
  std::mutex mutex_;
};

Arena& arena() {
  static Arena* const shared = new Arena;  // never destroyed, like the threads that use it
  return *shared;
}

}  // namespace

void* allocate(std::size_t bytes) {
  if (bytes < kLarge) return ::operator new(bytes, std::align_val_t{kAlignment});
  if (void* block = arena().take(bytes)) return block;
  void* block = map_pages(bytes);
  if (block == nullptr) throw std::bad_alloc();
  prepare_pages(block, bytes, 1);  // much of it may be room to grow that is never touched
  return block;
}

void release(void* block, std::size_t bytes) noexcept {
  if (bytes < kLarge) return ::operator delete(block, std::align_val_t{kAlignment});
  if (!arena().give_back(block, bytes)) unmap_pages(block, bytes);
}

}  // namespace residua
