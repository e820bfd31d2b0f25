#include "runtime/parallel.hpp"

#include <atomic>
#include <chrono>
#include <future>
#include <system_error>
#include <vector>

#include "simd/simd.hpp"

namespace lmcore {
namespace {

constexpr std::chrono::duration<double> kPollInterval{0.05};
// In observations: what a thread claims at once, and the least that pays for starting one.
constexpr size_t kClaim = 8192;
constexpr size_t kWorthAThread = 32768;

thread_local InterruptScope* current_scope = nullptr;

struct Cancelled {};

}  // namespace

InterruptScope::InterruptScope(std::function<void()> check)
    : check_(std::move(check)), outer_(std::exchange(current_scope, this)) {}

InterruptScope::~InterruptScope() { current_scope = outer_; }

void poll_interrupt() {
  InterruptScope* scope = current_scope;
  if (!scope) return;
  const auto clock = std::chrono::steady_clock::now().time_since_epoch();
  const double now = std::chrono::duration<double>(clock).count();
  if (now < scope->due_) return;
  const bool first_poll = scope->due_ == 0;
  scope->due_ = now + kPollInterval.count();
  if (!first_poll) scope->check_();
}

void for_each_block(Workload workload, size_t workers,
                    const std::function<BlockTask()>& make_task) {
  const size_t items = workload.items, block = workload.block;
  if (items == 0) return;
  if (items == 1) return make_task()(0, 1);
  const size_t cost = std::max<size_t>(workload.cost, 1);
  const size_t claim = round_up(ceil_div(kClaim, cost), block);
  const size_t worthwhile = ceil_div(items, std::max(claim, kWorthAThread / cost));
  std::atomic<size_t> next{0};
  std::atomic<bool> cancelled{false};

  const auto work = [&] {
    const BlockTask task = make_task();
    for (size_t begin; !cancelled && (begin = next.fetch_add(claim)) < items;) {
      const size_t end = std::min(items, begin + claim);
      for (size_t first = begin; first < end; first += block) {
        task(first, std::min(block, end - first));
      }
      poll_interrupt();
    }
  };
  const auto help = [&] {
    const InterruptScope scope([&] {
      if (cancelled) throw Cancelled{};
    });
    try {
      work();
    } catch (const Cancelled&) {
    } catch (...) {
      cancelled = true;
      throw;
    }
  };

  // Destroying these futures joins the threads, also while an exception unwinds.
  std::vector<std::future<void>> helpers;
  try {
    try {
      while (helpers.size() + 1 < std::min(workers, worthwhile)) {
        helpers.push_back(std::async(std::launch::async, help));
      }
    } catch (const std::system_error&) {
      // The system has no more threads to give; those we have do the work.
    }
    work();
    for (auto& helper : helpers) {
      while (helper.wait_for(kPollInterval) != std::future_status::ready) poll_interrupt();
      helper.get();
    }
  } catch (...) {
    cancelled = true;
    throw;
  }
}

}  // namespace lmcore
