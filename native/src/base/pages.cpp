#include "base/pages.h"

#include <algorithm>
#include <atomic>
#include <ctime>

#include "base/parallel.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <sys/mman.h>
#endif

namespace residua {

char* map_pages(std::size_t bytes) {
#ifdef _WIN32
  return static_cast<char*>(VirtualAlloc(nullptr, bytes, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE));
#else
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  return block == MAP_FAILED ? nullptr : static_cast<char*>(block);
#endif
}

void unmap_pages(void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef _WIN32
  VirtualFree(block, 0, MEM_RELEASE);
#else
  munmap(block, bytes);
#endif
}

// A huge page usually comes four times as fast as its 512 small ones, and without huge pages the benchmarks W2 and W4
// take 17 to 19% longer. But it comes several times as slowly if the system must compact memory for it, or if a virtual
// machine has handed its free memory back to the host, and asking for them regardless costs those benchmarks 30 to 40%
// there. So they are timed, and after a run of slow ones the process asks for no more.
namespace {

std::atomic<double> slow_seconds{1.5e-3};
std::atomic<int> slow_in_a_row{0};

}  // namespace

void set_slow_page(double seconds) {
  slow_seconds = seconds;
  slow_in_a_row = 0;
}

#ifdef MADV_POPULATE_WRITE
namespace {

constexpr int kSlowRun = 3;

bool given_up() { return slow_in_a_row >= kSlowRun; }

// Unlike the time on the wall, this does not grow while the thread waits for a core.
double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace

void prepare_pages(void* block, std::size_t bytes, std::size_t needed) {
  const std::size_t skipped = to_huge_page(block);
  if (bytes < skipped + kHugePage) return;
  char* const first = static_cast<char*>(block) + skipped;
  const std::size_t count = (bytes - skipped) / kHugePage;
  if (!given_up()) madvise(first, count * kHugePage, MADV_HUGEPAGE);
  parallel_tasks(std::min(count, (needed + kHugePage - 1) / kHugePage), [&](std::size_t page, int) {
    const double start = thread_seconds();
    // Small pages too come faster in one call than by a fault each.
    madvise(first + page * kHugePage, kHugePage, MADV_POPULATE_WRITE);
    if (given_up()) return;
    if (thread_seconds() - start < slow_seconds) {
      slow_in_a_row = 0;
    } else if (++slow_in_a_row >= kSlowRun) {
      madvise(first, count * kHugePage, MADV_NOHUGEPAGE);
    }
  });
}
#else
void prepare_pages(void*, std::size_t, std::size_t) {}
#endif

}  // namespace residua
