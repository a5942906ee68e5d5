#include "base/memory.h"

#include <cstdint>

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
constexpr std::size_t kLarge = std::size_t{2} << 20;
#endif
constexpr std::align_val_t kAlignment{64};

}  // namespace

void* allocate(std::size_t bytes) {
  if (bytes < kLarge) return ::operator new(bytes, kAlignment);
#ifdef _WIN32
  void* block = VirtualAlloc(nullptr, bytes, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE);
  if (block == nullptr) throw std::bad_alloc();
#else
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();
#endif
  prefer_huge_pages(block, bytes);
  return block;
}

void release(void* block, std::size_t bytes) noexcept {
  if (bytes < kLarge) return ::operator delete(block, kAlignment);
#ifdef _WIN32
  VirtualFree(block, 0, MEM_RELEASE);
#else
  munmap(block, bytes);
#endif
}

void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef MADV_HUGEPAGE
  constexpr std::uintptr_t kPage = std::uintptr_t{2} << 20;
  const auto address = reinterpret_cast<std::uintptr_t>(block);
  const auto first = (address + kPage - 1) & ~(kPage - 1);
  const auto last = (address + bytes) & ~(kPage - 1);
  if (first < last) madvise(reinterpret_cast<void*>(first), last - first, MADV_HUGEPAGE);
#endif
}

}  // namespace residua
