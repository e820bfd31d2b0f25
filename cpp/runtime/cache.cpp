#include "runtime/cache.hpp"

#include <list>
#include <mutex>

#if !defined(_WIN32)
#include <pthread.h>
#endif

namespace lmcore {
namespace {

constexpr std::size_t kMaxBytes = std::size_t{128} << 20;
constexpr std::size_t kMaxPlans = 64;

struct Entry {
  detail::CacheKey key;
  std::shared_ptr<const void> plan;
  std::size_t bytes;
};

struct Cache {
  std::mutex mutex;
  std::list<Entry> newest_first;
  std::size_t bytes = 0;
};

// Never destroyed: daemon threads may still be computing while the process exits.
Cache& cache = *new Cache;

#if !defined(_WIN32)
// A child must not inherit the mutex locked by a thread that it does not have.
[[maybe_unused]] const int fork_guard = pthread_atfork(
    [] { cache.mutex.lock(); }, [] { cache.mutex.unlock(); }, [] { cache.mutex.unlock(); });
#endif

}  // namespace

std::shared_ptr<const void> detail::find_cached(const CacheKey& key) {
  const std::lock_guard lock(cache.mutex);
  auto& entries = cache.newest_first;
  for (auto entry = entries.begin(); entry != entries.end(); ++entry) {
    if (entry->key.second != key.second || entry->key.first != key.first) continue;
    entries.splice(entries.begin(), entries, entry);
    return entry->plan;
  }
  return nullptr;
}

void detail::store_cached(const CacheKey& key, std::shared_ptr<const void> plan,
                          std::size_t bytes) {
  if (bytes > kMaxBytes) return;
  const std::lock_guard lock(cache.mutex);
  cache.newest_first.push_front({key, std::move(plan), bytes});
  cache.bytes += bytes;
  while (cache.bytes > kMaxBytes || cache.newest_first.size() > kMaxPlans) {
    cache.bytes -= cache.newest_first.back().bytes;
    cache.newest_first.pop_back();
  }
}

std::size_t cached_bytes() {
  const std::lock_guard lock(cache.mutex);
  return cache.bytes;
}

}  // namespace lmcore
