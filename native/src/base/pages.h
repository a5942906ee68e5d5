// Fresh pages must be faulted in and cleared, which can take longer than the work done in them.
#pragma once

#include <cstddef>
#include <cstdint>

namespace residua {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

// The bytes from an address up to the next start of a huge page.
inline std::size_t to_huge_page(const void* address) {
  return (0 - reinterpret_cast<std::uintptr_t>(address)) % kHugePage;
}

// Null when the system refuses.
char* map_pages(std::size_t bytes);
void unmap_pages(void* block, std::size_t bytes);

// Puts an untouched block on huge pages, unless those have proved slow, and has all threads fault in its first `needed`
// bytes. No content changes. It does nothing but on Linux.
void prepare_pages(void* block, std::size_t bytes, std::size_t needed);

// For tests: sets the time from which a huge page counts as slow, and forgets those that were.
void set_slow_page(double seconds);

}  // namespace residua
