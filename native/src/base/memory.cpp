#include "base/memory.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <mutex>
#include <thread>

#ifdef _WIN32
#include <windows.h>
#else
#include <sys/mman.h>
#endif

namespace residua {
namespace {

// Sanitizers watch only what comes from operator new.
#ifdef RESIDUA_SANITIZED
constexpr std::size_t kLarge = SIZE_MAX;
#else
constexpr std::size_t kLarge = std::size_t{16} << 10;
#endif
constexpr std::size_t kAlignment = 64;

// Null when the system refuses.
char* map_pages(std::size_t bytes) {
#ifdef _WIN32
  void* block = VirtualAlloc(nullptr, bytes, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE);
#else
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  if (block == MAP_FAILED) return nullptr;
#endif
  prefer_huge_pages(block, bytes);
  return static_cast<char*>(block);
}

void unmap_pages(void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef _WIN32
  VirtualFree(block, 0, MEM_RELEASE);
#else
  munmap(block, bytes);
#endif
}

// Fresh pages must be faulted in and cleared, which can take longer than the work done in them. So work arrays share
// one region, kept from call to call and filled from its low end. What does not fit gets pages of its own.
class Arena {
 public:
  void* take(std::size_t bytes) {
    if (bytes > kSize / 4) return nullptr;
    const std::size_t size = rounded(bytes);
    const std::lock_guard<std::mutex> lock(mutex_);
    const auto gap =
        std::find_if(gaps_.begin(), gaps_.end(), [&](const auto& g) { return g.first - g.second >= size; });
    if (gap == gaps_.end() || base_ == nullptr) return nullptr;
    char* block = base_ + gap->second;
    gap->second += size;
    if (gap->second == gap->first) gaps_.erase(gap);
    return block;
  }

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

  void fault_in([[maybe_unused]] std::size_t bytes) {
#ifdef MADV_POPULATE_WRITE
    const std::lock_guard<std::mutex> lock(mutex_);
    const std::size_t end = std::min(bytes, kSize) / kHugePage * kHugePage;
    if (base_ == nullptr || end <= faulted_) return;
    // In small steps, since each one holds up every other change to the process's mappings.
    std::thread([base = base_, first = faulted_, end] {
      for (std::size_t at = first; at < end; at += kHugePage) madvise(base + at, kHugePage, MADV_POPULATE_WRITE);
    }).detach();
    faulted_ = end;
#endif
  }

 private:
  static constexpr std::size_t kSize = std::size_t{256} << 20;

  static std::size_t rounded(std::size_t bytes) { return (bytes + kAlignment - 1) / kAlignment * kAlignment; }

  char* const base_ = map_pages(kSize);
  std::map<std::size_t, std::size_t> gaps_{{kSize, 0}};  // from a free range's end to its start
  std::size_t faulted_ = 0;
  std::mutex mutex_;
};

Arena& arena() {
  static Arena* const shared = new Arena;  // never destroyed, like the threads that use it
  return *shared;
}

}  // namespace

void* allocate(std::size_t bytes) {
  if (bytes < kLarge) return ::operator new(bytes, std::align_val_t{kAlignment});
  void* block = arena().take(bytes);
  if (block == nullptr) block = map_pages(bytes);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

void release(void* block, std::size_t bytes) noexcept {
  if (bytes < kLarge) return ::operator delete(block, std::align_val_t{kAlignment});
  if (!arena().give_back(block, bytes)) unmap_pages(block, bytes);
}

void fault_in_background(std::size_t bytes) {
  if (bytes >= kLarge) arena().fault_in(bytes);
}

void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef MADV_HUGEPAGE
  const std::size_t first = to_huge_page(block);
  if (first + kHugePage > bytes) return;
  madvise(static_cast<char*>(block) + first, (bytes - first) / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace residua
