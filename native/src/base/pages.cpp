#include "base/pages.h"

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

#ifdef MADV_POPULATE_WRITE
namespace {

// A huge page usually comes five times as fast as its 512 small ones. But it comes several times as slowly if the
// system must compact memory for it, or if a virtual machine has handed its free huge pages back to the host. So each
// one is timed, and a run of slow ones means small pages for a while.
constexpr double kSlowSeconds = 1.5e-3;
constexpr int kSlowRun = 3;
constexpr double kPauseSeconds = 2;

std::atomic<int> slow_in_a_row{0};
std::atomic<double> paused_until{0};

double seconds(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

bool paused() { return seconds(CLOCK_MONOTONIC) < paused_until; }

// The fastest way, but it holds up every other change to the process's mappings.
void populate(char* page) { madvise(page, kHugePage, MADV_POPULATE_WRITE); }

// Plain faults hold up nobody. Adding 0 atomically loses nothing that another thread writes meanwhile.
void touch(char* page) {
  for (std::size_t at = 0; at < kHugePage; at += 4096)
    __atomic_fetch_add(static_cast<volatile char*>(page + at), 0, __ATOMIC_RELAXED);
}

// The whole huge pages within a block.
class Pages {
 public:
  Pages(void* block, std::size_t bytes)
      : first_(static_cast<char*>(block) + std::min(bytes, to_huge_page(block))),
        count_((bytes - std::min(bytes, to_huge_page(block))) / kHugePage),
        huge_(!paused()) {
    if (count_ > 0) madvise(first_, count_ * kHugePage, huge_ ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
  }

  std::size_t count() const { return count_; }

  void fault_in(std::size_t page, void (*method)(char*)) {
    const double start = seconds(CLOCK_THREAD_CPUTIME_ID);
    method(first_ + page * kHugePage);
    const double cost = seconds(CLOCK_THREAD_CPUTIME_ID) - start;
    if (!huge_) return;
    if (cost < kSlowSeconds) {
      slow_in_a_row = 0;
    } else if (++slow_in_a_row >= kSlowRun) {
      paused_until = seconds(CLOCK_MONOTONIC) + kPauseSeconds;
    }
    if (paused() && huge_.exchange(false)) madvise(first_, count_ * kHugePage, MADV_NOHUGEPAGE);
  }

 private:
  char* first_;
  std::size_t count_;
  std::atomic<bool> huge_;
};

}  // namespace

void prepare_pages(void* block, std::size_t bytes, std::size_t needed) {
  Pages pages(block, bytes);
  parallel_tasks(std::min(pages.count(), (needed + kHugePage - 1) / kHugePage),
                 [&](std::size_t page, int) { pages.fault_in(page, populate); });
}

void prepare_pages_in_background(void* block, std::size_t bytes) {
  in_background([=] {
    Pages pages(block, bytes);
    for (std::size_t page = 0; page < pages.count(); ++page) pages.fault_in(page, touch);
  });
}
#else
void prepare_pages(void*, std::size_t, std::size_t) {}
void prepare_pages_in_background(void*, std::size_t) {}
#endif

}  // namespace residua
